#pragma once

#include "works.hpp"

namespace lnet::effect {

/// Whether a heading could be that of the works' start or end.
[[nodiscard]] bool names_dates(const std::string& heading);

/// Sets the start and end of each row's works, or why they are left out, from the columns that the
/// options name or else that the headings show; with `is_literal`, only from a column `date`.
/// Returns a sentence on the columns that it chose, or nothing. Throws DataError if they are in
/// doubt.
[[nodiscard]] std::string read_work_dates(const Table& cells, const Options& options,
                                          bool is_literal, std::span<Work> works, const Warn& warn);

}  // namespace lnet::effect
