#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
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
        const auto add = [&](const std::optional<Moment>& time) {
            early += earlier.holds(time) ? 1.0 : 0.0;
            late += later.holds(time) ? 1.0 : 0.0;
        };
        for (std::size_t event = 0; event < contents.times.size(); ++event) {
            if (std::ranges::none_of(parts, [&](const Coverage::Change* part) {
                    return part->is_on(document.events()[event].edge);
                }))
                add(contents.times[event]);
        }
        if (!parts.empty()) scope = ", on the roads that were recorded in both";
        if (!adds_unplaced) return;
        // Nothing tells which of the unplaced belong to the roads that are left.
        is_comparable = is_comparable && parts.empty();
        scope = ", counting those that could not be placed";
        const Column& times = (*unplaced)["time"];
        for (std::size_t row = 0; row < times.size(); ++row) {
            if (!times.is_null(row)) add(parse_moment(times.as_text(row)));
        }
    }

    [[nodiscard]] std::string verdict() const {
        return std::abs(late - early) <= 1.96 * std::sqrt(late + early)
                   ? "Chance alone gives such differences."
                   : fmt::format(
                         "That {} is more than chance alone gives; weather, traffic or reporting "
                         "can cause one too.",
                         late < early ? "fall" : "rise");
    }

    double early = 0.0, late = 0.0;
    bool is_comparable = true;
    std::string scope;
};

/// The last twelve whole months against the twelve before.
std::string latest_year(const Contents& contents, const Coverage& coverage) {
    const int next = contents.published.last_day + 1;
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
    return fmt::format(
        "{} accidents in the last 12 whole months, against {} in the 12 before{}. {}",
        rounded_text(pair.late), rounded_text(pair.early), pair.scope, pair.verdict());
}

/// The first and last whole calendar years, if their bars on a chart of placed accidents mislead.
std::string whole_period(const Contents& contents, const Coverage& coverage) {
    const auto year_of = [](int day) {
        return Year(parse_moment(date_text(day).substr(0, 4)).value_or(Moment{day, {}}).day);
    };
    const Year earlier(year_of(contents.published.first_day - 1).last + 1);
    const Year later = year_of(year_of(contents.published.last_day + 1).first - 1);
    if (later.first < add_months(earlier.first, 24)) return "";
    const YearPair pair(contents, coverage, earlier, later);
    if (!pair.is_comparable || pair.scope.empty() || pair.early == 0.0 ||
        contents.published.disclosure.hides(std::min(pair.late, pair.early)))
        return "";
    return fmt::format(" From {} to {} the yearly count went from {} to {} ({:+.0f}%){}. {}",
                       date_text(earlier.first).substr(0, 4), date_text(later.first).substr(0, 4),
                       rounded_text(pair.early), rounded_text(pair.late),
                       100.0 * (pair.late / pair.early - 1.0), pair.scope, pair.verdict());
}

/// A note on coding may quote a record, so only its dates are told.
std::string changes_in_records(const Coverage& coverage) {
    std::string words = coverage.of_all().notes();
    std::vector<std::string> spans;
    for (const Coverage::Change& change : coverage.changes()) {
        const std::string span = period_text(change.first, change.last);
        if (change.is_of_class() && std::ranges::count(spans, span) == 0) spans.push_back(span);
    }
    if (!spans.empty())
        words += fmt::format(
            "{}Accidents were coded or graded in another way in {}, so a chart of one kind can "
            "show a change that did not happen.",
            words.empty() ? "" : " ", join(spans, " and in "));
    return words.empty() ? "" : " " + words;
}

}  // namespace

std::string trend(const Contents& contents) {
    const TimeSpan span(contents.times);
    if (span.empty()) return "The accidents have no dates, so no change can be seen.";
    const Coverage coverage = contents.options.is_literal
                                  ? Coverage()
                                  : Coverage(contents.document, span.first, span.last);
    const Coverage of_all = coverage.of_all();
    return latest_year(contents, of_all) + whole_period(contents, of_all) +
           changes_in_records(coverage);
}

}  // namespace lnet::report
