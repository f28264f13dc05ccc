#include "linkage/count_directions.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include "base/text.hpp"
#include "ingest/names.hpp"
#include "linkage/covariate_values.hpp"

namespace lnet {
namespace {

constexpr std::array<std::string_view, 8> compass_letters{"n", "ne", "e", "se",
                                                          "s", "sw", "w", "nw"};
constexpr std::array<std::string_view, 8> compass_words{"north", "northeast", "east", "southeast",
                                                        "south", "southwest", "west", "northwest"};

/// The letters of a point of the compass, from "nb" or "northbound"; empty for any other word.
std::string bound_for(std::string_view word) {
    for (std::size_t at = 0; at < compass_letters.size(); ++at) {
        std::string letters(compass_letters.at(at));
        if (word == letters + "b" || word == std::string(compass_words.at(at)) + "bound")
            return letters;
    }
    return {};
}

std::string squeezed(std::string_view text) { return join(name_words(text), ""); }

/// One spelling for each direction, and none for both.
std::string direction_label(std::string_view text) {
    const std::string word = (text.starts_with('-') ? "-" : "") + squeezed(text);
    if (contains(word, "both") || contains(word, "total") || contains(word, "combined") ||
        is_one_of(word, {"twoway", "2way", "bidirectional", "all", "nbsb", "ebwb", "ambos", "beide",
                         "gesamt", "na", "null"}))
        return {};
    for (const std::string& letters : {bound_for(word), bound_for(word + "bound")}) {
        if (!letters.empty()) return letters;
    }
    return text == "+" ? "+" : word;
}

/// In eighths of a turn from north; -1 if the label is no point of the compass.
int compass_point(std::string_view label) {
    const auto* const found = std::ranges::find(compass_letters, label);
    return found == compass_letters.end() ? -1 : static_cast<int>(found - compass_letters.begin());
}

/// A bare "North" may be the arm of a junction, so only "NB" or the column's name will do.
std::string direction_column(const Table& cells) {
    std::string named;
    for (const auto& [name, column] : cells.entries()) {
        if (named.empty() && has_word(name, {"direction", "dir", "dirn", "bound", "sens", "sentido",
                                             "sentit", "richtung", "richting", "direzione"}))
            named = name;
        const std::size_t rows =
            column.is_numeric() ? 0 : std::min<std::size_t>(column.size(), 500);
        std::size_t bound = 0;
        for (std::size_t row = 0; row < rows; ++row)
            bound += bound_for(squeezed(column.text(row))).empty() ? 0U : 1U;
        if (bound > 1 && 10 * bound > rows) return name;
    }
    return named;
}

/// The counts of one direction on one spot, as of several years.
struct DirectedCount {
    CountSite site;
    std::string label;
    std::vector<std::size_t> rows = {};
    double mean = missing;
};

const DirectedCount* nearest_opposite(const DirectedCount& own,
                                      std::span<const DirectedCount> street, double reach,
                                      const std::string& column) {
    const DirectedCount* nearest = nullptr;
    const auto away = [&](const DirectedCount& count) {
        return std::abs(count.site.position - own.site.position);
    };
    const int point = compass_point(own.label);
    for (const DirectedCount& other : street) {
        const int other_point = compass_point(other.label);
        if (point >= 0 && other_point >= 0) {
            if (std::abs(std::abs(point - other_point) - 4) > 1) continue;
            if (other.site.edge != own.site.edge && away(other) > 10.0 * reach) continue;
        } else if (other.label == own.label || away(other) > reach) {
            continue;
        } else if (nearest != nullptr && nearest->label != other.label) {
            throw DataError(
                "column {} has three directions on one spot, {}, {} and {}, so it is not clear "
                "which to add; write 'both' for a count of both directions",
                in_quotes(column), in_quotes(own.label), in_quotes(nearest->label),
                in_quotes(other.label));
        }
        if (nearest == nullptr || away(other) < away(*nearest)) nearest = &other;
    }
    return nearest;
}

}  // namespace

std::string direction_in_name(const std::string& name) {
    for (const std::string& word : name_words(name)) {
        if (is_one_of(word, {"ab", "ba", "inbound", "outbound", "forward", "backward"}))
            return word;
        if (std::string label = direction_label(word); compass_point(label) >= 0) return label;
    }
    return {};
}

CountDirections::CountDirections(const Table& cells) : column_(direction_column(cells)) {
    if (column_.empty()) return;
    const Column& column = cells[column_];
    for (std::size_t row = 0; row < column.size(); ++row)
        of_row_.push_back(direction_label(column.as_text(row)));
    // Beside points of the compass, B is "both" and C "combined".
    if (std::ranges::none_of(of_row_, [](const auto& label) { return compass_point(label) >= 0; }))
        return;
    for (std::string& label : of_row_) {
        if (label == "b" || label == "c") label.clear();
    }
}

std::vector<std::size_t> CountDirections::add_opposites(std::span<const CountSite> sites,
                                                        double reach, std::span<double> values) {
    if (of_row_.empty()) return {};
    std::map<std::tuple<std::size_t, double, std::string>, DirectedCount> spots;
    for (const CountSite& site : sites) {
        const std::string& label = of_row_[site.row];
        if (label.empty()) continue;
        spots.try_emplace({site.street, site.position, label}, DirectedCount{site, label})
            .first->second.rows.push_back(site.row);
    }
    std::map<std::size_t, std::vector<DirectedCount>> streets;
    for (auto& [key, count] : spots) {
        std::vector<double> own;
        own.reserve(count.rows.size());
        for (const std::size_t row : count.rows) own.push_back(values[row]);
        std::ranges::sort(own);  // so that rounding ignores the rows' order
        count.mean = mean_of(own);
        streets[count.site.street].push_back(std::move(count));
    }
    std::vector<std::size_t> alone;
    for (const auto& [number, street] : streets) {
        for (const DirectedCount& count : street) {
            const DirectedCount* const opposite = nearest_opposite(count, street, reach, column_);
            if (opposite == nullptr) {
                alone.insert(alone.end(), count.rows.begin(), count.rows.end());
                continue;
            }
            for (const std::size_t row : count.rows) values[row] = count.mean + opposite->mean;
            added_ += count.rows.size();
        }
    }
    alone_ += alone.size();
    return alone;
}

std::string CountDirections::account() const {
    if (added_ == 0) return {};
    return fmt::format(
        " By the column {}, opposite directions were added in {}{}.", in_quotes(column_),
        count_of(added_, "row"),
        alone_ == 0 ? "" : "; " + count_of(alone_, "row has", "rows have") + " no opposite");
}

}  // namespace lnet
