#pragma once

#include <span>
#include <vector>

namespace lnet::risk {

struct CurePoint {
    double value = 0.0;
    double residual = 0.0;  ///< observed less expected, over all rows up to the value
    double limit = 0.0;     ///< a right model stays within this either way, 19 times in 20
};

/// Cumulative residuals in the order of a covariate (Hauer and Bamfo 1997), at up to 40 of its
/// values. The means are scaled to the counts' total, so the curve ends at zero.
[[nodiscard]] std::vector<CurePoint> cumulative_residuals(std::span<const float> values,
                                                          std::span<const double> counts,
                                                          std::span<const double> means);

}  // namespace lnet::risk
