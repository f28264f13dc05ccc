#include "gis/sql_filter.hpp"

#include <ogr_swq.h>

#include <algorithm>
#include <memory>
#include <set>
#include <utility>

#include "base/folding.hpp"
#include "base/text.hpp"
#include "gis/session.hpp"
#include "gis/sql_predicate.hpp"

namespace lnet::gis {
namespace {

bool is_logical(const swq_expr_node& node) {
    return node.eNodeType == SNT_OPERATION &&
           (node.nOperation == SWQ_AND || node.nOperation == SWQ_OR || node.nOperation == SWQ_NOT);
}

/// GDAL gives a tree whose types are not yet settled only as part of a whole statement.
std::unique_ptr<swq_expr_node> parse(const std::string& condition, const SqlRows& rows) {
    const ErrorTrap trap;
    // This checks the syntax alone, in words that quote only what the user wrote.
    swq_expr_node* root = nullptr;
    swq_expr_compile(condition.c_str(), 0, nullptr, nullptr, FALSE, nullptr, &root);
    if (root != nullptr) return std::unique_ptr<swq_expr_node>(root);
    swq_select statement;
    if (!trap.failure().empty() ||
        statement.preparse(("SELECT * FROM t WHERE " + condition).c_str()) != CE_None)
        rows.refuse(trap.failure());
    return std::unique_ptr<swq_expr_node>(std::exchange(statement.where_expr, nullptr));
}

/// The logic is done here because, before 3.10, GDAL takes the negation of unknown for true.
Truths evaluate(swq_expr_node& root, const SqlRows& rows) {
    std::vector<swq_expr_node*> nodes = nodes_under(root, is_logical);
    std::reverse(nodes.begin(), nodes.end());
    std::vector<Truths> stack;
    for (swq_expr_node* node : nodes) {
        if (!is_logical(*node)) {
            std::optional<Truths> truths = compare_times(*node, rows);
            stack.push_back(truths ? std::move(*truths) : compare_values(*node, rows));
        } else if (node->nOperation == SWQ_NOT) {
            std::transform(stack.back().begin(), stack.back().end(), stack.back().begin(), negated);
        } else {
            for (int operand = 1; operand < node->nSubExprCount; ++operand) {
                const Truths right = std::move(stack.back());
                stack.pop_back();
                for (std::size_t row = 0; row < rows.count; ++row) {
                    Truth& left = stack.back()[row];
                    left = node->nOperation == SWQ_AND ? std::min(left, right[row])
                                                       : std::max(left, right[row]);
                }
            }
        }
    }
    return std::move(stack.back());
}

}  // namespace

const Table::Entry& SqlRows::column(const swq_expr_node& node) const {
    const std::string name =
        (node.table_name == nullptr ? "" : std::string(node.table_name) + ".") + node.string_value;
    for (const Table::Entry& entry : table.entries()) {
        if (entry.name == name) return entry;
    }
    for (const Table::Entry& entry : table.entries()) {
        if (level_key(entry.name) == level_key(name)) return entry;
    }
    refuse("there is no column " + in_quotes(name));
}

void SqlRows::refuse(const std::string& fault) const {
    throw DataError(
        "{}\nText and dates go in 'single quotes', and names with spaces in \"double quotes\". The "
        "columns are: {}",
        fault.empty() ? "it is not a condition" : trim(fault), list_names(table.names()));
}

std::vector<swq_expr_node*> nodes_under(swq_expr_node& root,
                                        bool (*is_opened)(const swq_expr_node&)) {
    std::vector<swq_expr_node*> nodes, waiting{&root};
    while (!waiting.empty()) {
        swq_expr_node* node = nodes.emplace_back(waiting.back());
        waiting.pop_back();
        if (is_opened(*node))
            waiting.insert(waiting.end(), node->papoSubExpr,
                           node->papoSubExpr + node->nSubExprCount);
    }
    return nodes;
}

std::vector<bool> rows_where(const Table& table, std::size_t rows, const std::string& condition,
                             NumberStyle style, const std::string& flag, const Warn& warn,
                             const TimeStyle& time_style) {
    std::set<std::string> said;
    const SqlRows asked{table, rows, style, time_style, [&](const std::string& warning) {
                            if (said.insert(warning).second) warn(flag + ": " + warning);
                        }};
    try {
        const Truths truths = evaluate(*parse(condition, asked), asked);
        std::vector<bool> passes(rows);
        for (std::size_t row = 0; row < rows; ++row) passes[row] = truths[row] == Truth::yes;
        return passes;
    } catch (const DataError& error) {
        throw DataError("{}: {}", flag, error.what());
    }
}

std::vector<bool> events_where(const Table& events, const std::string& sql, const std::string& flag,
                               const Warn& warn) {
    return rows_where(events, events.rows(), sql, {}, flag, warn);
}

}  // namespace lnet::gis
