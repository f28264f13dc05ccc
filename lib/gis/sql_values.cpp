#include <gdal_version.h>
#include <ogr_swq.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>
#include <span>
#include <utility>

#include "base/folding.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "gis/session.hpp"
#include "gis/sql_predicate.hpp"

namespace lnet::gis {
namespace {

using Node = std::unique_ptr<swq_expr_node>;

bool is_operation(const swq_expr_node& node) { return node.eNodeType == SNT_OPERATION; }

/// A column that the predicate mentions.
struct Operand {
    Operand(const Table::Entry& entry, NumberStyle style)
        : name(entry.name), cells(&entry.column), numbers(read_numbers(entry.column, style)) {
        std::size_t readable = 0;
        bool is_exact = true;
        for (std::size_t row = 0; row < numbers.size(); ++row) {
            if (std::isfinite(numbers[row])) {
                ++readable;
                const bool is_short = std::abs(numbers[row]) < 1e15;
                is_exact = is_exact && (is_short || cells->is_numeric());
                is_whole = is_whole && is_short && numbers[row] == std::floor(numbers[row]);
            } else if (!is_null_word(cells->as_text(row))) {
                ++unreadable;
            }
        }
        can_be_numeric = is_exact && (readable > 0 || unreadable == 0);
        as_numbers = can_be_numeric && unreadable == 0;
    }

    [[nodiscard]] swq_field_type type() const {
        return !as_numbers ? SWQ_STRING : is_whole ? SWQ_INTEGER64 : SWQ_FLOAT;
    }
    [[nodiscard]] bool is_null(std::size_t row) const {
        return as_numbers ? std::isnan(numbers[row]) : cells->is_null(row);
    }

    std::string name;
    const Column* cells;
    std::vector<double> numbers;
    std::size_t unreadable = 0;  ///< cells that are neither numbers nor null
    bool is_whole = true;
    bool can_be_numeric = false;
    bool as_numbers = false;
};

/// Also gives each column's node the name that the table spells.
std::vector<Operand> operands_of(swq_expr_node& predicate, const SqlRows& rows) {
    std::vector<Operand> operands;
    for (swq_expr_node* node : nodes_under(predicate, is_operation)) {
        if (node->eNodeType != SNT_COLUMN) continue;
        const Table::Entry& entry = rows.column(*node);
        CPLFree(std::exchange(node->table_name, nullptr));
        CPLFree(std::exchange(node->string_value, CPLStrdup(entry.name.c_str())));
        if (std::none_of(operands.begin(), operands.end(),
                         [&](const Operand& seen) { return seen.name == entry.name; }))
            operands.emplace_back(entry, rows.number_style);
    }
    return operands;
}

/// A copy with its types settled, or nothing if they do not agree.
Node typed(swq_expr_node& predicate, std::vector<Operand>& operands) {
    std::vector<char*> names(operands.size());
    std::vector<swq_field_type> types(operands.size());
    for (std::size_t at = 0; at < operands.size(); ++at) {
        names[at] = operands[at].name.data();
        types[at] = operands[at].type();
    }
    swq_field_list fields{};
    fields.count = static_cast<int>(operands.size());
    fields.names = names.data();
    fields.types = types.data();
    Node copy(predicate.Clone());
    const swq_field_type type = copy->Check(&fields, FALSE, FALSE, nullptr);
    return type == SWQ_BOOLEAN || SWQ_IS_INTEGER(type) ? std::move(copy) : nullptr;
}

/// Tries the columns as numbers and as text, until the predicate makes sense.
Node settle_types(swq_expr_node& predicate, std::vector<Operand>& operands, const SqlRows& rows) {
    std::vector<Operand*> flexible;
    for (Operand& operand : operands) {
        if (operand.can_be_numeric && flexible.size() < 10) flexible.push_back(&operand);
    }
    std::string first_failure;
    // A Gray code: each attempt changes the reading of one column.
    for (unsigned attempt = 0; attempt < 1U << flexible.size(); ++attempt) {
        if (attempt > 0) {
            bool& reading =
                flexible[static_cast<std::size_t>(std::countr_zero(attempt))]->as_numbers;
            reading = !reading;
        }
        const ErrorTrap trap;
        if (Node node = typed(predicate, operands)) return node;
        if (attempt == 0) first_failure = trap.failure();
    }
    rows.refuse(first_failure);
}

/// Whether it asks only if texts are equal. If so, its constants become keys, as its cells must.
bool fold_constants(swq_expr_node& predicate) {
    const std::span operands(predicate.papoSubExpr,
                             static_cast<std::size_t>(predicate.nSubExprCount));
    const swq_op operation = predicate.nOperation;
    const auto is_text = [](const swq_expr_node* node) {
        return !is_operation(*node) && node->field_type == SWQ_STRING &&
               node->string_value != nullptr;
    };
    if ((operation != SWQ_EQ && operation != SWQ_NE && operation != SWQ_IN) ||
        !std::all_of(operands.begin(), operands.end(), is_text))
        return false;
    for (swq_expr_node* node : operands) {
        if (node->eNodeType == SNT_CONSTANT)
            CPLFree(std::exchange(node->string_value,
                                  CPLStrdup(level_key(node->string_value).c_str())));
    }
    return true;
}

struct Cursor {
    const std::vector<Operand>& operands;
    bool folds = false;
    std::size_t row = 0;
};

swq_expr_node* fetch(swq_expr_node* column, void* record) {
    const auto& [operands, folds, row] = *static_cast<const Cursor*>(record);
    const Operand& operand = operands[static_cast<std::size_t>(column->field_index)];
    Node value;
    if (operand.as_numbers) {
        const double number = operand.is_null(row) ? 0.0 : operand.numbers[row];
        value = operand.is_whole ? std::make_unique<swq_expr_node>(static_cast<GIntBig>(number))
                                 : std::make_unique<swq_expr_node>(number);
    } else {
        const std::string text = operand.cells->as_text(row);
        value = std::make_unique<swq_expr_node>((folds ? level_key(text) : text).c_str());
    }
    value->is_null = operand.is_null(row) ? TRUE : FALSE;
    return value.release();
}

Node value_at(swq_expr_node& predicate, Cursor& cursor) {
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
    return Node(predicate.Evaluate(fetch, &cursor, swq_evaluation_context{true}));
#else
    return Node(predicate.Evaluate(fetch, &cursor));
#endif
}

}  // namespace

Truths compare_values(swq_expr_node& predicate, const SqlRows& rows) {
    std::vector<Operand> operands = operands_of(predicate, rows);
    const Node node = settle_types(predicate, operands, rows);
    for (const Operand& operand : operands) {
        if (!operand.as_numbers || operand.unreadable == 0) continue;
        rows.warn(fmt::format(
            "{} in {} not a number, and taken as null", count_of(operand.unreadable, "value"),
            in_quotes(operand.name) + (operand.unreadable == 1 ? " is" : " are")));
    }
    const std::vector<swq_expr_node*> parts = nodes_under(*node, is_operation);
    const bool names_null = std::any_of(
        parts.begin(), parts.end(), [](const swq_expr_node* part) { return part->is_null != 0; });
    const ErrorTrap trap;
    Truths truths(rows.count, Truth::no);
    for (Cursor cursor{operands, fold_constants(*node)}; cursor.row < rows.count; ++cursor.row) {
        const Node value = value_at(*node, cursor);
        if (!value) rows.refuse(trap.failure());
        const auto is_null = [&](const Operand& operand) { return operand.is_null(cursor.row); };
        if (value->int_value != 0 && value->is_null == 0) {
            truths[cursor.row] = Truth::yes;
        } else if (node->nOperation != SWQ_ISNULL &&
                   (names_null || std::any_of(operands.begin(), operands.end(), is_null))) {
            truths[cursor.row] = Truth::unknown;
        }
    }
    return truths;
}

}  // namespace lnet::gis
