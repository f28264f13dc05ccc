#include "base/spellings.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "base/folding.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

/// The spellings of each level: the commonest first, and those as common in the order of their
/// bytes.
std::map<std::string, std::vector<std::string_view>> spellings_of(const Column& column) {
    std::unordered_map<std::string_view, std::size_t> counts;
    for (std::size_t row = 0; row < column.size(); ++row) {
        if (!column.is_null(row)) ++counts[column.text(row)];
    }
    std::map<std::string, std::vector<std::string_view>> levels;
    for (const auto& entry : counts) levels[level_key(entry.first)].push_back(entry.first);
    for (auto& level : levels) {
        std::sort(level.second.begin(), level.second.end(),
                  [&](std::string_view a, std::string_view b) {
                      return std::pair(counts[b], a) < std::pair(counts[a], b);
                  });
    }
    return levels;
}

}  // namespace

Column in_one_spelling(const Column& column) {
    if (column.kind() != Column::Kind::text) return column;
    std::unordered_map<std::string_view, std::string_view> chosen;
    for (const auto& level : spellings_of(column)) {
        for (const std::string_view spelling : level.second)
            chosen[spelling] = trim(level.second.front());
    }
    Column spelt(Column::Kind::text);
    for (std::size_t row = 0; row < column.size(); ++row)
        column.is_null(row) ? spelt.push_null() : spelt.push_text(chosen[column.text(row)]);
    return spelt;
}

void report_spellings(const Column& column, const std::string& name, const Warn& warn) {
    constexpr std::size_t most_cited = 3;
    if (column.kind() != Column::Kind::text) return;
    std::vector<std::string> cited;
    std::size_t merged = 0;
    for (const auto& level : spellings_of(column)) {
        if (level.second.size() < 2 || ++merged > most_cited) continue;
        std::vector<std::string> quoted(level.second.size());
        std::transform(level.second.begin(), level.second.end(), quoted.begin(), in_quotes);
        cited.push_back(list_names(quoted));
    }
    if (merged > most_cited) cited.push_back("and " + count_of(merged - most_cited, "other level"));
    if (merged > 0)
        warn(
            fmt::format("in {}, spellings that differ only in case or padding are taken as one: {}",
                        in_quotes(name), join(cited, "; ")));
}

}  // namespace lnet
