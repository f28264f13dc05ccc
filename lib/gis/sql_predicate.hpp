#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "gis/sql_filter.hpp"

class swq_expr_node;

// The parts of a condition that AND, OR and NOT join, as GDAL has parsed them.
namespace lnet::gis {

/// In this order, AND is the least and OR the greatest.
enum class Truth : std::uint8_t { no, unknown, yes };
using Truths = std::vector<Truth>;

[[nodiscard]] inline Truth negated(Truth truth) {
    return truth == Truth::unknown ? truth : truth == Truth::yes ? Truth::no : Truth::yes;
}

/// What a condition is put to.
struct SqlRows {
    const Table& table;
    std::size_t count;
    NumberStyle number_style;
    TimeStyle time_style;
    Warn warn;

    /// The column that a node names: spelt so, or else in another case. Throws DataError.
    [[nodiscard]] const Table::Entry& column(const swq_expr_node& node) const;
    /// Throws DataError, adding how a condition is written.
    [[noreturn]] void refuse(const std::string& fault) const;
};

/// A node and all that are under it, each before its own operands.
[[nodiscard]] std::vector<swq_expr_node*> nodes_under(swq_expr_node& root,
                                                      bool (*is_opened)(const swq_expr_node&));

/// Nothing unless the predicate compares a column of dates, or of times of day.
[[nodiscard]] std::optional<Truths> compare_times(const swq_expr_node& predicate,
                                                  const SqlRows& rows);

/// Any other predicate, which GDAL computes.
[[nodiscard]] Truths compare_values(swq_expr_node& predicate, const SqlRows& rows);

}  // namespace lnet::gis
