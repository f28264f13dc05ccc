#include <ogr_swq.h>

#include <algorithm>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "gis/sql_predicate.hpp"
#include "ingest/clock_column.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"
#include "ingest/time_columns.hpp"

namespace lnet::gis {
namespace {

/// A time for each row, or one for them all.
using Side = std::vector<std::optional<Moment>>;

const swq_expr_node& without_cast(const swq_expr_node& node) {
    const bool is_cast =
        node.eNodeType == SNT_OPERATION && node.nOperation == SWQ_CAST &&
        is_one_of(to_lower(node.papoSubExpr[1]->string_value), {"date", "timestamp", "time"});
    return is_cast ? *node.papoSubExpr[0] : node;
}

/// The operands of a comparison among columns and constants.
struct Comparison {
    Comparison(const swq_expr_node& predicate, const SqlRows& rows)
        : operation(predicate.nOperation) {
        if (predicate.eNodeType != SNT_OPERATION || !(is_equality() || is_order())) return;
        for (int at = 0; at < predicate.nSubExprCount; ++at) {
            const swq_expr_node& node = without_cast(*predicate.papoSubExpr[at]);
            const bool is_column = node.eNodeType == SNT_COLUMN;
            const bool is_text = node.field_type == SWQ_STRING;
            if (!is_column && (node.eNodeType != SNT_CONSTANT || node.is_null != 0 ||
                               !(is_text || SWQ_IS_INTEGER(node.field_type)))) {
                columns.clear();
                return;
            }
            columns.push_back(is_column ? &rows.column(node) : nullptr);
            constants.push_back(is_column ? ""
                                : is_text ? node.string_value
                                          : std::to_string(node.int_value));
        }
    }

    [[nodiscard]] bool is_equality() const {
        return operation == SWQ_EQ || operation == SWQ_NE || operation == SWQ_IN;
    }
    [[nodiscard]] bool is_order() const {
        return operation == SWQ_GE || operation == SWQ_LE || operation == SWQ_GT ||
               operation == SWQ_LT || operation == SWQ_BETWEEN;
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

    swq_op operation;
    std::vector<const Table::Entry*> columns;  ///< null for a constant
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
std::optional<std::vector<Side>> read_dates(const Comparison& comparison, const SqlRows& rows) {
    const bool is_iso = comparison.has_only(is_iso_time);
    const bool by_number = !comparison.constant_failing(is_number);
    if (!is_iso && !comparison.has_only([&](const Table::Entry& entry) {
            return is_iso_time(entry) || holds_dates(entry.name, entry.column, !by_number);
        }))
        return std::nullopt;
    // Such as date <> 'unknown'.
    if (const auto other = comparison.constant_failing(is_date);
        other && comparison.is_equality() && (!is_iso || other->empty()))
        return std::nullopt;
    std::vector<Side> sides(comparison.columns.size());
    DayOrder order = rows.time_style.order;
    for (std::size_t at = 0; at < sides.size(); ++at) {
        if (const Table::Entry* entry = comparison.columns[at]) {
            DateColumn dates =
                read_date_column(entry->name, entry->column, rows.time_style, rows.warn);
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
std::optional<std::vector<Side>> read_times_of_day(const Comparison& comparison) {
    const std::optional<std::string> other = comparison.constant_failing(is_clock);
    const bool names_clock = !other && comparison.constant_failing(is_number);
    if (!comparison.has_only(
            [&](const Table::Entry& entry) { return holds_clocks(entry.column, names_clock); }) ||
        (other && comparison.is_equality()))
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
Truth compare(Moment time, swq_op operation, Moment bound) {
    const auto [first, last] = seconds_of(time);
    const auto [from, to] = seconds_of(bound);
    const Truth at_least = first >= from ? Truth::yes : last < from ? Truth::no : Truth::unknown;
    const Truth at_most = last <= to ? Truth::yes : first > to ? Truth::no : Truth::unknown;
    if (operation == SWQ_GE) return at_least;
    if (operation == SWQ_LE) return at_most;
    if (operation == SWQ_LT) return negated(at_least);
    if (operation == SWQ_GT) return negated(at_most);
    return operation == SWQ_NE ? negated(std::min(at_least, at_most)) : std::min(at_least, at_most);
}

swq_op mirrored(swq_op operation) {
    if (operation == SWQ_GE || operation == SWQ_LE) return operation == SWQ_GE ? SWQ_LE : SWQ_GE;
    if (operation == SWQ_GT || operation == SWQ_LT) return operation == SWQ_GT ? SWQ_LT : SWQ_GT;
    return operation;
}

/// The first operand against one of the others.
Truths compare_sides(const Comparison& comparison, const std::vector<Side>& sides,
                     std::size_t other, const SqlRows& rows) {
    const swq_op operation = comparison.operation != SWQ_BETWEEN ? comparison.operation
                             : other == 1                        ? SWQ_GE
                                                                 : SWQ_LE;
    Truths truths(rows.count, Truth::unknown);
    std::size_t hourless = 0;
    for (std::size_t row = 0; row < rows.count; ++row) {
        std::optional<Moment> time = sides[0][std::min(row, sides[0].size() - 1)];
        std::optional<Moment> bound = sides[other][std::min(row, sides[other].size() - 1)];
        if (!time || !bound) continue;
        // Of two columns, the coarser is the bound.
        const bool is_mirrored =
            comparison.columns[0] == nullptr ||
            (comparison.columns[other] != nullptr && time->precision() > bound->precision());
        if (is_mirrored) time.swap(bound);
        truths[row] = compare(*time, is_mirrored ? mirrored(operation) : operation, *bound);
        if (truths[row] != Truth::unknown) continue;
        if (time->months > 0)
            throw DataError("the time {} is too coarse to be compared with {}; use whole {}",
                            moment_text(*time), moment_text(*bound),
                            time->months == 1 ? "months" : "years");
        ++hourless;
    }
    if (hourless > 0)
        rows.warn(
            fmt::format("{} with no time of day could not be compared", count_of(hourless, "row")));
    return truths;
}

}  // namespace

std::optional<Truths> compare_times(const swq_expr_node& predicate, const SqlRows& rows) {
    const Comparison comparison(predicate, rows);
    std::optional<std::vector<Side>> sides = read_dates(comparison, rows);
    if (!sides) sides = read_times_of_day(comparison);
    if (!sides) return std::nullopt;
    Truths truths = compare_sides(comparison, *sides, 1, rows);
    for (std::size_t other = 2; other < sides->size(); ++other) {
        const Truths next = compare_sides(comparison, *sides, other, rows);
        for (std::size_t row = 0; row < rows.count; ++row)
            truths[row] = comparison.operation == SWQ_IN ? std::max(truths[row], next[row])
                                                         : std::min(truths[row], next[row]);
    }
    return truths;
}

}  // namespace lnet::gis
