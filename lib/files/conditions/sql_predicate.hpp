#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "conditions/sql_engine.hpp"
#include "conditions/sql_filter.hpp"
#include "conditions/sql_tokens.hpp"

// The parts of a condition that AND, OR and NOT join, and their translation for SQLite.
namespace lnet::sql {

/// Its message is followed by how a condition is written.
class SyntaxError : public DataError {
    using DataError::DataError;
};

/// A column that a condition names.
struct ColumnRef {
    const Table::Entry* entry = nullptr;
    std::optional<std::size_t> detail;  ///< which of the detail rows hold it, if any
    const std::size_t* row = nullptr;   ///< the one being judged, or no_row
};

/// The tables that a condition is evaluated on, and the current row of each.
struct Scope {
    const Table& table;
    const std::vector<DetailRows>& details;
    NumberStyle number_style;
    TimeStyle time_style;
    Warn warn;
    std::size_t row = 0;
    std::vector<std::size_t> detail_rows = std::vector<std::size_t>(details.size());
    std::vector<bool> lacks_hour = {};  ///< by row: it had no time of day to compare
    Engine engine = {};

    /// The column spelt so, or else in another case. Throws SyntaxError.
    [[nodiscard]] ColumnRef field(const std::string& name) const;
};

struct Predicate {
    std::span<const Token> tokens;
    std::string operation;    ///< such as "<=" or "in"; empty for a column on its own
    bool is_negated = false;  ///< as in NOT IN

    [[nodiscard]] bool is_equality() const;
    [[nodiscard]] bool is_order() const;
    /// As the user wrote it, for a message.
    [[nodiscard]] std::string quoted() const;
};

/// Nothing unless the predicate compares a column of dates, or of times of day.
[[nodiscard]] std::optional<std::string> compare_times(const Predicate& predicate, Scope& scope);

/// Throws SyntaxError unless SQLite can read the predicate.
void check_syntax(const Predicate& predicate, Engine& engine);

/// Any other predicate, with each column read as numbers or as text, as it is used.
[[nodiscard]] std::string compare_values(const Predicate& predicate, Scope& scope);

}  // namespace lnet::sql
