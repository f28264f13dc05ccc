#include "methods/excite/excitation.hpp"

#include <array>
#include <boost/math/tools/minima.hpp>
#include <cstring>

#include "base/vector_clones.hpp"
#include "methods/excite/crowding.hpp"
#include "methods/excite/rhythm.hpp"
#include "regression/array_math.hpp"

namespace lnet::excite {
namespace {

constexpr double most_share = 0.999;
/// A floor on the kernel sum around a parent. Without it, a parent with no other events nearby
/// could claim a child far beyond the radius.
constexpr double least_crowding = 1e-3;
constexpr double z_95 = 1.959963984540054;

/// Evenly spaced in the logarithm, both ends included.
std::vector<double> spaced(double low, double high, std::size_t count) {
    std::vector<double> values;
    values.reserve(count);
    for (std::size_t at = 0; at < count; ++at)
        values.push_back(low * std::pow(high / low, as_double(at) / as_double(count - 1)));
    return values;
}

/// The sums of (t - 1) / (1 + share (t - 1)) over some values t, and of its square.
LNET_VECTOR_CLONES std::pair<double, double> slope_sums(std::span<const double> values,
                                                        double share) {
    Four sums{}, squares{};
    for (std::size_t at = 0; at < values.size(); at += 4) {
        Four four{1.0, 1.0, 1.0, 1.0};
        if (at + 4 <= values.size()) {
            std::memcpy(&four, &values[at], sizeof four);
        } else {
            four = Four{values[at], at + 1 < values.size() ? values[at + 1] : 1.0,
                        at + 2 < values.size() ? values[at + 2] : 1.0, 1.0};
        }
        const Four term = (four - 1.0) / (1.0 + share * (four - 1.0));
        sums += term;
        squares += term * term;
    }
    return {sums[0] + sums[1] + sums[2] + sums[3],
            squares[0] + squares[1] + squares[2] + squares[3]};
}

/// The likelihood ratio against no excitation is the product over the events of 1 - share + share *
/// triggering. An event's triggering is the sum of space(radius) * time(delay) over its pairs.
class ExcitationLikelihood {
public:
    /// Without `of_parents`, space() must be told the crowding.
    ExcitationLikelihood(const Sample& sample, std::span<const ClosePair> pairs,
                         std::span<const double> rhythm, const Crowding* of_parents = nullptr)
        : sample_(sample), pairs_(pairs), rhythm_(rhythm), of_parents_(of_parents) {
        children_.reserve(pairs.size());
        rarity_.reserve(pairs.size());
        for (std::size_t at = 0; at < pairs.size(); ++at) {
            child_count_ += at == 0 || pairs[at].child != pairs[at - 1].child ? 1U : 0U;
            children_.push_back(child_count_ - 1);
            rarity_.push_back(1.0 / rhythm[pairs[at].child]);
        }
    }

    [[nodiscard]] std::vector<double> space(double radius) const {
        return space(radius, of_parents_->at(radius));
    }

    /// `crowding` is that of each site at the radius, or of each row of `of_parents`.
    [[nodiscard]] std::vector<double> space(double radius, std::span<const double> crowding) const {
        const std::span<const std::uint32_t> rows =
            of_parents_ != nullptr ? of_parents_->rows() : sample_.vicinity.sites().of_event;
        std::vector<double> weights(pairs_.size()), same_time(rhythm_.size(), 1.0);
        const double steepness = -0.5 / (radius * radius);
        for (std::size_t at = 0; at < pairs_.size(); ++at)
            weights[at] = steepness * pairs_[at].distance * pairs_[at].distance;
        exp_each(weights);
        for (std::size_t at = 0; at < pairs_.size(); ++at) {
            same_time[pairs_[at].parent] += weights[at];
            same_time[pairs_[at].child] += weights[at];
        }
        const double to_all_times = 1.0 / (1.0 - 2.0 * sample_.t_max / sample_.timeline.days());
        for (std::size_t at = 0; at < pairs_.size(); ++at) {
            const std::uint32_t parent = pairs_[at].parent;
            const double others = crowding[rows[parent]] - same_time[parent];
            weights[at] /= weights[at] + std::max(0.0, others) * to_all_times + least_crowding;
        }
        return weights;
    }

    [[nodiscard]] std::vector<double> time(double delay) const {
        const double tick = sample_.timeline.tick;
        // Rounding spreads a delay over two ticks. Within one, either event may be the parent.
        const double steep = tick / delay;
        const double later = tick > 0.0 ? -std::expm1(-steep) / steep : 1.0;
        const double same = tick > 0.0 ? 2.0 * (1.0 - later) / tick : 1.0 / delay;
        const double longest =
            tick > 0.0 ? tick * std::floor(sample_.t_max / tick + instant) : sample_.t_max;
        const double scale = sample_.timeline.days() / (1.0 - later * std::exp(-longest / delay));
        const double rate = 1.0 / delay;
        std::vector<double> weights(pairs_.size());
        for (std::size_t at = 0; at < pairs_.size(); ++at)
            weights[at] = (tick - pairs_[at].delay) * rate;
        exp_each(weights);
        for (std::size_t at = 0; at < pairs_.size(); ++at) {
            const double density =
                pairs_[at].delay < instant ? same : later * later * rate * weights[at];
            weights[at] = scale * density * rarity_[at];
        }
        return weights;
    }

    /// Of the events that have pairs, in the order of those.
    [[nodiscard]] std::vector<double> triggerings(std::span<const double> in_space,
                                                  std::span<const double> in_time) const {
        std::vector<double> sums(child_count_, 0.0);
        for (std::size_t at = 0; at < pairs_.size(); ++at)
            sums[children_[at]] += in_space[at] * in_time[at];
        return sums;
    }

    [[nodiscard]] double log_ratio(std::span<const double> triggerings, double share) const {
        if (share == 0.0) return 0.0;
        double sum = as_double(rhythm_.size() - triggerings.size()) * std::log1p(-share);
        // One logarithm serves for eight factors, whose product is far from overflowing.
        for (std::size_t first = 0; first < triggerings.size(); first += 8) {
            double product = 1.0;
            for (std::size_t at = first; at < std::min(first + 8, triggerings.size()); ++at)
                product *= 1.0 + share * (triggerings[at] - 1.0);
            sum += std::log(product);
        }
        return sum;
    }

    /// The first derivative in the share, and minus the second.
    [[nodiscard]] std::pair<double, double> slopes(std::span<const double> triggerings,
                                                   double share) const {
        const double of_rest = -as_double(rhythm_.size() - triggerings.size()) / (1.0 - share);
        const auto [slope, curvature] = slope_sums(triggerings, share);
        return {slope + of_rest, curvature - of_rest / (1.0 - share)};
    }

    /// Newton's method, kept within a bracket: the likelihood is concave in the share.
    [[nodiscard]] double best_share(std::span<const double> triggerings) const {
        if (slopes(triggerings, 0.0).first <= 0.0) return 0.0;
        double low = 0.0;
        double high = most_share;
        double share = 1.0 / as_double(rhythm_.size());
        for (int round = 0; round < 100; ++round) {
            const auto [slope, curvature] = slopes(triggerings, share);
            (slope > 0.0 ? low : high) = share;
            share += slope / curvature;
            if (!(share >= low && share <= high)) share = (low + high) / 2.0;
            if (slope * slope < 1e-10 * curvature || high - low < 1e-12) break;
        }
        return share;
    }

    /// At the best share.
    [[nodiscard]] double profile(std::span<const double> in_space,
                                 std::span<const double> in_time) const {
        const std::vector<double> all = triggerings(in_space, in_time);
        return log_ratio(all, best_share(all));
    }

private:
    const Sample& sample_;
    std::span<const ClosePair> pairs_;
    std::span<const double> rhythm_;
    const Crowding* of_parents_;
    std::vector<std::uint32_t> children_;  // of each pair, numbered in order
    std::vector<double> rarity_;           // one over the rhythm at each pair's child
    std::uint32_t child_count_ = 0;
};

struct KernelScales {
    double radius = 0.0, delay = 0.0;
};

/// The best within a factor of `start`, and within the limits.
template <typename Gain>
double climb(double start, double factor, double low, double high, const Gain& gain) {
    const auto loss = [&](double log_value) { return -gain(std::exp(log_value)); };
    return std::exp(
        boost::math::tools::brent_find_minima(loss, std::log(std::max(low, start / factor)),
                                              std::log(std::min(high, start * factor)), 18)
            .first);
}

KernelScales best_on_grid(const Sample& sample, const ExcitationLikelihood& likelihood) {
    KernelScales best{sample.vicinity.r_max(), sample.t_max};
    double top = 0.0;
    for (const double radius : spaced(sample.least_radius(), sample.vicinity.r_max(), 8)) {
        const std::vector<double> in_space = likelihood.space(radius);
        for (const double delay : spaced(sample.least_delay(), sample.t_max, 8)) {
            const double gain = likelihood.profile(in_space, likelihood.time(delay));
            if (gain <= top) continue;
            top = gain;
            best = {radius, delay};
        }
    }
    return best;
}

/// The two scales are nearly independent, so each is optimised in turn.
KernelScales refined(const Sample& sample, const ExcitationLikelihood& likelihood,
                     KernelScales scales) {
    for (int round = 0; round < 20; ++round) {
        const KernelScales before = scales;
        const std::vector<double> in_space = likelihood.space(scales.radius);
        scales.delay = climb(
            scales.delay, 3.0, sample.least_delay(), sample.t_max,
            [&](double delay) { return likelihood.profile(in_space, likelihood.time(delay)); });
        const std::vector<double> in_time = likelihood.time(scales.delay);
        scales.radius = climb(
            scales.radius, 3.0, sample.least_radius(), sample.vicinity.r_max(),
            [&](double radius) { return likelihood.profile(likelihood.space(radius), in_time); });
        if (std::abs(std::log(scales.radius / before.radius)) +
                std::abs(std::log(scales.delay / before.delay)) <
            2e-3)
            break;
    }
    return scales;
}

void decluster(const ExcitationLikelihood& likelihood, KernelScales scales, Excitation& fit) {
    const std::vector<double> in_space = likelihood.space(scales.radius);
    const std::vector<double> in_time = likelihood.time(scales.delay);
    const std::vector<double> triggerings = likelihood.triggerings(in_space, in_time);
    const double share = fit.share.value = likelihood.best_share(triggerings);
    fit.likelihood_ratio = 2.0 * likelihood.log_ratio(triggerings, share);
    std::fill(fit.chance.begin(), fit.chance.end(), 0.0);
    fit.pair_chance.clear();
    for (std::size_t at = 0, child = 0; at < fit.pairs.size(); ++at) {
        child += at > 0 && fit.pairs[at].child != fit.pairs[at - 1].child ? 1U : 0U;
        fit.pair_chance.push_back(share * in_space[at] * in_time[at] /
                                  (1.0 - share + share * triggerings[child]));
        fit.chance[fit.pairs[at].child] += fit.pair_chance.back();
    }
}

/// From the curvature of the profile likelihood in the logarithms of the two scales.
void add_intervals(const Sample& sample, const ExcitationLikelihood& likelihood,
                   KernelScales scales, Excitation& fit) {
    constexpr double step = 0.05;
    std::array<std::array<double, 3>, 3> gain{}, share{};
    double variance = 0.0;
    for (std::size_t r = 0; r < 3; ++r) {
        const auto in_space =
            likelihood.space(scales.radius * std::exp(step * (as_double(r) - 1.0)));
        for (std::size_t d = 0; d < 3; ++d) {
            const auto triggerings = likelihood.triggerings(
                in_space, likelihood.time(scales.delay * std::exp(step * (as_double(d) - 1.0))));
            share.at(r).at(d) = likelihood.best_share(triggerings);
            gain.at(r).at(d) = likelihood.log_ratio(triggerings, share.at(r).at(d));
            if (r == 1 && d == 1)
                variance = 1.0 / likelihood.slopes(triggerings, share[1][1]).second;
        }
    }
    const auto is_inside = [](double value, double low, double high) {
        return value > 1.01 * low && value < high / 1.01;
    };
    const double rr = 2.0 * gain[1][1] - gain[0][1] - gain[2][1];
    const double dd = 2.0 * gain[1][1] - gain[1][0] - gain[1][2];
    const bool has_radius =
        rr > 0.0 && is_inside(scales.radius, sample.least_radius(), sample.vicinity.r_max());
    const bool has_delay = dd > 0.0 && is_inside(scales.delay, sample.least_delay(), sample.t_max);
    const double rd =
        has_radius && has_delay ? (gain[0][2] + gain[2][0] - gain[0][0] - gain[2][2]) / 4.0 : 0.0;
    // These variances are in steps squared; a scale at its limit is held fixed.
    const double independence = rd == 0.0 ? 1.0 : std::max(0.01, 1.0 - rd * rd / (rr * dd));
    const double of_radius = has_radius ? 1.0 / (rr * independence) : 0.0;
    const double of_delay = has_delay ? 1.0 / (dd * independence) : 0.0;
    const auto interval = [&](double value, double spread) {
        const double factor = spread > 0.0 ? std::exp(z_95 * step * std::sqrt(spread)) : missing;
        return Estimate{value, value / factor, value * factor};
    };
    fit.radius = interval(scales.radius, of_radius);
    fit.delay = interval(scales.delay, of_delay);

    const double by_radius = (share[2][1] - share[0][1]) / 2.0;
    const double by_delay = (share[1][2] - share[1][0]) / 2.0;
    variance += by_radius * by_radius * of_radius + by_delay * by_delay * of_delay -
                2.0 * by_radius * by_delay * rd * of_radius * of_delay * independence;
    // The likelihood takes the number of events as given, but that is random too.
    variance += std::pow(fit.share.value, 2) / as_double(fit.chance.size());
    // The square root of a count is nearly normal.
    const double root = std::sqrt(fit.share.value);
    const double reach = z_95 * std::sqrt(variance) / (2.0 * root);
    fit.share.lower = std::pow(std::max(0.0, root - reach), 2);
    fit.share.upper = std::pow(std::min(1.0, root + reach), 2);
}

}  // namespace

Excitation fit_excitation(const Sample& sample) {
    const Timeline& timeline = sample.timeline;
    Excitation fit;
    fit.pairs = sample.pairs(timeline.times);
    fit.chance.assign(timeline.times.size(), 0.0);
    const Sites& sites = sample.vicinity.sites();
    std::vector<bool> has_parent(sites.size(), false);
    for (const ClosePair& pair : fit.pairs) has_parent[sites.of_event[pair.parent]] = true;
    Crowding crowding(sample.vicinity, has_parent);
    crowding.allow_for_dates(fit.pairs);
    KernelScales scales;
    for (const bool is_first : {true, false}) {
        std::vector<double> primary = fit.chance;
        for (double& chance : primary) chance = 1.0 - chance;
        const std::vector<double> rhythm = background_rhythm(timeline, primary, sample.t_max);
        const ExcitationLikelihood likelihood(sample, fit.pairs, rhythm, &crowding);
        scales = refined(sample, likelihood, is_first ? best_on_grid(sample, likelihood) : scales);
        decluster(likelihood, scales, fit);
        if (fit.share.value == 0.0) break;
        if (!is_first) add_intervals(sample, likelihood, scales, fit);
    }
    return fit;
}

ShuffleTest::ShuffleTest(const Sample& sample)
    : sample_(sample),
      rhythm_(background_rhythm(sample.timeline, std::vector(sample.timeline.times.size(), 1.0),
                                sample.t_max)),
      radii_(spaced(sample.vicinity.r_max() / 50.0, sample.vicinity.r_max() / 2.0, 4)),
      delays_(spaced(std::max(sample.t_max / 60.0, sample.least_delay()), sample.t_max / 2.0, 4)),
      groups_(like_times(sample.timeline, sample.t_max)) {
    const Crowding crowding(sample.vicinity, std::vector(sample.vicinity.sites().size(), true));
    for (const double radius : radii_) crowding_.push_back(crowding.at(radius));
}

ShuffleTest::Outcome ShuffleTest::shuffled(Rng& rng) const {
    std::vector<double> times(rhythm_.size()), rhythm(rhythm_.size());
    const EventDates& dates = sample_.vicinity.dates();
    const Sites& sites = sample_.vicinity.sites();
    std::vector<Days> days(dates.days.size());
    for (std::size_t group = 0; group < groups_.size(); ++group) {
        std::vector<std::uint32_t> donors(groups_[group].begin(), groups_[group].end());
        if (dates) {
            std::vector<Location> places;
            places.reserve(donors.size());
            for (const std::uint32_t event : donors)
                places.push_back(sites.locations[sites.of_event[event]]);
            dates.paths->roads().shuffle(places, dates.days, donors, rng);
        } else {
            rng.shuffle(donors);
        }
        for (std::size_t at = 0; at < donors.size(); ++at) {
            times[groups_[group][at]] = sample_.timeline.times[donors[at]];
            rhythm[groups_[group][at]] = rhythm_[donors[at]];
            if (dates) days[groups_[group][at]] = dates.days[donors[at]];
        }
    }
    return at(times, rhythm, days);
}

ShuffleTest::Outcome ShuffleTest::at(std::span<const double> times, std::span<const double> rhythm,
                                     std::span<const Days> days) const {
    Outcome outcome{0.0, sample_.pairs(times, days)};
    const ExcitationLikelihood likelihood(sample_, outcome.pairs, rhythm);
    std::vector<std::vector<double>> in_time;
    in_time.reserve(delays_.size());
    for (const double delay : delays_) in_time.push_back(likelihood.time(delay));
    for (std::size_t at = 0; at < radii_.size(); ++at) {
        const std::vector<double> in_space = likelihood.space(radii_[at], crowding_[at]);
        for (const std::vector<double>& weights : in_time)
            outcome.statistic =
                std::max(outcome.statistic, 2.0 * likelihood.profile(in_space, weights));
    }
    return outcome;
}

}  // namespace lnet::excite
