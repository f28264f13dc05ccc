#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/rng.hpp"
#include "network/point.hpp"

namespace lnet {

/// Pearson's test of counts in regions (Demirsoy 2022, equation 5).
struct CountTest {
    std::vector<double> observed, expected;
    std::vector<double>
        residual;       ///< (observed - expected) / sqrt(expected); missing if none is expected
    double chi2 = 0.0;  ///< infinite if an event lies where none is expected
    double df = 0.0;    ///< one less than the regions in which events are expected
    double least_expected = infinity;

    /// The upper tail of the chi-squared distribution.
    [[nodiscard]] double p_value() const;
};

/// The events are expected in proportion to the sizes.
[[nodiscard]] CountTest test_counts(std::vector<double> observed, std::span<const double> sizes);

/// Draws multinomial counts in proportion to the sizes, at a cost that does not grow with the
/// number of events.
[[nodiscard]] std::vector<double> multinomial(std::size_t events, std::span<const double> sizes,
                                              Rng& rng);

/// Counts in equal rectangles, row by row from the south-west.
[[nodiscard]] std::vector<double> quadrat_counts(std::span<const Point> events, const Box& box,
                                                 std::size_t columns, std::size_t rows);

}  // namespace lnet
