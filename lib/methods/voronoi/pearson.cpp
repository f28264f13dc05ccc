#include "methods/voronoi/pearson.hpp"

#include "base/distributions.hpp"

namespace lnet {

double CountTest::p_value() const { return chi_squared_tail(chi2, df); }

CountTest test_counts(std::vector<double> observed, std::span<const double> sizes) {
    CountTest test;
    test.df = -1.0;
    const double rate = accurate_sum(observed) / accurate_sum(sizes);
    for (std::size_t region = 0; region < sizes.size(); ++region) {
        const double expected = rate * sizes[region];
        test.expected.push_back(expected);
        test.residual.push_back(expected > 0.0 ? (observed[region] - expected) / std::sqrt(expected)
                                               : missing);
        if (expected > 0.0) {
            test.chi2 += test.residual.back() * test.residual.back();
            test.df += 1.0;
            test.least_expected = std::min(test.least_expected, expected);
        } else if (observed[region] > 0.0) {
            test.chi2 = infinity;
        }
    }
    test.observed = std::move(observed);
    return test;
}

std::vector<double> multinomial(std::size_t events, std::span<const double> sizes, Rng& rng) {
    // Summed from the end, so that the last region with any size has a chance of exactly one.
    std::vector<double> rest(sizes.size() + 1, 0.0);
    for (std::size_t region = sizes.size(); region-- > 0;)
        rest[region] = rest[region + 1] + sizes[region];
    std::vector<double> counts(sizes.size(), 0.0);
    for (std::size_t region = 0; region < sizes.size() && events > 0; ++region) {
        const std::size_t count = rng.binomial(events, sizes[region] / rest[region]);
        counts[region] = as_double(count);
        events -= count;
    }
    return counts;
}

std::vector<double> quadrat_counts(std::span<const Point> events, const Box& box,
                                   std::size_t columns, std::size_t rows) {
    const auto cell = [](double value, double low, double high, std::size_t count) {
        const double share = high > low ? std::max(0.0, (value - low) / (high - low)) : 0.0;
        return std::min(count - 1, static_cast<std::size_t>(share * as_double(count)));
    };
    std::vector<double> counts(columns * rows, 0.0);
    for (const Point event : events) {
        ++counts[cell(event.y, box.low.y, box.high.y, rows) * columns +
                 cell(event.x, box.low.x, box.high.x, columns)];
    }
    return counts;
}

}  // namespace lnet
