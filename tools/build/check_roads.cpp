#include <algorithm>
#include <unordered_set>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "check_columns.hpp"
#include "ingest/measures.hpp"
#include "ingest/names.hpp"
#include "ingest/street_key.hpp"
#include "ingest/traffic.hpp"

// The guesses that need the roads' attributes.
namespace lnet::build {
namespace {

constexpr std::size_t most_names = 200'000;

/// Headings run words together, as CORR_ENDMP does.
bool has_part(const std::string& name, std::initializer_list<std::string_view> parts) {
    const std::vector<std::string> words = name_words(name);
    return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
        return std::any_of(parts.begin(), parts.end(), [&](std::string_view part) {
            return word.starts_with(part) || word.ends_with(part);
        });
    });
}

/// The number of rows that name one of the roads, if over half of those with a value do.
std::size_t rows_naming(const Column& column, const std::unordered_set<std::string>& roads) {
    std::size_t filled = 0, named = 0, names = 0;
    for (const auto& [value, count] : count_values(column, most_names)) {
        const StreetKey key(value);
        filled += count;
        if (parse_number(value) && value.size() < 2) continue;
        if (!roads.contains(key.whole) && !roads.contains(key.stem)) continue;
        named += count;
        ++names;
    }
    return names > 1 && named * 2 > filled ? named : 0;
}

bool holds_measures(const std::string& name, const Column& column) {
    const bool is_named = has_part(name, {"milep", "measure", "chainage"}) ||
                          has_word(name, {"mp", "bmp", "emp", "begmp", "endmp", "frommp", "tomp",
                                          "km", "pk", "mile", "meas"}) ||
                          (has_word(name, {"ref"}) && has_word(name, {"point", "post"}));
    if (!is_named) return false;
    const std::vector<double> measures = read_measures(column, {});
    return std::count_if(measures.begin(), measures.end(), [](double m) { return m > 0.0; }) * 3 >
           std::ssize(measures);
}

}  // namespace

Guess guess_streets(const Table& cells, const Table& edges, const std::string& street_column) {
    Guess best;
    std::size_t most = 0;
    for (const auto& [road_column, names] : edges.entries()) {
        if (road_column != street_column && !has_part(road_column, {"route", "corridor", "rte"}))
            continue;
        std::unordered_set<std::string> roads;
        for (const auto& value : count_values(names, most_names)) {
            const StreetKey key(value.first);
            roads.insert({key.whole, key.stem});
        }
        std::string street, cross;
        std::size_t named = 0;
        for (const auto& [name, column] : cells.entries()) {
            // Numbered streets and routes would agree with any column of small numbers.
            if (!has_part(name, {"route", "corridor", "rte"}) &&
                infer_type({}, column, {}, [](const std::string&) {}).is_numeric())
                continue;
            const std::size_t count = rows_naming(column, roads);
            if (count > 0 &&
                (has_part(name, {"cross", "intersect", "second"}) || has_word(name, {"2", "at"}))) {
                if (cross.empty()) cross = name;
            } else if (count > named) {
                street = name;
                named = count;
            }
        }
        if (named <= most) continue;
        most = named;
        best = {fmt::format("{}{}{}={}", street, cross.empty() ? "" : ",", cross, road_column),
                fmt::format("{}{}: {} of the rows name a {} of the roads", in_quotes(street),
                            cross.empty() ? "" : ", crossing " + in_quotes(cross),
                            percent_text(as_double(named) / as_double(cells.rows())),
                            in_quotes(road_column))};
    }
    return best;
}

Guess guess_mileposts(const Table& cells, const Table& edges) {
    std::string from, to, own;
    for (const auto& [name, column] : edges.entries()) {
        if (name.starts_with("build_") || has_part(name, {"len"}) || !holds_measures(name, column))
            continue;
        std::string& end = has_part(name, {"end", "to", "emp", "fin"}) ? to : from;
        if (end.empty()) end = name;
    }
    if (from.empty() || to.empty()) return {};
    for (const auto& [name, column] : cells.entries()) {
        if (own.empty() && holds_measures(name, column)) own = name;
    }
    return {fmt::format("{}={},{}", own, from, to),
            fmt::format("{}the roads run from {} to {}", own.empty() ? "" : in_quotes(own) + "; ",
                        in_quotes(from), in_quotes(to))};
}

Guess guess_traffic(const Table& edges) {
    Guess best;
    std::size_t most = 0;
    for (const auto& [name, column] : edges.entries()) {
        if (!names_traffic(name) || !column.is_numeric()) continue;
        std::vector<double> counts = column.numbers();
        std::erase_if(counts, [](double count) { return !(count > 0.0); });
        if (counts.size() <= most) continue;
        most = counts.size();
        best = {name, fmt::format("{}: median {:.6g}", in_quotes(name), median(counts))};
        if (most == edges.rows()) continue;
        best.value.clear();
        best.doubt = fmt::format("{} is missing or zero on {} of {}", in_quotes(name),
                                 with_commas(edges.rows() - most), count_of(edges.rows(), "edge"));
    }
    return best;
}

Guess guess_road_class(const Table& edges) {
    for (const auto& hints :
         {std::vector<std::string_view>{"class", "highway", "klasse", "clase", "func", "hierarch"},
          std::vector<std::string_view>{"major", "categor", "type"}}) {
        for (const auto& [name, column] : edges.entries()) {
            const std::string heading = to_lower(name);
            if (std::none_of(hints.begin(), hints.end(),
                             [&](std::string_view hint) { return contains(heading, hint); }))
                continue;
            const Counts counts = count_values(column, 20);
            if (counts.size() > 1)
                return {name, fmt::format("{} ({})", in_quotes(name), commonest(counts, 4))};
        }
    }
    return {};
}

}  // namespace lnet::build
