#include "ingest/directions.hpp"

#include <map>
#include <optional>
#include <set>
#include <string>

#include "base/error.hpp"
#include "base/folding.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

using Meanings = std::map<std::string, Direction>;

Meanings parse_meanings(std::string_view list) {
    Meanings meanings;
    if (list.empty()) return meanings;
    for (const std::string& item : split(list, ',')) {
        const std::vector<std::string> sides = split(item, '=');
        std::optional<Direction> meaning;
        for (const Direction direction :
             {Direction::forward, Direction::backward, Direction::both}) {
            if (sides.size() == 2 && trim(sides[1]) == direction_name(direction))
                meaning = direction;
        }
        if (!meaning) {
            throw UsageError(
                "--oneway-values: {} is not VALUE=forward, VALUE=backward or VALUE=both",
                in_quotes(item));
        }
        meanings[fold(trim(sides[0]))] = *meaning;
    }
    return meanings;
}

/// F and T are false and true to some, from and to to others. B and N depend on their company.
std::optional<Direction> usual_meaning(const std::string& value, const std::set<std::string>& all) {
    const bool from_to = all.contains("ft") || all.contains("tf");
    if (is_one_of(value, {"yes", "y", "true", "1", "ft", "forward", "oui", "si", "ja"})) {
        return Direction::forward;
    }
    if (is_one_of(value, {"-1", "tf", "backward", "reverse"})) return Direction::backward;
    if (is_one_of(value, {"", "null", "no", "false", "0", "both", "two-way", "non", "nein"}) ||
        (value == "b" && from_to) || (value == "n" && !from_to)) {
        return Direction::both;
    }
    return std::nullopt;
}

}  // namespace

std::string_view direction_name(Direction direction) {
    if (direction == Direction::both) return "both";
    return direction == Direction::forward ? "forward" : "backward";
}

std::vector<Direction> read_directions(const Column& column, std::string_view meanings) {
    Meanings known = parse_meanings(meanings);
    std::set<std::string> values;
    for (std::size_t row = 0; row < column.size(); ++row)
        values.insert(fold(trim(column.as_text(row))));

    std::vector<std::string> unclear;
    for (const std::string& value : values) {
        if (const std::optional<Direction> meaning = usual_meaning(value, values)) {
            known.try_emplace(value, *meaning);
        } else if (!known.contains(value)) {
            unclear.push_back(in_quotes(value));
        }
    }
    if (!unclear.empty()) {
        throw DataError(
            "--oneway: these values are ambiguous or unknown: {}; say what they mean, as in "
            "--oneway-values 'F=forward,T=backward,B=both'",
            list_names(unclear));
    }
    std::vector<Direction> directions(column.size());
    for (std::size_t row = 0; row < column.size(); ++row) {
        directions[row] = known.at(fold(trim(column.as_text(row))));
    }
    return directions;
}

}  // namespace lnet
