#include "coverage/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/stray_dates.hpp"
#include "base/text.hpp"
#include "coverage/coding.hpp"
#include "coverage/districts.hpp"

namespace lnet::coverage {
namespace {

constexpr double junction_reach = 10.0;  // metres

class Search {
public:
    explicit Search(const Document& document)
        : document_(document),
          unplaced_(document.find_table("unplaced")),
          times_(read_times()),
          periods_(times_),
          period_of_(periods_.of(times_)) {}

    std::vector<Finding> run() {
        if (periods_.size() < 2) return {};
        find_gaps();
        find_unplaced();
        period_of_.resize(document_.events().size());
        find_in_districts();
        find_geocoding();
        const std::vector<Finding> recodings =
            find_recodings(document_.table("events"), periods_, period_of_, found_);
        found_.insert(found_.end(), recodings.begin(), recodings.end());
        std::stable_sort(found_.begin(), found_.end(),
                         [](const Finding& a, const Finding& b) { return a.from < b.from; });
        return std::move(found_);
    }

private:
    /// Of the events, and then of the unplaced rows.
    [[nodiscard]] std::vector<std::optional<Moment>> read_times() const {
        std::vector<std::optional<Moment>> times;
        for (const Table* table : {&document_.table("events"), unplaced_}) {
            if (table == nullptr) continue;
            const Column* column = table->find("time");
            const bool has_times = column != nullptr && !column->is_numeric();
            for (std::size_t row = 0; row < table->rows(); ++row)
                times.push_back(has_times ? parse_moment(column->text(row)) : std::nullopt);
        }
        for (const std::size_t row : StrayDates(times).rows) times[row].reset();
        return times;
    }

    Finding& add(const char* kind, const Segment& when, std::string note, double factor) {
        found_.push_back(
            {kind, periods_.first_day(when), periods_.last_day(when), std::move(note), factor});
        return found_.back();
    }

    void find_gaps() {
        std::vector<double> counts(periods_.size(), 0.0);
        for (const std::size_t period : period_of_) {
            if (period != no_row) ++counts[period];
        }
        for (const Segment& run : find_empty_runs(counts, periods_.cycle())) {
            const auto count = static_cast<std::size_t>(run.share.hits);
            Finding& gap = add("gap", run,
                               fmt::format("the records have a gap: {} accidents are dated {}, "
                                           "where about {} would be usual",
                                           count == 0 ? "no" : "almost no", periods_.words(run),
                                           rounded_text(std::round(run.share.trials))),
                               run.share.value());
            if (count == 0) widen(gap, run.share.trials / (gap.until - gap.from + 1));
        }
    }

    /// Takes in the empty days on either side, if they are too many for chance.
    void widen(Finding& gap, double per_day) const {
        std::optional<int> before, after;
        for (const std::optional<Moment>& time : times_) {
            if (!time) continue;
            if (time->day < gap.from)
                before = std::max(before.value_or(time->day), time->last_day());
            if (time->day > gap.until) after = std::min(after.value_or(time->day), time->day);
        }
        if (before && (gap.from - *before - 1) * per_day > 8.0) gap.from = *before + 1;
        if (after && (*after - gap.until - 1) * per_day > 8.0) gap.until = *after - 1;
    }

    /// Rows far from the roads may be of a wider area, so they count only if the others explain
    /// nothing, and the events fall as they rise.
    void find_unplaced() {
        if (unplaced_ == nullptr) return;
        const Column& reasons = (*unplaced_)["reason"];
        const std::size_t events = document_.events().size(), earlier = found_.size();
        for (const bool with_far : {false, true}) {
            Series series(periods_.size());
            for (std::size_t row = 0; row < period_of_.size(); ++row) {
                const std::string_view reason = row < events ? "" : reasons.text(row - events);
                const bool is_far =
                    reason == "too_far" || reason == "beyond_end" || reason == "other_component";
                if (period_of_[row] != no_row && reason != "closed_road" && (with_far || !is_far))
                    series[period_of_[row]].add(row < events);
            }
            const std::vector<Segment> segments = find_segments(series, periods_.cycle(), 1.5);
            const Segment best = *std::max_element(
                segments.begin(), segments.end(),
                [](const auto& a, const auto& b) { return a.share.value() < b.share.value(); });
            for (const Segment& segment : segments) {
                const double factor = segment.share.value() / best.share.value();
                if (!(factor < 0.95) ||
                    (with_far && segment.rate() > std::sqrt(factor) * best.rate()))
                    continue;
                add("placed", segment,
                    fmt::format("{} of the rows {} {}, against {} {}",
                                percent_text(1.0 - segment.share.value()),
                                with_far ? "could not be placed" : "have no usable position",
                                periods_.words(segment), percent_text(1.0 - best.share.value()),
                                periods_.words(best)),
                    factor);
            }
            if (found_.size() > earlier) return;
        }
    }

    [[nodiscard]] Point middle_of(EdgeId edge) const {
        return document_.shapes().point_at({edge, document_.network().edge(edge).length / 2.0});
    }

    /// Lists a district's edges, and says where it is.
    std::string locate(const District& district, std::vector<std::uint32_t>& edges) const {
        if (district.discs.empty()) return "";
        const Network& network = document_.network();
        Point all{}, part{};
        double length = 0.0, squares = 0.0;
        const Point origin = middle_of(0);
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
            const Point middle = middle_of(edge);
            const double x = middle.x - origin.x, y = middle.y - origin.y;
            const double weight = network.edge(edge).length / network.total_length();
            all = {all.x + weight * x, all.y + weight * y};
            squares += weight * (x * x + y * y);
            if (!district.holds(middle)) continue;
            edges.push_back(edge);
            part = {part.x + weight * x, part.y + weight * y};
            length += weight;
        }
        const double x = part.x / length - all.x, y = part.y / length - all.y;
        constexpr std::array sides{"west",       "south-west", "south",      "south-east", "east",
                                   "north-east", "north",      "north-west", "west"};
        const bool is_aside = x * x + y * y > 0.05 * (squares - all.x * all.x - all.y * all.y);
        const long side = std::lround(4.0 + 4.0 * std::atan2(y, x) / std::numbers::pi);
        return fmt::format(
            " in {} of the area ({} of the roads)",
            is_aside ? std::string("the ") + sides.at(static_cast<std::size_t>(side)) : "a part",
            percent_text(length));
    }

    void find_in_districts() {
        const Column* severity = document_.table("events").find("build_severity");
        const Table& edges = document_.table("edges");
        const Column *opened = edges.find("build_opened"), *closed = edges.find("build_closed");
        std::vector<Accident> accidents, graded;
        bool has_serious = false;
        for (std::size_t row = 0; row < period_of_.size(); ++row) {
            const EdgeId edge = document_.events()[row].edge;
            if (period_of_[row] == no_row) continue;
            const std::string grade = severity == nullptr ? "" : severity->as_text(row);
            const Accident accident{middle_of(edge), edge, period_of_[row], grade == "serious"};
            has_serious = has_serious || accident.is_serious;
            if (!grade.empty()) graded.push_back(accident);
            // A road is rightly silent before it opens.
            if ((opened == nullptr || opened->is_null(edge)) &&
                (closed == nullptr || closed->is_null(edge)))
                accidents.push_back(accident);
        }
        const std::size_t periods = periods_.size(), cycle = periods_.cycle();
        for (const DistrictChange& change : find_silences(std::move(accidents), periods, cycle)) {
            Finding& gap = add("gap", change.when, "", change.factor);
            gap.note = fmt::format("the records have a gap{}: {} are dated {} there",
                                   locate(change.district, gap.edges),
                                   change.factor == 0.0   ? "no accidents"
                                   : change.factor < 0.05 ? "almost no accidents"
                                                          : "only " + percent_text(change.factor) +
                                                                " of the usual accidents",
                                   periods_.words(change.when));
        }
        if (!has_serious) return;
        for (const DistrictChange& change : find_regradings(graded, periods, cycle)) {
            if (change.factor == 0.0) continue;  // a change of coding
            Finding& grading = add("grading", change.when, "", change.factor);
            grading.column = "build_severity";
            grading.value = "serious";
            grading.note = fmt::format(
                "the grading seems to have changed{}: {} of the accidents are serious {}, against "
                "{} at first",
                locate(change.district, grading.edges), percent_text(change.when.share.value()),
                periods_.words(change.when),
                percent_text(change.when.share.value() / change.factor));
        }
    }

    void find_geocoding() {
        const Network& network = document_.network();
        const double reach = document_.unit() == Unit::metre ? junction_reach : 0.0;
        Series series(periods_.size());
        for (std::size_t row = 0; row < period_of_.size(); ++row) {
            if (period_of_[row] == no_row) continue;
            const Location at = document_.events()[row];
            const Edge& edge = network.edge(at.edge);
            series[period_of_[row]].add(
                (at.offset <= reach && network.degree(edge.from) > 2) ||
                (edge.length - at.offset <= reach && network.degree(edge.to) > 2));
        }
        const std::vector<Segment> segments = find_segments(series, periods_.cycle(), 2.0);
        for (std::size_t at = 1; at < segments.size(); ++at) {
            const Segment &before = segments[at - 1], &after = segments[at];
            // An outbreak at one junction moves the share too, but leaves the other count alone.
            const auto others = [](const Segment& one) {
                return (one.share.trials - one.share.hits) / one.periods;
            };
            const double rise = after.share.value() - before.share.value();
            const double fall = others(before) / others(after);
            const bool have_others_moved = rise > 0.0 ? fall >= 1.2 : fall <= 1.0 / 1.2;
            if (std::abs(rise) < (have_others_moved ? 0.1 : 0.35)) continue;
            add("geocoding", after,
                fmt::format("the geocoding seems to have changed: {} of the accidents lie at "
                            "junctions {}, against {} just before",
                            percent_text(after.share.value()), periods_.words(after),
                            percent_text(before.share.value())),
                missing);
        }
    }

    const Document& document_;
    const Table* unplaced_;
    std::vector<std::optional<Moment>> times_;
    Periods periods_;
    std::vector<std::size_t> period_of_;
    std::vector<Finding> found_;
};

}  // namespace

std::vector<Finding> find_changes(const Document& document) { return Search(document).run(); }

void store_findings(const std::vector<Finding>& findings, Document& document) {
    Table table;
    const auto add_texts = [&](const char* name, const auto& text_of) {
        Column texts(Column::Kind::text);
        for (const Finding& finding : findings) {
            const std::string text = text_of(finding);
            text.empty() ? texts.push_null() : texts.push_text(text);
        }
        table.set(name, std::move(texts));
    };
    add_texts("kind", [](const Finding& one) { return one.kind; });
    add_texts("column", [](const Finding& one) { return one.column; });
    add_texts("from", [](const Finding& one) { return date_text(one.from); });
    add_texts("until", [](const Finding& one) { return date_text(one.until); });
    add_texts("note", [](const Finding& one) { return one.note; });
    add_texts("value", [](const Finding& one) { return one.value; });
    Column factors, rows, edges;
    for (std::size_t row = 0; row < findings.size(); ++row) {
        factors.push_number(findings[row].factor);
        for (const std::uint32_t edge : findings[row].edges) {
            rows.push_number(as_double(row));
            edges.push_number(edge);
        }
    }
    table.set("factor", std::move(factors));
    document.set_table("coverage", std::move(table));
    document.remove_table("coverage_edges");
    if (rows.size() == 0) return;
    Table parts;
    parts.set("row", std::move(rows));
    parts.set("edge", std::move(edges));
    document.set_table("coverage_edges", std::move(parts));
}

}  // namespace lnet::coverage
