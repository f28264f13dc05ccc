#include <algorithm>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "conditions/sql_predicate.hpp"
#include "ingest/clock_column.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"
#include "ingest/time_columns.hpp"

namespace lnet::sql {
namespace {

/// A time for each row, or one for them all.
using Side = std::vector<std::optional<Moment>>;

/// In this order, AND is the least and OR the greatest.
enum class Truth : std::uint8_t { no, unknown, yes };

Truth negated(Truth truth) {
    return truth == Truth::unknown ? truth : truth == Truth::yes ? Truth::no : Truth::yes;
}

/// The operands of a comparison among columns and constants; none for any other predicate.
struct Operands {
    Operands(const Predicate& compared, const Scope& scope) : predicate(compared) {
        const auto is_plain = [&](const Token& token) {
            return token.kind == Token::Kind::column || token.kind == Token::Kind::text ||
                   token.is({predicate.operation, "not", "and", "(", ")", ","}) ||
                   std::all_of(token.text.begin(), token.text.end(), is_digit);
        };
        if (!(predicate.is_equality() || predicate.is_order()) ||
            !std::all_of(predicate.tokens.begin(), predicate.tokens.end(), is_plain))
            return;
        for (const Token& token : predicate.tokens) {
            if (token.kind == Token::Kind::syntax) continue;
            const ColumnRef field =
                token.kind == Token::Kind::column ? scope.field(token.text) : ColumnRef{};
            columns.push_back(field.entry);
            rows.push_back(field.row);
            constants.push_back(token.text);
        }
    }

    /// Whether there is a column, and each passes a test.
    template <typename Test>
    [[nodiscard]] bool has_only(const Test& test) const {
        return std::any_of(columns.begin(), columns.end(),
                           [](auto* entry) { return entry != nullptr; }) &&
               std::all_of(columns.begin(), columns.end(),
                           [&](auto* entry) { return entry == nullptr || test(*entry); });
    }
    /// The first constant that fails a test.
    template <typename Test>
    [[nodiscard]] std::optional<std::string> constant_failing(const Test& test) const {
        for (std::size_t at = 0; at < columns.size(); ++at) {
            if (columns[at] == nullptr && !test(constants[at])) return constants[at];
        }
        return std::nullopt;
    }

    Predicate predicate;
    std::vector<const Table::Entry*> columns;  ///< null for a constant
    std::vector<const std::size_t*> rows;      ///< of each column, the one being judged
    std::vector<std::string> constants;
};

bool is_iso_time(const Table::Entry& entry) {
    if (entry.name != "time" || entry.column.is_numeric()) return false;
    std::size_t known = 0;
    for (std::size_t row = 0; row < entry.column.size(); ++row) {
        if (entry.column.is_null(row)) continue;
        if (!parse_moment(entry.column.text(row))) return false;
        ++known;
    }
    return known > 0;
}

bool is_date(const std::string& text) { return parse_date(text) || parse_month_or_year(text); }
bool is_clock(const std::string& text) {
    return contains(text, ":") && !parse_date(text) && parse_clock(text);
}
bool is_number(const std::string& text) { return parse_number(text).has_value(); }

/// As days and seconds. Nothing if the columns are better compared as numbers or as text.
std::optional<std::vector<Side>> read_dates(const Operands& comparison, const Scope& scope) {
    const bool is_iso = comparison.has_only(is_iso_time);
    const bool by_number = !comparison.constant_failing(is_number);
    if (!is_iso && !comparison.has_only([&](const Table::Entry& entry) {
            return is_iso_time(entry) || holds_dates(entry.name, entry.column, !by_number);
        }))
        return std::nullopt;
    // Such as date <> 'unknown'.
    if (const auto other = comparison.constant_failing(is_date);
        other && comparison.predicate.is_equality() && (!is_iso || other->empty()))
        return std::nullopt;
    std::vector<Side> sides(comparison.columns.size());
    DayOrder order = scope.time_style.order;
    for (std::size_t at = 0; at < sides.size(); ++at) {
        if (const Table::Entry* entry = comparison.columns[at]) {
            DateColumn dates =
                read_date_column(entry->name, entry->column, scope.time_style, scope.warn);
            sides[at] = std::move(dates.times);
            if (order == DayOrder::unknown) order = dates.order;
        }
    }
    for (std::size_t at = 0; at < sides.size(); ++at) {
        if (comparison.columns[at] == nullptr)
            sides[at] = {read_date(comparison.constants[at], order)};
    }
    return sides;
}

/// As times on one day. Nothing unless a column or a constant is plainly a time of day.
std::optional<std::vector<Side>> read_times_of_day(const Operands& comparison) {
    const std::optional<std::string> other = comparison.constant_failing(is_clock);
    const bool names_clock = !other && comparison.constant_failing(is_number);
    if (!comparison.has_only(
            [&](const Table::Entry& entry) { return holds_clocks(entry.column, names_clock); }) ||
        (other && comparison.predicate.is_equality()))
        return std::nullopt;
    if (other)
        throw DataError("{} is compared with times of day, but is not one; write it as '18:00'",
                        in_quotes(*other));
    std::vector<Side> sides(comparison.columns.size());
    for (std::size_t at = 0; at < sides.size(); ++at) {
        const Table::Entry* entry = comparison.columns[at];
        for (const std::optional<int> seconds :
             entry == nullptr ? std::vector{parse_clock(comparison.constants[at])}
                              : ClockColumn(entry->column).seconds)
            sides[at].push_back(seconds ? std::optional(Moment{0, seconds}) : std::nullopt);
    }
    return sides;
}

/// The first and the last second that a time covers.
std::pair<std::int64_t, std::int64_t> seconds_of(Moment time) {
    return {86400LL * time.day + time.seconds.value_or(0),
            86400LL * time.last_day() + time.seconds.value_or(86399)};
}

/// The bound counts whole: a time is at most '2021-06-30' until that day's last second. Unknown if
/// the time is too coarse to tell.
Truth compare(Moment time, std::string_view operation, Moment bound) {
    const auto [first, last] = seconds_of(time);
    const auto [from, to] = seconds_of(bound);
    const Truth at_least = first >= from ? Truth::yes : last < from ? Truth::no : Truth::unknown;
    const Truth at_most = last <= to ? Truth::yes : first > to ? Truth::no : Truth::unknown;
    if (operation == ">=") return at_least;
    if (operation == "<=") return at_most;
    if (operation == "<") return negated(at_least);
    if (operation == ">") return negated(at_most);
    return operation == "<>" ? negated(std::min(at_least, at_most)) : std::min(at_least, at_most);
}

std::string_view mirrored(std::string_view operation) {
    if (operation == ">=" || operation == "<=") return operation == ">=" ? "<=" : ">=";
    if (operation == ">" || operation == "<") return operation == ">" ? "<" : ">";
    return operation;
}

/// The first operand against one of the others, in the rows being judged.
Truth compare_sides(const Operands& comparison, const std::vector<Side>& sides, std::size_t other,
                    Scope& scope) {
    std::string_view operation = comparison.predicate.operation;
    if (operation == "between") operation = other == 1 ? ">=" : "<=";
    const auto time_of = [&](std::size_t side) {
        const std::size_t row = comparison.rows[side] == nullptr ? 0 : *comparison.rows[side];
        return row == no_row ? std::nullopt : sides[side][row];
    };
    const std::optional<Moment> left = time_of(0), right = time_of(other);
    if (!left || !right) return Truth::unknown;
    // Of two columns, the coarser is the bound.
    const bool is_mirrored =
        comparison.columns[0] == nullptr ||
        (comparison.columns[other] != nullptr && left->precision() > right->precision());
    const Moment time = is_mirrored ? *right : *left, bound = is_mirrored ? *left : *right;
    const Truth truth = compare(time, is_mirrored ? mirrored(operation) : operation, bound);
    if (truth != Truth::unknown) return truth;
    if (time.months > 0)
        throw DataError("the time {} is too coarse to be compared with {}; use whole {}",
                        moment_text(time), moment_text(bound),
                        time.months == 1 ? "months" : "years");
    scope.lacks_hour[scope.row] = true;
    return truth;
}

}  // namespace

std::optional<std::string> compare_times(const Predicate& predicate, Scope& scope) {
    const Operands comparison(predicate, scope);
    std::optional<std::vector<Side>> read = read_dates(comparison, scope);
    if (!read) read = read_times_of_day(comparison);
    if (!read) return std::nullopt;
    return scope.engine.variable([comparison, sides = std::move(*read), &scope]() -> Value {
        const bool needs_one = comparison.predicate.operation == "in";
        Truth truth = needs_one ? Truth::no : Truth::yes;
        for (std::size_t other = 1; other < sides.size(); ++other) {
            const Truth next = compare_sides(comparison, sides, other, scope);
            truth = needs_one ? std::max(truth, next) : std::min(truth, next);
        }
        if (truth == Truth::unknown) return {};
        return (truth == Truth::yes) != comparison.predicate.is_negated ? 1.0 : 0.0;
    });
}

}  // namespace lnet::sql
