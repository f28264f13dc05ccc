#include "excite.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "base/text.hpp"
#include "columns/dated_events.hpp"
#include "columns/place_names.hpp"
#include "columns/timeline.hpp"
#include "methods/excite/limits.hpp"
#include "network/scale.hpp"

namespace lnet::excite {
namespace {

constexpr std::size_t least_events = 20;
constexpr std::size_t bins = 24;

/// The chance that an event has a time of day, given that another on the same date has one. It is
/// conditional so that whole years without times of day do not count as lost pairs.
double share_with_clock(std::span<const std::optional<Moment>> times) {
    struct DayCounts {
        double events = 0.0, with_clock = 0.0;
    };
    std::map<std::string, DayCounts> days;
    for (const std::optional<Moment>& time : times) {
        if (!time || time->precision() > Precision::day) continue;
        DayCounts& day = days[moment_text(*time).substr(0, 10)];
        ++day.events;
        if (time->precision() <= Precision::second) ++day.with_clock;
    }
    double kept = 1.0;
    double all = 1.0;
    for (const auto& [date, day] : days) {
        kept += day.with_clock * (day.with_clock - 1.0);
        all += day.with_clock * (day.events - 1.0);
    }
    return kept / all;
}

/// The events whose times are precise enough: those with a time of day if most have one, and
/// otherwise those with a date.
struct TimedEvents {
    TimedEvents(const Document& document, bool is_literal, const Warn& warn) {
        const std::vector<std::optional<Moment>> times = event_times(document, warn);
        const auto count_within = [&](Precision coarsest) {
            return as_double(std::count_if(times.begin(), times.end(), [&](const auto& time) {
                return time && time->precision() <= coarsest;
            }));
        };
        if (count_within(Precision::day) == 0.0)
            require_times(TimeSpan(times), "a self-exciting model", Precision::day);
        const bool has_clock =
            count_within(Precision::second) >= 0.8 * count_within(Precision::day);
        for (std::size_t row = 0; row < times.size(); ++row) {
            const std::optional<Moment>& time = times[row];
            if (!time || time->precision() > (has_clock ? Precision::second : Precision::day))
                continue;
            rows.push_back(row);
            places.push_back(document.events()[row]);
            moments.push_back(*time);
        }
        if (rows.size() < least_events)
            throw DataError("a self-exciting model needs at least {} events with times, not {}",
                            least_events, rows.size());
        const std::size_t undated =
            times.size() - static_cast<std::size_t>(count_within(Precision::day));
        if (undated > 0) {
            warn(fmt::format(
                "left out, for want of a date: {}. Their pairs are missed, so the share may be too "
                "low",
                count_of(undated, "event")));
        }
        if (const std::size_t bare = times.size() - undated - rows.size(); bare > 0) {
            if (!is_literal) parents_kept = share_with_clock(times);
            warn(fmt::format("left out, for want of a time of day: {}. {}", count_of(bare, "event"),
                             is_literal ? "Their pairs are missed, so the share is too low"
                                        : "The share allows for their pairs, which are missed"));
        }
        if (!has_clock && count_within(Precision::second) > 0.0)
            warn("over a fifth of the events have no time of day, so only the dates are used");
        timeline = as_timeline(moments);
    }

    std::vector<std::size_t> rows;
    std::vector<Location> places;
    std::vector<Moment> moments;
    Timeline timeline;
    double parents_kept = 1.0;  ///< the chance that the parent of one of these is one of them too
};

Limit longest_delay(const Options& options, const Timeline& timeline) {
    const double most = timeline.days() / 10.0;
    const double t_max = options.t_max.value_or(
        std::min(most, timeline.tick >= 1.0 ? 14.0 : std::max(0.25, 4.0 * timeline.tick)));
    if (t_max > most + instant)
        throw DataError("--t-max must be at most a tenth of the events' {}",
                        duration_text(timeline.days()));
    if (t_max < std::max(timeline.tick, 2.0 / 1440.0) - instant) {
        throw DataError("delays of up to {} cannot be told in times that are known to {}; {}",
                        duration_text(t_max), duration_text(std::max(timeline.tick, 2.0 / 1440.0)),
                        options.t_max ? "raise --t-max" : "a longer period is needed");
    }
    if (options.t_max) return {t_max, t_max, t_max};
    return {t_max, std::max(1.0 / 24.0, 2.0 * timeline.tick), most};
}

Limit longest_distance(const Options& options, const Network& network) {
    if (options.r_max) return {*options.r_max, *options.r_max, *options.r_max};
    const double usual = default_r_max(network);
    return {usual, usual / 50.0, std::max(usual, network.box().extent())};
}

/// Says which default limits were changed.
void warn_of_changes(const Limits& usual, const Limits& used, Unit unit, const Warn& warn) {
    const auto tell = [&](const char* flag, double from, double to, const auto& text) {
        if (to == from) return;
        warn(fmt::format(
            "the default {} of {} was {} to {}, as {}", flag, text(from),
            to > from ? "raised" : "lowered", text(to),
            to > from ? "secondary events lie beyond it" : "it takes in too many pairs of events"));
    };
    tell("--r-max", usual.r_max.value, used.r_max.value,
         [&](double length) { return length_text(length, unit); });
    tell("--t-max", usual.t_max.value, used.t_max.value, duration_text);
}

/// Pairs by delay, of those near enough to be related; then by distance, of those soon enough.
struct PairCounts {
    double r_max, t_max, tick;
    double near, soon;

    /// With rounded times, whole ticks.
    [[nodiscard]] double delay_step() const {
        return tick > 0.0 ? tick * std::ceil((t_max + tick) / tick / bins - instant) : t_max / bins;
    }
    [[nodiscard]] std::vector<double> operator()(std::span<const ClosePair> pairs) const {
        std::vector<double> counts(2 * bins, 0.0);
        const auto bin = [](double steps) {
            return std::min(bins - 1, static_cast<std::size_t>(steps + 1e-6));
        };
        for (const ClosePair& pair : pairs) {
            if (pair.distance <= near) ++counts[bin(pair.delay / delay_step())];
            if (pair.delay <= soon) ++counts[bins + bin(pair.distance / r_max * bins)];
        }
        return counts;
    }
};

Table count_table(const std::string& name, double step, double limit,
                  std::span<const double> observed, std::span<const double> expected) {
    std::vector<double> starts;
    for (std::size_t bin = 0; bin < bins && as_double(bin) * step <= limit + instant; ++bin)
        starts.push_back(as_double(bin) * step);
    const auto rows = static_cast<std::ptrdiff_t>(starts.size());
    Table table;
    table.set(name, std::move(starts));
    table.set("observed", std::vector(observed.begin(), observed.begin() + rows));
    table.set("expected", std::vector(expected.begin(), expected.begin() + rows));
    return table;
}

/// Returns the p-value, which is missing without simulations.
double add_test(Context& context, const MonteCarlo& plan, const Sample& sample,
                const Excitation& fit, Result& result) {
    const double r_max = sample.vicinity.r_max();
    const double tick = sample.timeline.tick;
    const PairCounts count{r_max, sample.t_max, tick, std::fmin(r_max, 2.0 * fit.radius.value),
                           std::fmin(sample.t_max, 3.0 * fit.delay.value + tick)};
    const std::vector<double> observed = count(fit.pairs);
    std::vector<double> expected(observed.size(), missing);
    double p_value = missing;
    if (plan.count() > 0) {
        context.check_resolution(plan, 0.05);
        const ShuffleTest test(sample);
        const Replicates simulated = context.simulate(plan, 2 * bins + 1, [&](Rng& rng) {
            const ShuffleTest::Outcome outcome = test.shuffled(rng);
            std::vector<double> values = count(outcome.pairs);
            values.push_back(outcome.statistic);
            return values;
        });
        p_value = upper_tail_p(test.observed().statistic, simulated.column(2 * bins));
        expected = simulated.mean();
    }
    result.add_table("pair_delays",
                     count_table("delay", count.delay_step(), sample.t_max, observed, expected));
    result.add_table("pair_distances",
                     count_table("distance", r_max / bins, r_max, std::span(observed).subspan(bins),
                                 std::span(expected).subspan(bins)));
    result.summary.set("p_value", p_value)
        .set("simulations", plan.count())
        .set("near", count.near)
        .set("soon", count.soon);
    return p_value;
}

/// Each child's likeliest pair, for those that are likelier secondary than not; surest first.
std::vector<ClosePair> likely_pairs(const Excitation& fit) {
    std::vector<ClosePair> likely;
    double best = 0.0;
    for (std::size_t at = 0; at < fit.pairs.size(); ++at) {
        const ClosePair& pair = fit.pairs[at];
        if (fit.chance[pair.child] <= 0.5) continue;
        const bool is_first = likely.empty() || likely.back().child != pair.child;
        if (is_first) likely.emplace_back();
        if (!is_first && fit.pair_chance[at] <= best) continue;
        likely.back() = pair;
        best = fit.pair_chance[at];
    }
    std::stable_sort(likely.begin(), likely.end(), [&](const ClosePair& a, const ClosePair& b) {
        return fit.chance[a.child] > fit.chance[b.child];
    });
    return likely;
}

/// Returns how many are likelier secondary than not.
std::size_t add_events(const Document& document, const TimedEvents& timed, const Excitation& fit,
                       Result& result) {
    std::vector<double> chances(document.events().size(), missing), parents(chances);
    for (std::size_t event = 0; event < timed.rows.size(); ++event)
        chances[timed.rows[event]] = std::min(1.0, fit.chance[event]);
    std::vector<Location> places;
    Column events, of_parent, chance, distance, delay, time(Column::Kind::text);
    for (const ClosePair& pair : likely_pairs(fit)) {
        const std::size_t row = timed.rows[pair.child];
        parents[row] = as_double(timed.rows[pair.parent]);
        places.push_back(timed.places[pair.child]);
        events.push_number(as_double(row));
        of_parent.push_number(parents[row]);
        chance.push_number(chances[row]);
        distance.push_number(pair.distance);
        delay.push_number(std::round(pair.delay * 86'400.0) / 60.0);
        time.push_text(moment_text(timed.moments[pair.child]));
    }
    Table table;
    table.set("event", std::move(events));
    table.set("parent", std::move(of_parent));
    table.set("name", streets_at(document, places));
    table.set("time", std::move(time));
    table.set("chance", std::move(chance));
    table.set("distance", std::move(distance));
    table.set("minutes", std::move(delay));
    result.add_table("secondary", std::move(table));
    result.add_column("events", "_chance", std::move(chances));
    result.add_column("events", "_parent", std::move(parents));
    return places.size();
}

void add_parameters(const Excitation& fit, Result& result) {
    const std::vector<std::string> names{"share", "radius", "delay"};
    Table table;
    table.set("parameter", Column::of_texts(names));
    table.set("estimate", std::vector{fit.share.value, fit.radius.value, fit.delay.value});
    table.set("lower", std::vector{fit.share.lower, fit.radius.lower, fit.delay.lower});
    table.set("upper", std::vector{fit.share.upper, fit.radius.upper, fit.delay.upper});
    for (std::size_t row = 0; row < names.size(); ++row)
        result.summary.set(names[row], table["estimate"].numbers()[row]);
    result.add_main_table("excite", std::move(table));
}

/// The value that nine in ten secondary events do not exceed.
double ninth_decile(const Excitation& fit, double ClosePair::*measure) {
    std::vector<std::pair<double, double>> values;
    values.reserve(fit.pairs.size());
    for (std::size_t at = 0; at < fit.pairs.size(); ++at)
        values.emplace_back(fit.pairs[at].*measure, fit.pair_chance[at]);
    std::sort(values.begin(), values.end());
    double left = 0.9 * accurate_sum(fit.pair_chance);
    for (const auto& [value, chance] : values) {
        left -= chance;
        if (left < 0.0) return value;
    }
    return missing;
}

template <typename Text>
std::string with_interval(const Estimate& estimate, const Text& text) {
    return text(estimate.value) +
           (std::isnan(estimate.lower)
                ? ""
                : fmt::format(" (95%: {} to {})", text(estimate.lower), text(estimate.upper)));
}

std::string verdict(double p_value, std::size_t simulations) {
    if (std::isnan(p_value))
        return "No test was made, and chance alone gives a small share: add --sim 199.";
    return fmt::format(
        "{} than they do when times are swapped within each hour of the day: {}, from {}.",
        p_value <= 0.05 ? "Events follow each other more closely"
                        : "There is no evidence that events follow each other more closely",
        p_text(p_value), count_of(simulations, "shuffle"));
}

void describe_fit(const Excitation& fit, Unit unit, bool is_insignificant, Findings& findings) {
    const Record& summary = findings.result.summary;
    if (fit.share.value == 0.0) {
        findings.report.emplace_back("The best fit has no secondary events.");
        return;
    }
    const auto length = [&](double value) { return length_text(value, unit); };
    const auto percent = [](double share) { return rounded_text(100.0 * share) + "%"; };
    if (is_insignificant) {
        findings.report.push_back(
            fmt::format("The best fit makes {} of them secondary, but do not rely on that.",
                        with_interval(fit.share, percent)));
        return;
    }
    findings.report.push_back(fmt::format(
        "{} {} are secondary, at a radius of {} and a mean delay of {}. Nine in ten of those "
        "are within {} of the event before, and nine in ten within {}. The table {} lists the {} "
        "that are likelier secondary than not.",
        std::isnan(fit.share.lower) ? "At least" : "About", with_interval(fit.share, percent),
        with_interval(fit.radius, length), with_interval(fit.delay, duration_text),
        length(summary.number("distance_90")),
        summary.number("delay_90") > 0.0 ? duration_text(summary.number("delay_90"))
                                         : "the same recorded time",
        findings.result.table_name("secondary"), rounded_text(summary.number("likely"))));
    findings.report.emplace_back(
        "A brief local cause, such as ice on a bridge, looks the same; so do two reports of one "
        "accident.");
}

void warn_of_limits(const Sample& sample, const Excitation& fit, const Warn& warn) {
    if (sample.timeline.tick > 0.0 && fit.delay.value < 2.0 * sample.least_delay())
        warn(
            fmt::format("times that are known only to {} cannot measure so short a delay; it may "
                        "be shorter still",
                        duration_text(sample.timeline.tick)));
    if (fit.radius.value < 2.0 * sample.least_radius() ||
        (sample.timeline.tick == 0.0 && fit.delay.value < 2.0 * sample.least_delay()))
        warn(
            "the secondary events have all but the very place or time of their parents, as when "
            "one accident is reported twice; look at their table");
}

/// Allows for the parents that were left out. A stated limit defines the share; if a default one
/// still cuts it short, it is only a lower bound, and has no interval.
void complete_share(const Options& options, const Sample& sample, double parents_kept,
                    Excitation& fit, const Warn& warn) {
    const bool is_far = is_cut_in_space(fit, sample.vicinity.r_max());
    const bool is_late = is_cut_in_time(fit, sample.t_max);
    if (is_far) warn("some secondary events lie beyond --r-max, and the share leaves them out");
    if (is_late) warn("some secondary events come after --t-max, and the share leaves them out");
    for (double* share : {&fit.share.value, &fit.share.lower, &fit.share.upper})
        *share = std::min(*share / parents_kept, 1.0);
    if ((is_far && !options.r_max) || (is_late && !options.t_max))
        fit.share.lower = fit.share.upper = missing;
}

}  // namespace

Findings analyse(const Document& document, const Options& options, Context& context) {
    const MonteCarlo& plan = options.monte_carlo;
    if (!plan.null.empty() && plan.null != "relabel")
        throw UsageError("self-excitation is tested by --null relabel only, which swaps the times");
    const TimedEvents timed(document, context.literal(), context.warner());
    const Limits usual{longest_distance(options, document.network()),
                       longest_delay(options, timed.timeline)};
    const std::unique_ptr<DatedEvents> dated = read_dated_events(document, context.warner());
    std::vector<Days> days;
    for (std::size_t at = 0; dated && at < timed.rows.size(); ++at)
        days.push_back(dated->days[timed.rows[at]]);
    auto [limits, vicinity, fit] =
        fit_within_limits(document.network(), timed.places, timed.timeline, usual,
                          !context.literal(), dated ? dated->dates(days) : EventDates{});
    warn_of_changes(usual, limits, document.unit(), context.warner());
    const double t_max = limits.t_max.value;
    const std::size_t repeats = count_repeats(document.network(), timed.places, timed.timeline);
    if (repeats > 0) {
        context.warn(fmt::format(
            "{} both the place and the time of another, and neither is taken to have set off the "
            "other. If such rows are one accident, merge them with lnet-build --unique-by",
            count_of(repeats, "event repeats", "events repeat")));
    }
    const Sample sample{vicinity, timed.timeline, t_max};
    complete_share(options, sample, timed.parents_kept, fit, context.warner());

    Findings findings{
        context.new_result("excite"),
        {fmt::format("Of {} in {}, a secondary one may be up to {} from another and {} after it.",
                     count_of(timed.rows.size(), "event"), duration_text(timed.timeline.days()),
                     length_text(vicinity.r_max(), document.unit()), duration_text(t_max))}};
    Result& result = findings.result;
    add_parameters(fit, result);
    const std::size_t likely = add_events(document, timed, fit, result);
    const double p_value = add_test(context, plan, sample, fit, result);
    result.summary.set("secondary", accurate_sum(fit.chance))
        .set("likely", likely)
        .set("distance_90", ninth_decile(fit, &ClosePair::distance))
        .set("delay_90", ninth_decile(fit, &ClosePair::delay))
        .set("likelihood_ratio", fit.likelihood_ratio)
        .set("events", timed.rows.size())
        .set("repeats", repeats)
        .set("r_max", vicinity.r_max())
        .set("t_max", t_max);
    findings.report.push_back(verdict(p_value, plan.count()));
    describe_fit(fit, document.unit(), p_value > 0.05, findings);
    if (dated) findings.report.emplace_back(dated_paths_text);
    if (!(p_value > 0.05)) warn_of_limits(sample, fit, context.warner());
    return findings;
}

}  // namespace lnet::excite
