#include "road_columns.hpp"

#include <algorithm>
#include <unordered_set>

#include "assemble/roles.hpp"
#include "base/numbers.hpp"
#include "columns/changing.hpp"
#include "columns/estimated.hpp"
#include "ingest/traffic.hpp"

namespace lnet::build {
namespace {

/// What was worked out from accidents would vouch for itself.
bool tells_of_accidents(const Document& document, const std::string& name) {
    return has_role(name, "accident") || has_word(name, {"risk", "safety"}) ||
           !document.owner_of("edges", name).empty();
}

bool has_few_values(const Column& column) {
    constexpr std::size_t most_classes = 30;
    std::unordered_set<std::string> values;
    std::size_t filled = 0;
    for (std::size_t row = 0; row < column.size() && values.size() <= most_classes; ++row) {
        if (column.is_null(row)) continue;
        values.insert(column.as_text(row));
        ++filled;
    }
    return values.size() > 1 && values.size() <= most_classes && filled * 10 >= column.size();
}

/// Whether it is one year of another column, which is known wherever it is.
bool is_year_of_another(const Table& edges, const std::string& name) {
    const std::optional<YearName> parts = year_in_name(name);
    const Column* const whole = parts ? edges.find(parts->stem) : nullptr;
    if (whole == nullptr || !whole->is_numeric()) return false;
    for (std::size_t row = 0; row < whole->size(); ++row) {
        if (!(whole->numbers()[row] > 0.0) && edges[name].numbers()[row] > 0.0) return false;
    }
    return true;
}

/// 2 for "functional_class", 1 for "road_type", and 0 for "surface_type".
int class_score(const std::string& name) {
    if (has_role(name, "class")) return has_word(name, {"surface", "pavement", "bike"}) ? 0 : 2;
    const bool is_of_roads = std::ranges::all_of(name_words(name), [](const std::string& word) {
        return has_role(word, "kind") || has_role(word, "road");
    });
    return is_of_roads && has_role(name, "kind") ? 1 : 0;
}

}  // namespace

std::string traffic_column(const Document& document) {
    std::string best;
    std::pair<std::size_t, double> most{};
    for (const auto& [name, column] : document.table("edges").entries()) {
        if (!column.is_numeric() || !names_traffic(name) || has_role(name, "not_traffic") ||
            tells_of_accidents(document, name) ||
            is_year_of_another(document.table("edges"), name) || is_filled_column(document, name))
            continue;
        std::vector<double> counts = column.numbers();
        blank_placeholders(counts, Quantity::traffic);
        std::erase_if(counts, [](double count) { return std::isnan(count); });
        const std::size_t known = has_estimates(document, name) ? column.size() : counts.size();
        if (counts.empty() || known * 4 < column.size()) continue;
        const auto [least, greatest] = std::ranges::minmax(counts);
        const bool are_years = least >= 1950.0 && greatest <= 2100.0;
        // Of several, all vehicles outnumber one kind, and a later year an earlier one.
        const std::pair rank{known, accurate_sum(counts)};
        if (least == greatest || are_years || rank <= most || median(counts) < 100.0) continue;
        best = name;
        most = rank;
    }
    return best;
}

std::string road_class_column(const Document& document) {
    std::string best;
    int best_score = 0;
    for (const auto& [name, column] : document.table("edges").entries()) {
        const int score = class_score(name);
        if (score <= best_score || tells_of_accidents(document, name) || !has_few_values(column))
            continue;
        best = name;
        best_score = score;
    }
    return best;
}

}  // namespace lnet::build
