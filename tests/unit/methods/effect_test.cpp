#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "base/rng.hpp"
#include "methods/effect/mixture.hpp"
#include "support/simulated_works.hpp"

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

TEST_CASE("a model that fits worse has a narrower interval, and none once it is ruled out") {
    const Ratio ratio = ratio_of(10.0, {20.0, 0.0}, 2.0);
    for (const double mean : {20.0 * ratio.lower, 20.0 * ratio.upper})
        CHECK(2.0 * (10.0 * std::log(10.0 / mean) - 10.0 + mean) == Approx(1.841459).epsilon(1e-4));
    CHECK(std::isnan(ratio_of(10.0, {20.0, 0.0}, 3.9).upper));
}

TEST_CASE("an expectation that is less than its error sets no upper limit") {
    const Ratio ratio = ratio_of(2.0, {3.0, 18.0});
    CHECK(std::isinf(ratio.upper));
    CHECK(ratio.lower > 0.0);
    CHECK(ratio_of(2.0, {3.0, 8.0}).upper < 20.0);
}

TEST_CASE("free ends raise the upper limit, unless no record was used") {
    SimulatedWorks works({simulated_sections, ChosenBy::count}, 1);
    const Evaluation fixed = works.study();
    const Ratio known = works.study(Days{}).ratio;
    for (TreatedSite& site : works.treated) site.has_free_ends = true;
    const Evaluation free = works.study();
    CHECK(fixed.by_search.mean == fixed.by_record.mean);
    CHECK(free.ratio.value == fixed.ratio.value);
    CHECK(free.ratio.upper > fixed.ratio.upper);
    CHECK(works.study(Days{}).ratio.upper == Approx(known.upper));
}

TEST_CASE("a site informs the trend until its own works") {
    const auto site_with = [](std::initializer_list<std::size_t> by_day) {
        Site site;
        int day = 0;
        for (const std::size_t count : by_day) {
            site.accidents.insert(site.accidents.end(), count * 1000, {day, day});
            ++day;
        }
        return site;
    };
    const Site never = site_with({1, 1, 4});
    const Site later = site_with({1, 3, 50});
    const std::array<Trend::Control, 2> controls{{{&never, 2}, {&later, 1}}};
    const Trend trend(controls, {0, 2});
    // Both say that the second day has twice the first. One says the third has twice those two.
    CHECK(trend.share({0, 0}) == Approx(1.0 / 9.0).epsilon(1e-3));
    CHECK(trend.share({1, 1}) == Approx(2.0 / 9.0).epsilon(1e-3));
    CHECK(trend.share({2, 9}) == Approx(6.0 / 9.0).epsilon(1e-3));
}

TEST_CASE("the trend is for steady traffic, and a site's share follows its own") {
    // The traffic triples the rate on the second day, which has six times the accidents.
    Site site;
    site.accidents.assign(1000, {0, 0});
    site.accidents.insert(site.accidents.end(), 6000, {1, 1});
    site.traffic = {{{0, 0}, {1.0, 1.0, 1.0}}, {{1, 1}, {1.0, 3.0, 6.0}}};
    const std::array<Trend::Control, 1> controls{{{&site, 1}}};
    for (const auto& [power, rise] :
         {std::pair{Power::none, 6.0}, {Power::fitted, 2.0}, {Power::raised, 1.0}}) {
        const Trend trend(controls, {0, 1}, power);
        CHECK(trend.share({1, 1}) / trend.share({0, 0}) == Approx(rise).epsilon(1e-3));
        CHECK(trend.share({1, 1}, site) / trend.share({0, 0}, site) == Approx(6.0).epsilon(1e-3));
    }
}

TEST_CASE("the fitted prior draws back the top of a crowd, and leaves true outliers") {
    Rng rng(1);
    std::vector<double> counts;
    counts.reserve(2000);
    for (int site = 0; site < 2000; ++site)
        counts.push_back(as_double(rng.poisson(site < 8 ? 24 : 3)));
    const std::vector<Expectation> means =
        posterior_means(counts, std::vector(2000, 3.0), std::vector(2000, 1.0));
    for (std::size_t site = 0; site < counts.size(); ++site) {
        if (site < 8) CHECK(means[site].mean == Approx(24.0).epsilon(0.3));
        if (counts[site] == 7.0) CHECK(means[site].mean < 3.7);
    }
}

TEST_CASE("the interval holds the true effect, however the sites were chosen") {
    constexpr std::uint64_t runs = 48;
    for (const ChosenBy choice : {ChosenBy::count, ChosenBy::rate, ChosenBy::sum}) {
        int covered = 0;
        double error = 0.0;
        for (std::uint64_t seed = 0; seed < runs; ++seed) {
            const double truth = std::array{1.0, 0.7, 0.4}.at(seed % 3);
            const Scenario scenario = varied({400, 20, 1.0, 0.6, false}, choice, truth, seed);
            const Ratio ratio = SimulatedWorks(scenario, seed).study().ratio;
            covered += ratio.lower <= truth && truth <= ratio.upper ? 1 : 0;
            error += std::log(ratio.value / truth) / runs;
        }
        CHECK(covered >= 0.9 * runs);
        CHECK(std::abs(error) < 0.1);
    }
}

TEST_CASE("a sharp cut shows a choice by record, and years long before show one by knowledge") {
    const Scenario known{{1000, 100, 0.7, 0.6, false}, ChosenBy::loose_rate, 1.0, 12};
    int by_record = 0;
    int by_knowledge = 0;
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
        const Evaluation cut = SimulatedWorks({.choice = ChosenBy::count}, seed).study();
        by_record += cut.least_knowledge == 0.0 && cut.most_knowledge < 1.0 ? 1 : 0;
        const Evaluation level = SimulatedWorks(known, seed).study();
        by_knowledge += level.least_knowledge > 0.0 && level.most_knowledge == 1.0 ? 1 : 0;
    }
    CHECK(by_record >= 9);
    CHECK(by_knowledge >= 8);
}

TEST_CASE("a short past leaves the choice open, and stating it narrows the interval") {
    const SimulatedWorks works({simulated_sections, ChosenBy::loose_rate}, 1);
    const Evaluation open = works.study();
    CHECK(open.least_knowledge == 0.0);
    CHECK(open.most_knowledge == 1.0);
    const Evaluation by_record = works.study(works.record);
    const Evaluation by_knowledge = works.study(Days{});
    CHECK(by_record.corrected.mean == Approx(open.by_record.mean).epsilon(0.02));
    CHECK(by_knowledge.corrected.mean == Approx(open.by_knowledge.mean));
    CHECK(by_record.ratio.lower > open.ratio.lower);
    CHECK(by_knowledge.ratio.upper < open.ratio.upper);
}

}  // namespace
}  // namespace lnet::effect
