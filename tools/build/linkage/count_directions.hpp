#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/table.hpp"

// Traffic that is published for each direction of travel.
namespace lnet {

/// The direction in a column's name, such as "n" for NB_2023; empty if there is none.
[[nodiscard]] std::string direction_in_name(const std::string& name);

/// Where a row was counted.
struct CountSite {
    std::size_t row = 0;
    std::size_t street = 0, edge = 0;
    double position = 0.0;  ///< along the street
};

/// The directions of the rows of a file of counts.
class CountDirections {
public:
    /// As if every row were for both directions.
    CountDirections() = default;
    /// From the column that holds NB, SB and the like, or else one that is named as a direction.
    explicit CountDirections(const Table& cells);

    /// Adds to each count of one direction the nearest of the opposite one: on the same spot, or
    /// for points of the compass, on the same edge or within ten times `reach` along the street.
    /// Returns the rows that have no opposite. Throws DataError if it cannot tell which is the
    /// opposite.
    std::vector<std::size_t> add_opposites(std::span<const CountSite> sites, double reach,
                                           std::span<double> values);

    /// Empty for both directions.
    [[nodiscard]] std::string of_row(std::size_t row) const {
        return of_row_.empty() ? std::string() : of_row_[row];
    }

    /// A sentence for the report on what add_opposites did, after a space; empty if nothing.
    [[nodiscard]] std::string account() const;

private:
    std::string column_;
    std::vector<std::string> of_row_;  // empty for both directions
    std::size_t added_ = 0, alone_ = 0;
};

}  // namespace lnet
