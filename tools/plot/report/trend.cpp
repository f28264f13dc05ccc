#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "columns/changing.hpp"
#include "columns/coverage.hpp"
#include "report/contents.hpp"

namespace lnet::report {
namespace {

/// Twelve months.
struct Year {
    explicit Year(int start) : first(start), last(add_months(start, 12) - 1) {}

    [[nodiscard]] bool meets(const Coverage::Change& change) const {
        return change.first <= last && change.last >= first;
    }
    [[nodiscard]] bool holds(const std::optional<Moment>& time) const {
        return time && time->is_within(first, last);
    }

    int first, last;
};

/// The accidents of two years, counted so that a change in the records is not taken for a trend.
struct YearPair {
    enum class Source : std::uint8_t { placed, unplaced, left_out };

    YearPair(const Contents& contents, const Coverage& coverage, Year earlier, Year later) {
        const Document& document = contents.document;
        const Table* const unplaced = document.find_table("unplaced");
        std::vector<const Coverage::Change*> parts;
        bool adds_unplaced = false;
        for (const Coverage::Change& change : coverage.changes()) {
            if (!earlier.meets(change) && !later.meets(change)) continue;
            if (!change.edges.empty()) {
                parts.push_back(&change);
            } else if (change.kind == "placed" && unplaced != nullptr) {
                adds_unplaced = true;
            } else {
                is_comparable = false;
            }
        }
        const auto add = [&](const std::optional<Moment>& time, Source source) {
            const bool is_early = earlier.holds(time), is_late = later.holds(time);
            if (source != Source::left_out) {
                early += is_early ? 1.0 : 0.0;
                late += is_late ? 1.0 : 0.0;
            }
            if (contents.published.disclosure.has_events) return;
            const int year = time ? year_of(time->day) : 0;
            if (is_early || is_late) {
                ++pieces[{year, is_early ? 1 : 2, source}];
            } else if (source != Source::unplaced) {
                ++pieces[{year, 0, Source::left_out}];
            }
        };
        const std::span<const Location> events = document.events();
        for (std::size_t event = 0; event < contents.times.size(); ++event) {
            const auto is_on = [&](const auto* part) { return part->is_on(events[event].edge); };
            add(contents.times[event],
                std::ranges::any_of(parts, is_on) ? Source::left_out : Source::placed);
        }
        if (!parts.empty()) scope = ", on the roads that were recorded in both";
        if (!adds_unplaced) return;
        // Nothing tells which of the unplaced belong to the roads that are left.
        is_comparable = is_comparable && parts.empty();
        scope = ", counting those that could not be placed";
        const Column& times = (*unplaced)["time"];
        for (std::size_t row = 0; row < times.size(); ++row) {
            if (!times.is_null(row)) add(parse_moment(times.as_text(row)), Source::unplaced);
        }
    }

    /// `dispersion` is that of the counts about their trend, if that is known.
    [[nodiscard]] std::string verdict(double dispersion) const {
        const double reach = 1.96 * std::sqrt(late + early);
        if (std::abs(late - early) <= reach) return "Chance alone gives such differences.";
        if (std::abs(late - early) <= reach * std::sqrt(dispersion))
            return "That is within the usual swing of these records.";
        return fmt::format(
            "That {} is more than chance alone gives; weather, traffic or reporting can cause one "
            "too.",
            late < early ? "fall" : "rise");
    }

    double early = 0.0, late = 0.0;
    bool is_comparable = true;
    std::string scope;
    /// Where small counts are withheld: those that subtraction from the yearly counts might give.
    /// By calendar year, by which of the two years holds them (or 0), and by source.
    std::map<std::tuple<int, int, Source>, double> pieces;
};

/// The last twelve whole months against the twelve before.
std::string latest_year(const Contents& contents, const Coverage& coverage) {
    const int after = contents.published.last_day + 1;
    const int next = std::min(after, contents.options.short_month.value_or(after));
    const Year earlier(add_months(next, -24));
    if (contents.published.first_day > earlier.first)
        return "There are under 24 whole months of accidents, too few to compare one year with the "
               "last.";
    const YearPair pair(contents, coverage, earlier, Year(add_months(next, -12)));
    if (!pair.is_comparable)
        return "The last 12 whole months cannot be compared with the 12 before, since the records "
               "are not whole.";
    if (contents.published.disclosure.hides(std::min(pair.late, pair.early)))
        return "There are too few accidents to compare one year with the last.";
    if (std::ranges::any_of(pair.pieces, [&](const auto& piece) {
            return contents.published.disclosure.hides(piece.second);
        })) {
        return fmt::format(
            "The last 12 whole months had {} accidents than the 12 before{}; the counts could give "
            "a "
            "small one away, and are withheld. {}",
            pair.late < pair.early ? "fewer" : "no fewer", pair.scope,
            pair.verdict(contents.options.trend.dispersion));
    }
    return fmt::format(
        "{} accidents in the last 12 whole months, against {} in the 12 before{}. {}",
        rounded_text(pair.late), rounded_text(pair.early), pair.scope,
        pair.verdict(contents.options.trend.dispersion));
}

std::string whole_period(const safety::Trend& trend, const Coverage& coverage) {
    if (std::isnan(trend.change)) return "";
    const std::string lead = coverage.changes().empty()
                                 ? " Over the whole period"
                                 : " Over the whole period, allowing for changes in recording,";
    if (trend.lower <= 0.0 && trend.upper >= 0.0)
        return fmt::format(
            "{} there is no clear rise or fall: between {:+.1f}% and {:+.1f}% a year.", lead,
            100.0 * trend.lower, 100.0 * trend.upper);
    const auto [least, most] = std::minmax({std::abs(trend.lower), std::abs(trend.upper)});
    return fmt::format(
        "{} accidents {} by {:.1f}% a year on average (between {:.1f}% and {:.1f}%).", lead,
        trend.change < 0.0 ? "fell" : "rose", 100.0 * std::abs(trend.change), 100.0 * least,
        100.0 * most);
}

}  // namespace

void add_trend(const Document& whole, Options& options) {
    Context context;  // the report has its own words for what this warns of
    context.set_literal(options.is_literal);
    const safety::Period period(whole, {}, context);
    options.trend = safety::trend_of_all(whole, period);
    if (period.ends_short && period.last && !options.is_literal)
        options.short_month = safety::start_of("month", *period.last);
}

std::string trend(const Contents& contents) {
    const TimeSpan span(contents.times);
    if (span.empty()) return "The accidents have no dates, so no change can be seen.";
    const Coverage coverage = contents.options.is_literal
                                  ? Coverage()
                                  : Coverage(contents.document, span.first, span.last).of_all();
    return latest_year(contents, coverage) + whole_period(contents.options.trend, coverage);
}

}  // namespace lnet::report
