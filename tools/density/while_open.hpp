#pragma once

#include "ratios.hpp"

// Densities on roads that open and close; see columns/open_roads.hpp.
namespace lnet::density {

/// An exposure, times the share of the period for which each road was open.
[[nodiscard]] Surface exposure_while_open(const Document& document, Surface exposure);

/// If roads have dates, adds the density that each would have had if it had always been open.
void add_density_while_open(const DensityStudy& study);

}  // namespace lnet::density
