#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/table.hpp"

// What the columns of a newcomer's files look like, by their names and their values.
namespace lnet::build {

/// Empty if no column looks like it.
struct Guess {
    std::string value;  ///< for the flag
    std::string words;  ///< for the page
    std::string doubt = {};
};

using Counts = std::vector<std::pair<std::string, std::size_t>>;

/// The values of a column, commonest first; none if there are more than `most`.
[[nodiscard]] Counts count_values(const Column& column, std::size_t most);
[[nodiscard]] std::string commonest(const Counts& counts, std::size_t shown);

/// The accidents' rows, all as text.
struct Rows {
    Table cells;
    std::vector<std::string> occasions;  ///< each row's day and position, as written
    std::vector<std::string> places;     ///< the position alone
    std::string date_column;
};

/// For --unique-by: a column whose repeats are on one day at one place.
[[nodiscard]] Guess guess_id(const Rows& rows);

struct SeverityGuess {
    Guess columns;
    std::string values;  ///< for --severity-values
};
/// Codes are given a meaning only if they grow commoner in order, from a rare one that is fatal.
[[nodiscard]] SeverityGuess guess_severity(const Table& cells);

[[nodiscard]] Guess guess_modes(const Table& cells);

/// For --match: the columns whose values are those of the roads' names or routes.
[[nodiscard]] Guess guess_streets(const Table& cells, const Table& edges,
                                  const std::string& street_column);
/// For --milepost.
[[nodiscard]] Guess guess_mileposts(const Table& cells, const Table& edges);

[[nodiscard]] Guess guess_traffic(const Table& edges);
[[nodiscard]] Guess guess_road_class(const Table& edges);

}  // namespace lnet::build
