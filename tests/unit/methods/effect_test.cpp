#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "base/rng.hpp"
#include "methods/effect/before_after.hpp"

namespace lnet::effect {
namespace {

using doctest::Approx;

TEST_CASE("the plain estimator is Hauer's, worked by hand") {
    // Like sites have 4 with an overdispersion of 0.25, so the weight is 1/2 and 12 shrinks to 8.
    Expectation sum = empirical_bayes(4.0, 0.25, 12.0, 1.5);
    CHECK(sum.mean == Approx(12.0));
    CHECK(sum.variance == Approx(9.0));
    // A weight of 1/5: 1.6 + 14.4 = 16 before, and half of that after.
    sum += empirical_bayes(8.0, 0.5, 18.0, 0.5);
    CHECK(sum.mean == Approx(20.0));
    CHECK(sum.variance == Approx(12.2));
    const Index index = index_of_effectiveness(10.0, sum);
    CHECK(index.value == Approx(0.5 / 1.0305));
    CHECK(index.error == Approx(0.5 / 1.0305 * std::sqrt(0.1 + 0.0305) / 1.0305));
}

TEST_CASE("with a known expectation the interval is the Poisson likelihood's") {
    const Ratio ratio = ratio_of(10.0, {20.0, 0.0});
    for (const double mean : {20.0 * ratio.lower, 20.0 * ratio.upper})
        CHECK(2.0 * (10.0 * std::log(10.0 / mean) - 10.0 + mean) == Approx(3.841459).epsilon(1e-4));
    const Ratio none = ratio_of(0.0, {4.0, 0.0});
    CHECK(none.lower == 0.0);
    CHECK(none.upper == Approx(3.841459 / 8.0).epsilon(1e-4));
    CHECK(std::isnan(detectable_ratio({1.5, 0.0})));
    // For large counts, 2.8 standard errors of a square root.
    CHECK(detectable_ratio({1e4, 0.0}) == Approx(std::pow(1.0 - 2.8016 / 200.0, 2)).epsilon(1e-4));
}

/// Three years before and three after. Risks differ and wander, and all fall by a fifth.
Ratio study_of_worst_sites(std::uint64_t seed, double effect) {
    Rng rng(seed);
    const Days before{0, 1094};
    const Days after{1095, 2189};
    const auto add = [&](Site& site, Days days, double mean) {
        for (std::size_t count = rng.poisson(mean); count > 0; --count) {
            const int day = days.first + static_cast<int>(rng.below(1095));
            site.accidents.push_back({day, day});
        }
    };
    std::vector<std::pair<Site, double>> sites;
    for (int at = 0; at < 500; ++at) {
        Site site{1.0 + at % 4, {}};
        const double risk = site.typical * std::exp(0.6 * rng.normal() - 0.18);
        add(site, before, risk * std::exp(0.25 * rng.normal()));
        sites.emplace_back(site, 0.8 * risk * std::exp(0.25 * rng.normal()));
    }
    std::stable_sort(sites.begin(), sites.end(), [](const auto& a, const auto& b) {
        return a.first.accidents.size() > b.first.accidents.size();
    });
    std::vector<TreatedSite> treated;
    std::vector<Pool> pools(1);
    for (auto& [site, later] : sites) {
        const bool is_treated = treated.size() < 20;
        add(site, after, later * (is_treated ? effect : 1.0));
        is_treated ? treated.push_back({site, 0, before, after}) : pools[0].push_back(site);
    }
    const Evaluation found = evaluate(treated, pools, before);
    return ratio_of(found.after, found.corrected);
}

TEST_CASE("at sites chosen for their bad record, the interval covers the true effect") {
    constexpr int runs = 400;
    int covered = 0;
    double sum = 0.0;
    for (std::uint64_t seed = 0; seed < runs; ++seed) {
        const double effect = seed % 2 == 0 ? 1.0 : 0.6;
        const Ratio ratio = study_of_worst_sites(seed, effect);
        covered += ratio.lower <= effect && effect <= ratio.upper ? 1 : 0;
        sum += std::log(ratio.value / effect);
    }
    CHECK(covered >= 0.92 * runs);
    CHECK(covered <= 0.98 * runs);
    CHECK(std::abs(sum / runs) < 0.05);
}

}  // namespace
}  // namespace lnet::effect
