#include "columns/coverage.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <map>

#include "base/text.hpp"
#include "document/network_tables.hpp"

namespace lnet {
namespace {

std::vector<Coverage::Change> read_coverage(const Document& document) {
    const Table* const table = document.find_table("coverage");
    if (table == nullptr || table->rows() == 0) return {};
    std::vector<Coverage::Change> changes;
    for (std::size_t row = 0; row < table->rows(); ++row) {
        const auto text = [&](const char* name) {
            const Column* const column = table->find(name);
            return column == nullptr || column->is_null(row) ? "" : column->as_text(row);
        };
        const std::optional<Moment> from = parse_moment(text("from"));
        const std::optional<Moment> until = parse_moment(text("until"));
        const std::optional<double> factor =
            text("factor").empty() ? 1.0 : parse_number(text("factor"));
        if (!from || !until || !factor || !(*factor >= 0.0 && *factor < infinity))
            throw DataError(
                "coverage, row {}: from and until must be dates, and factor null or a number of "
                "zero or more; --literal ignores the table",
                row);
        changes.push_back({text("kind"),
                           text("note"),
                           text("column"),
                           text("value"),
                           from->day,
                           until->last_day(),
                           *factor,
                           {}});
    }
    const Table* const parts = document.find_table("coverage_edges");
    if (parts == nullptr || parts->rows() == 0) return changes;
    const std::size_t count = document.network().edge_count();
    const auto rows = read_row_numbers(*parts, "coverage_edges", "row", changes.size());
    const auto edges = read_row_numbers(*parts, "coverage_edges", "edge", count);
    for (std::size_t at = 0; at < rows.size(); ++at) {
        changes[rows[at]].edges.resize(count);
        changes[rows[at]].edges[edges[at]] = true;
    }
    return changes;
}

/// The events of a change's area, split by its days and by its value.
struct FocusTally {
    /// Outside its days, then inside. `due` counts every event, at the focus's chance so far.
    std::array<double, 2> focus{}, due{};
    double with_value = 0.0, with_both = 0.0;
    /// For a change of a whole column: the events with each text, and those of them in focus.
    std::map<std::string, std::pair<double, double>> by_text;

    void add_text(const std::string& text, const std::string& value, double in_focus) {
        if (value.empty()) {
            auto& [all, focused] = by_text[text];
            ++all;
            focused += in_focus;
        } else if (std::ranges::count(split(text, ';'), value) > 0) {
            ++with_value;
            with_both += in_focus;
        }
    }

    /// Nearly all of the focus has the value.
    [[nodiscard]] bool is_within_value() const {
        return with_both > 0.0 && with_both >= 0.95 * (focus[0] + focus[1]);
    }
    /// Otherwise the focus cuts across the value, as darkness does, and any change in it is real.
    [[nodiscard]] bool is_decided_by_value() const {
        if (with_value > 0.0)
            return with_both >= 0.95 * with_value || with_both <= 0.02 * with_value;
        double decided = 0.0;
        for (const auto& [text, counts] : by_text)
            decided += counts.second >= 0.95 * counts.first ? counts.second : 0.0;
        return decided > (focus[0] + focus[1]) / 3.0;
    }
    /// The focus's share inside over that outside, if they differ by three standard errors.
    [[nodiscard]] std::optional<double> ratio() const {
        const double inside = due[1] / (due[0] + due[1]);
        const double total = focus[0] + focus[1];
        if (!(focus[0] > 0.0 && due[0] > 0.0 && due[1] > 0.0) ||
            std::abs(focus[1] - total * inside) < 3.0 * std::sqrt(total * inside * (1.0 - inside)))
            return {};
        return focus[1] / due[1] / (focus[0] / due[0]);
    }
};

}  // namespace

Coverage::Coverage(const Document& document, int first, int last)
    : changes_(read_coverage(document)), first_(first), last_(last) {
    std::erase_if(changes_,
                  [&](const Change& change) { return change.last < first || change.first > last; });
}

Coverage Coverage::of_all() const {
    Coverage own = *this;
    std::erase_if(own.changes_, [](const Change& change) {
        return change.is_of_class() || change.kind == "geocoding";
    });
    return own;
}

Coverage Coverage::of_focus(const Document& document,
                            const std::vector<std::optional<Moment>>& times,
                            const std::vector<bool>& in_focus) const {
    Coverage own = of_all();
    if (std::find(in_focus.begin(), in_focus.end(), false) == in_focus.end()) return own;
    // One change can show in several columns, so each is judged by what the others leave of it.
    std::vector<double> chances(times.size(), 1.0);
    for (const Change& change : changes_) {
        if (!change.is_of_class()) continue;
        const Column* const column = document.table("events").find(change.column);
        FocusTally tally;
        std::vector<std::size_t> affected;
        bool is_first = true;
        for (std::size_t event = 0; event < times.size(); ++event) {
            const std::optional<Moment>& time = times[event];
            if (!time || !change.is_on(document.events()[event].edge)) continue;
            const std::size_t side = time->is_within(change.first, change.last) ? 1 : 0;
            if (side == 1) affected.push_back(event);
            is_first = is_first && chances[event] == 1.0;
            tally.due.at(side) += chances[event];
            tally.focus.at(side) += in_focus[event] ? 1.0 : 0.0;
            if (column != nullptr && !column->is_null(event))
                tally.add_text(column->as_text(event), change.value, in_focus[event] ? 1.0 : 0.0);
        }
        const std::optional<double> factor = is_first && tally.is_within_value() ? change.factor
                                             : tally.is_decided_by_value()       ? tally.ratio()
                                                                                 : std::nullopt;
        if (!factor) continue;
        // A focus that reads both codings of a column keeps most of its events; its trend is real.
        const bool is_recoding = change.kind == "coding" && change.value.empty();
        if (is_recoding && *factor > 0.5 && *factor < 2.0) continue;
        for (const std::size_t event : affected) chances[event] *= *factor;
        own.changes_.emplace_back(change).factor = *factor;
    }
    return own;
}

Coverage::Area Coverage::area_of(std::span<const EdgeId> edges) const {
    Area area;
    for (const Change& change : changes_)
        area.push_back(std::ranges::any_of(edges, [&](EdgeId edge) { return change.is_on(edge); }));
    return area;
}

double Coverage::chance(const Area& area, int day) const {
    double product = 1.0;
    for (std::size_t at = 0; at < changes_.size(); ++at) {
        const Change& change = changes_[at];
        if (!area[at]) continue;
        if (change.first <= day && day <= change.last) product *= change.factor;
        // The table has whole months, and a span may end a few days beyond its last.
        if (change.last >= last_ - 31 && change.factor > (change.kind == "grading" ? 0.0 : 1.0))
            product /= change.factor;
    }
    return product;
}

double Coverage::recorded_days(const Area& area, int first, int last) const {
    if (changes_.empty()) return last - first + 1;
    double sum = 0.0;
    for (int day = first; day <= last; ++day) sum += chance(area, day);
    return sum;
}

std::vector<double> Coverage::shares(std::size_t edges, std::span<const int> days) const {
    std::map<Area, double> known;
    std::vector<double> means(edges);
    for (EdgeId edge = 0; edge < edges; ++edge) {
        const auto [entry, is_new] = known.try_emplace(area_of({&edge, 1}), 0.0);
        if (is_new) {
            for (const int day : days) entry->second += chance(entry->first, day);
        }
        means[edge] = days.empty() ? 1.0 : entry->second / as_double(days.size());
    }
    return means;
}

std::optional<int> Coverage::newer_geocoding() const {
    int latest = first_;
    for (const Change& change : changes_) {
        if (change.kind == "geocoding")
            latest = std::max(latest, change.last < last_ - 31 ? change.last + 1 : change.first);
    }
    return latest > first_ ? std::optional(latest) : std::nullopt;
}

std::string Coverage::notes() const {
    std::vector<std::string> sentences;
    for (const Change& change : changes_) {
        std::string sentence = change.note + (change.note.ends_with('.') ? "" : ".");
        sentence[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(sentence[0])));
        if (std::ranges::count(sentences, sentence) == 0) sentences.push_back(sentence);
    }
    return join(sentences, " ");
}

}  // namespace lnet
