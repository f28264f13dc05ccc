#pragma once

#include "methods/rho/log_linear.hpp"

namespace lnet::fitting {

/// Rows of roads and then of events, with the exposure of the first and the counts of the second.
struct IndexData {
    Rows z;
    const Vector& exposure;
    const Vector& counts;
};

/// The unit vector v near `start` for which a smooth function of z v is the likeliest rate: a
/// single-index model, by profile likelihood. A move d from `start` costs d' restraint d / 2.
[[nodiscard]] Vector fit_single_index(const IndexData& data, const Vector& start, Matrix restraint);

}  // namespace lnet::fitting
