#include "methods/effect/before_after.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "base/calendar.hpp"
#include "regression/negative_binomial.hpp"
#include "regression/poisson.hpp"

namespace lnet::effect {
namespace {

constexpr std::size_t least_matches = 5, wanted_placebos = 150, least_placebos = 10;
constexpr std::size_t most_candidates = 2'000, most_sampled = 3'000;
/// One over the prior variances of the correction, and of its slope in each trait.
constexpr std::array ridges{1.0, 400.0, 100.0, 4.0};
using Terms = std::array<double, ridges.size()>;

/// With half an accident more, so that no ratio of two is zero or infinite.
double pool_count(const Pool& pool, Days days) {
    double count = 0.5;
    for (const Site& site : pool) count += count_within(site.accidents, days);
    return count;
}

/// What a pool tells of one pair of periods.
class Estimator {
public:
    Estimator(const Pool& pool, const TreatedSite& dates, Days learning)
        : before_(dates.before),
          after_(dates.after),
          recent_{std::max(before_.first, add_months(before_.last + 1, -12)), before_.last},
          count_before_(pool_count(pool, before_)),
          count_after_(pool_count(pool, after_)),
          share_(count_before_ / pool_count(pool, learning)),
          recent_share_(pool_count(pool, recent_) / count_before_) {}

    [[nodiscard]] double typical(const Site& site) const { return site.typical * share_; }
    [[nodiscard]] double trend_variance() const { return 1.0 / count_before_ + 1.0 / count_after_; }

    [[nodiscard]] Outcome outcome(const Site& site, Overdispersion spread) const {
        constexpr double steadying = 5.0;  // accidents, so that small counts show little change
        const double before = count_within(site.accidents, before_);
        const double trend = count_after_ / count_before_;
        const Expectation plain =
            empirical_bayes(typical(site), spread.at(site.typical), before, trend);
        const double rate = plain.mean / trend / share_;
        return {before,
                count_within(site.accidents, after_),
                plain,
                plain,
                {std::log(rate), std::log(rate / site.typical),
                 std::log((count_within(site.accidents, recent_) + steadying) /
                          (before * recent_share_ + steadying))}};
    }

private:
    Days before_, after_, recent_;
    double count_before_, count_after_, share_, recent_share_;
};

/// Treated sites with one pool and one pair of periods.
struct Cohort {
    std::size_t pool;
    Estimator estimator;
    std::vector<std::size_t> members;
};

std::vector<Cohort> cohorts_of(std::span<const TreatedSite> treated, std::span<const Pool> pools,
                               Days learning) {
    std::map<std::tuple<std::size_t, int, int>, std::size_t> known;
    std::vector<Cohort> cohorts;
    for (std::size_t at = 0; at < treated.size(); ++at) {
        const TreatedSite& site = treated[at];
        const auto [entry, is_new] =
            known.try_emplace({site.pool, site.before.last, site.after.first}, cohorts.size());
        if (is_new) cohorts.push_back({site.pool, {pools[site.pool], site, learning}, {}});
        cohorts[entry->second].members.push_back(at);
    }
    return cohorts;
}

/// For each pool. The treated sites have a say too: without the worst, sites would seem more alike
/// than they are. Of a great many with under three accidents, a systematic sample stands for all.
std::vector<Overdispersion> fit_spreads(std::span<const TreatedSite> treated,
                                        std::span<const Pool> pools,
                                        std::span<const Cohort> cohorts, Days learning) {
    std::vector<Overdispersion> spreads(pools.size());
    for (std::size_t pool = 0; pool < pools.size(); ++pool) {
        std::vector<double> counts, means, weights;
        const auto add = [&](double count, double mean, double weight) {
            counts.push_back(count);
            means.push_back(mean);
            weights.push_back(weight);
        };
        for (const Cohort& cohort : cohorts) {
            if (cohort.pool != pool) continue;
            for (const std::size_t at : cohort.members)
                add(count_within(treated[at].site.accidents, treated[at].before),
                    cohort.estimator.typical(treated[at].site), 1.0);
        }
        if (counts.empty()) continue;
        const std::size_t step = 1 + pools[pool].size() / most_sampled;
        std::size_t quiet = 0;
        for (const Site& site : pools[pool]) {
            const double count = count_within(site.accidents, learning);
            if (count >= 3.0 || site.typical >= 1.0) {
                add(count, site.typical, 1.0);
            } else if (quiet++ % step == 0) {
                add(count, site.typical, as_double(step));
            }
        }
        spreads[pool] = fit_overdispersion(counts, means, weights);
    }
    return spreads;
}

/// The numbers of the outcomes that are most like one, the likest first.
std::vector<std::size_t> likest(const Outcome& to, std::span<const Outcome> among,
                                std::size_t count) {
    std::vector<std::pair<double, std::size_t>> gaps;
    gaps.reserve(among.size());
    for (const Outcome& other : among) {
        double gap = 0.0;
        for (std::size_t trait = 0; trait < to.traits.size(); ++trait)
            gap += std::pow(to.traits.at(trait) - other.traits.at(trait), 2);
        gaps.emplace_back(gap, gaps.size());
    }
    count = std::min(count, gaps.size());
    std::partial_sort(gaps.begin(), gaps.begin() + static_cast<std::ptrdiff_t>(count), gaps.end());
    std::vector<std::size_t> numbers(count);
    for (std::size_t at = 0; at < count; ++at) numbers[at] = gaps[at].second;
    return numbers;
}

/// The treated sites take turns to pick the likest site that is still free.
std::vector<Placebo> choose_placebos(std::span<const Outcome> treated, std::span<const Pool> pools,
                                     std::span<const Cohort> cohorts,
                                     std::span<const Overdispersion> spreads) {
    const std::size_t rounds = std::max(least_matches, wanted_placebos / treated.size());
    std::vector<std::vector<std::size_t>> wishes(treated.size());
    std::vector<Outcome> outcomes;
    for (const Cohort& cohort : cohorts) {
        outcomes.clear();
        outcomes.reserve(pools[cohort.pool].size());
        for (const Site& site : pools[cohort.pool])
            outcomes.push_back(cohort.estimator.outcome(site, spreads[cohort.pool]));
        for (const std::size_t at : cohort.members)
            wishes[at] =
                likest(treated[at], outcomes, std::min(most_candidates, rounds * treated.size()));
    }
    std::vector<std::vector<bool>> taken;
    taken.reserve(pools.size());
    for (const Pool& pool : pools) taken.emplace_back(pool.size(), false);
    std::vector<Placebo> placebos;
    for (std::size_t round = 0; round < rounds; ++round) {
        for (const Cohort& cohort : cohorts) {
            std::vector<bool>& is_taken = taken[cohort.pool];
            for (const std::size_t at : cohort.members) {
                const auto pick = std::find_if(wishes[at].begin(), wishes[at].end(),
                                               [&](std::size_t site) { return !is_taken[site]; });
                if (pick == wishes[at].end()) continue;
                is_taken[*pick] = true;
                const Site& site = pools[cohort.pool][*pick];
                placebos.push_back(
                    {at, &site, cohort.estimator.outcome(site, spreads[cohort.pool])});
            }
        }
    }
    return placebos;
}

/// How the placebos' later counts departed from the plain estimate, by their traits.
class Correction {
public:
    explicit Correction(std::span<const Placebo> placebos) {
        CountResponse data{{}, std::vector(placebos.size(), 1.0)};
        Design design{std::vector<std::string>(ridges.size()), {}, {}, data.weights};
        for (const Placebo& placebo : placebos) {
            data.counts.push_back(placebo.outcome.after);
            design.offset.push_back(std::log(placebo.outcome.plain.mean));
            for (std::size_t trait = 0; trait < centre_.size(); ++trait)
                centre_.at(trait) += placebo.outcome.traits.at(trait) / as_double(placebos.size());
        }
        for (std::size_t term = 0; term < ridges.size(); ++term) {
            for (const Placebo& placebo : placebos)
                design.values.push_back(terms(placebo.outcome).at(term));
        }
        fit_ = fit_negative_binomial(
            design, data,
            {.ridge = {ridges.begin(), ridges.end()}, .has_overdispersion_prior = true});
    }

    [[nodiscard]] Terms terms(const Outcome& outcome) const {
        return {1.0, outcome.traits[0] - centre_[0], outcome.traits[1] - centre_[1],
                outcome.traits[2] - centre_[2]};
    }

    [[nodiscard]] Expectation applied(const Outcome& outcome) const {
        double sum = 0.0;
        for (std::size_t term = 0; term < ridges.size(); ++term)
            sum += fit_.coefficients[term] * terms(outcome).at(term);
        return {outcome.plain.mean * std::exp(sum), outcome.plain.variance * std::exp(2.0 * sum)};
    }

    /// Of a sum of the coefficients with those weights.
    [[nodiscard]] double variance(const Terms& weights) const {
        double sum = 0.0;
        for (std::size_t a = 0; a < weights.size(); ++a) {
            for (std::size_t b = 0; b < weights.size(); ++b)
                sum += weights.at(a) * weights.at(b) * fit_.covariance[a * weights.size() + b];
        }
        return sum;
    }

private:
    std::array<double, 3> centre_{};
    CountFit fit_;
};

/// By moments, with each squared residual weighed by about one over its variance.
double unforeseen_change(std::span<const Placebo> placebos) {
    constexpr double usual_change = 0.1;  // it only sets the weights
    double excess = 0.0;
    double scale = 0.0;
    for (const Placebo& placebo : placebos) {
        const auto [mean, variance] = placebo.outcome.corrected;
        const double weight = std::pow(mean / (mean + variance + usual_change * mean * mean), 2);
        excess += weight * (std::pow(placebo.outcome.after - mean, 2) - mean - variance);
        scale += weight * mean * mean;
    }
    return std::max(0.0, excess / scale);
}

void correct(Evaluation& study) {
    const Correction correction(study.placebos);
    for (Placebo& placebo : study.placebos)
        placebo.outcome.corrected = correction.applied(placebo.outcome);
    study.change = unforeseen_change(study.placebos);
    Terms slopes{};
    for (Outcome& outcome : study.treated) {
        Expectation& expected = outcome.corrected;
        const Terms terms = correction.terms(outcome);
        expected = correction.applied(outcome);
        expected.variance += study.change * expected.mean * expected.mean;
        study.corrected += expected;
        // The doubt about the correction is shared, and so does not add up site by site.
        expected.variance += correction.variance(terms) * expected.mean * expected.mean;
        for (std::size_t term = 0; term < terms.size(); ++term)
            slopes.at(term) += expected.mean * terms.at(term);
    }
    study.corrected.variance += correction.variance(slopes);
}

/// The ends of a stretch are drawn round its accidents, and those of its placebos are not. So their
/// lesson may not carry over: none of it, or twice as much, is taken as two standard errors.
void allow_for_rough_matches(Evaluation& study, std::span<const TreatedSite> treated) {
    double error = 0.0;
    for (std::size_t at = 0; at < treated.size(); ++at) {
        if (!treated[at].is_roughly_matched) continue;
        Outcome& outcome = study.treated[at];
        const double own = (outcome.plain.mean - outcome.corrected.mean) / 2.0;
        outcome.corrected.variance += own * own;
        error += own;
    }
    study.corrected.variance += error * error;
}

void allow_for_trend(Evaluation& study, std::span<const Cohort> cohorts) {
    double error = 0.0;
    for (const Cohort& cohort : cohorts) {
        for (const std::size_t at : cohort.members) {
            Expectation& expected = study.treated[at].corrected;
            const double own = expected.mean * std::sqrt(cohort.estimator.trend_variance());
            expected.variance += own * own;
            error += own;
        }
    }
    study.corrected = {study.plain.mean, study.plain.variance + error * error};
}

}  // namespace

double count_within(std::span<const Days> accidents, Days days) {
    return as_double(std::count_if(accidents.begin(), accidents.end(),
                                   [&](Days accident) { return days.holds(accident); }));
}

Evaluation evaluate(std::span<const TreatedSite> treated, std::span<const Pool> pools,
                    Days learning) {
    const std::vector<Cohort> cohorts = cohorts_of(treated, pools, learning);
    const std::vector<Overdispersion> spreads = fit_spreads(treated, pools, cohorts, learning);
    Evaluation study;
    study.treated.resize(treated.size());
    for (const Cohort& cohort : cohorts) {
        for (const std::size_t at : cohort.members) {
            study.treated[at] = cohort.estimator.outcome(treated[at].site, spreads[cohort.pool]);
            study.after += study.treated[at].after;
            study.plain += study.treated[at].plain;
        }
    }
    study.placebos = choose_placebos(study.treated, pools, cohorts, spreads);
    double expected = 0.0;
    for (const Placebo& placebo : study.placebos) expected += placebo.outcome.plain.mean;
    study.is_corrected = std::min(as_double(study.placebos.size()), expected) >= least_placebos;
    study.is_corrected ? correct(study) : allow_for_trend(study, cohorts);
    allow_for_rough_matches(study, treated);
    return study;
}

}  // namespace lnet::effect
