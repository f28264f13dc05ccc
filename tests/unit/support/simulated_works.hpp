#pragma once

#include <cmath>
#include <numeric>

#include "base/rng.hpp"
#include "methods/effect/before_after.hpp"

// Simulated sites, of which some are chosen for works whose effect is known.
namespace lnet::effect {

struct KindOfSite {
    std::size_t sites, treated;
    double yearly;  ///< accidents at a typical one
    double spread;  ///< of the logarithm of true over typical rates
    bool is_roughly_matched;
};
inline constexpr KindOfSite simulated_junctions{900, 30, 0.7, 0.6, false},
    simulated_sections{3000, 30, 0.12, 0.8, true}, simulated_areas{120, 8, 10.0, 0.25, true};

enum class ChosenBy {
    count,        ///< the highest counts
    loose_count,  ///< a random third of three times as many
    rate,         ///< the highest true rates
    loose_rate,
    sum,    ///< the highest sums of count and true mean
    halves  ///< half by count and half by rate
};

struct Scenario {
    KindOfSite kind = simulated_junctions;
    ChosenBy choice = ChosenBy::count;
    double ratio = 1.0;
    int years_before = 3, record_years = 3;  ///< the record ends at the first works
    int years_of_works = 1;                  ///< over which they are spread; three more follow
    double drift = 0.0;                      ///< the yearly step in the logarithm of a site's rate
};

struct SimulatedWorks {
    static constexpr int first_day = 14'610;  // 2010-01-01
    static int new_year(int year) { return first_day + (1461 * year + 1) / 4; }

    SimulatedWorks(const Scenario& scenario, std::uint64_t seed) : rng_(seed) {
        const KindOfSite& kind = scenario.kind;
        const int years = scenario.years_before + scenario.years_of_works + 2;
        const int last_works = scenario.years_before + scenario.years_of_works - 1;
        learning = {first_day, new_year(last_works) - 1};
        record = {new_year(scenario.years_before - scenario.record_years),
                  new_year(scenario.years_before) - 1};
        std::vector<Site> sites(kind.sites);
        std::vector<double> counts, means;
        for (Site& site : sites) {
            const double typical = kind.yearly * std::exp(0.8 * kind.spread * rng_.normal());
            const double own = typical * std::exp(kind.spread * (rng_.normal() - kind.spread / 2));
            double wander = scenario.drift / 0.6 * rng_.normal();
            for (int year = 0; year < years; ++year) {
                const double trend = std::pow(0.96, year);
                wander = 0.8 * wander + scenario.drift * rng_.normal();
                site.typical += year < last_works ? typical * trend : 0.0;
                for (std::size_t left = rng_.poisson(own * trend * std::exp(wander)); left-- > 0;) {
                    const int day = new_year(year) + static_cast<int>(rng_.below(365));
                    site.accidents.push_back({day, day});
                }
            }
            counts.push_back(count_within(site.accidents, record));
            means.push_back(own * scenario.record_years * std::pow(0.96, scenario.years_before));
        }
        choose(scenario, counts, means);
        for (std::size_t at = 0; at < sites.size(); ++at) {
            if (!is_chosen_[at]) {
                pools[0].push_back(std::move(sites[at]));
                continue;
            }
            const int start = new_year(scenario.years_before +
                                       static_cast<int>(treated.size()) % scenario.years_of_works);
            std::erase_if(sites[at].accidents, [&](Days accident) {
                return accident.first >= start && rng_.uniform() >= scenario.ratio;
            });
            treated.push_back({std::move(sites[at]),
                               0,
                               {first_day, start - 1},
                               {start, new_year(years) - 1},
                               kind.is_roughly_matched});
        }
    }

    [[nodiscard]] Evaluation study(std::optional<Days> chosen_on = {}) const {
        return evaluate(treated, pools, learning, chosen_on);
    }

    std::vector<TreatedSite> treated;
    std::vector<Pool> pools{1};
    Days learning, record;

private:
    /// Takes some at random from the highest scores that are still free.
    void take(const std::vector<double>& scores, std::size_t count, std::size_t among) {
        std::vector<std::size_t> order(scores.size());
        std::iota(order.begin(), order.end(), 0);
        std::erase_if(order, [&](std::size_t at) { return is_chosen_[at]; });
        std::ranges::stable_sort(order, std::greater(), [&](std::size_t at) { return scores[at]; });
        order.resize(among);
        rng_.shuffle(order);
        for (std::size_t at = 0; at < count; ++at) is_chosen_[order[at]] = true;
    }

    void choose(const Scenario& scenario, const std::vector<double>& counts,
                const std::vector<double>& means) {
        is_chosen_.assign(counts.size(), false);
        const std::size_t all = scenario.kind.treated;
        std::vector<double> sums(counts.size());
        std::ranges::transform(counts, means, sums.begin(), std::plus());
        switch (scenario.choice) {
            case ChosenBy::count:
                return take(counts, all, all);
            case ChosenBy::loose_count:
                return take(counts, all, 3 * all);
            case ChosenBy::rate:
                return take(means, all, all);
            case ChosenBy::loose_rate:
                return take(means, all, 3 * all);
            case ChosenBy::sum:
                return take(sums, all, all);
            case ChosenBy::halves:
                take(counts, all / 2, all / 2);
                return take(means, all / 2, 3 * all / 2);
        }
    }

    Rng rng_;
    std::vector<bool> is_chosen_;
};

/// The seed picks the years and the drift too: a short past or a long one, a record of one year or
/// of three, works all at once or over three years, and rates that are steady or not.
inline Scenario varied(KindOfSite kind, ChosenBy choice, double ratio, std::uint64_t seed) {
    return {kind,
            choice,
            ratio,
            (seed & 1U) != 0 ? 8 : 3,
            (seed & 2U) != 0 ? 1 : 3,
            (seed & 4U) != 0 ? 3 : 1,
            (seed & 8U) != 0 ? kind.spread / 4.0 : 0.0};
}

}  // namespace lnet::effect
