#pragma once

#include "ratios.hpp"

namespace lnet::density {

/// A density for each value of --by. They add up to the whole.
void add_periods(const DensityStudy& study);

}  // namespace lnet::density
