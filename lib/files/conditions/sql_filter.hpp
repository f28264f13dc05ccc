#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "base/detail_rows.hpp"
#include "base/error.hpp"
#include "base/table.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/times.hpp"

namespace lnet {

/// Which of the table's rows satisfy a condition in SQL. A column that can be read as numbers
/// or as text is read in the way that the condition uses it. Dates and times of day are compared as
/// such, and texts are equal whatever their case and padding. Neither a comparison with a null nor
/// its negation holds.
///
/// A column that is also among the `details` is read there, and the condition must hold for any one
/// of a row's detail rows; what follows NOT must hold for none. Throws DataError, naming the flag.
[[nodiscard]] std::vector<bool> rows_where(const Table& table, std::size_t rows,
                                           const std::string& condition, NumberStyle style,
                                           const std::string& flag, const Warn& warn,
                                           const TimeStyle& time_style = {},
                                           const std::vector<DetailRows>& details = {});

/// The same, for the events of a document, whose details event_details gives.
[[nodiscard]] std::vector<bool> events_where(const Table& events, const std::string& sql,
                                             const std::string& flag, const Warn& warn,
                                             const std::vector<DetailRows>& details = {});

struct ConditionTerms {
    std::vector<std::string> columns, texts;  ///< each once
};

/// The columns and the quoted texts in a condition. Throws DataError.
[[nodiscard]] ConditionTerms terms_in(const std::string& condition);

}  // namespace lnet
