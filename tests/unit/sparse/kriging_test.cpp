#include "estimation/kriging.hpp"

#include <doctest/doctest.h>

#include "base/rng.hpp"

namespace lnet::kriging {
namespace {

TEST_CASE(
    "with so few samples that all are neighbours, kriging is the dense Gaussian conditional") {
    constexpr std::size_t count = 12;
    Rng rng(3);
    std::vector<Sample> all;
    for (std::uint32_t at = 0; at <= count; ++at)
        all.push_back({{{rng.uniform(0.0, 9.0), rng.uniform(0.0, 9.0)},
                        at % 4,
                        {1.0, rng.normal(), rng.normal()}},
                       rng.normal()});
    const Parameters parameters{0.5, 0.3, 6.0, 2.0, 1, 0.4};

    // The coefficients' priors join the covariance; the last column holds the values.
    std::vector<std::vector<double>> rows;
    for (const Sample& one : all) {
        std::vector<double>& row = rows.emplace_back();
        for (const Sample& other : all) {
            const Site &a = one.site, &b = other.site;
            const double apart = distance(a.place, b.place);
            row.push_back(1e7 + a.terms[1] * b.terms[1] + 0.16 * a.terms[2] * b.terms[2] +
                          0.3 * std::exp(-apart / 2.0) +
                          (a.street == b.street ? 0.5 * std::exp(-apart / 6.0) : 0.0) +
                          (&one == &other ? 0.2 : 0.0));
        }
        row.push_back(rows.size() <= count ? one.value : 0.0);
    }
    double squares = 0.0;
    for (std::size_t pivot = 0; pivot < count; ++pivot) {
        squares += rows[pivot].back() * rows[pivot].back() / rows[pivot][pivot];
        for (std::size_t row = pivot + 1; row <= count; ++row) {
            const double factor = rows[row][pivot] / rows[pivot][pivot];
            for (std::size_t at = 0; at <= count + 1; ++at)
                rows[row][at] -= factor * rows[pivot][at];
        }
    }

    const Prediction made = Model({all.begin(), all.end() - 1}, parameters).at(all.back().site);
    CHECK(made.mean == doctest::Approx(-rows[count].back()).epsilon(1e-6));
    CHECK(made.spread ==
          doctest::Approx(std::sqrt(rows[count][count] * squares / (count - 1.0))).epsilon(1e-6));
}

}  // namespace
}  // namespace lnet::kriging
