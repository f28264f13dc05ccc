#include "conditions/sql_filter.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/folding.hpp"
#include "base/text.hpp"
#include "conditions/sql_predicate.hpp"
#include "ingest/names.hpp"

namespace lnet::sql {
namespace {

constexpr double most_combinations = 1e7;

/// Part of a condition, for SQLite.
struct Clause {
    std::string sql;
    std::set<std::size_t> details;  ///< those whose rows it reads
};

/// For each row of the table: 1 if the expression holds for any combination of its detail rows,
/// else null if it is unknown for any, else 0. Having no detail rows is having one of nulls.
std::vector<Value> evaluate(const Clause& expression, Scope& scope) {
    const std::function<Value()> compute = scope.engine.compile(expression.sql);
    std::vector<Value> truths(scope.lacks_hour.size(), 0.0);
    for (scope.row = 0; scope.row < truths.size(); ++scope.row) {
        const auto range = [&](std::size_t detail) {
            const DetailRows::Range own = scope.details[detail].ranges[scope.row];
            return own.count == 0 ? DetailRows::Range{no_row, 1} : own;
        };
        double combinations = 1.0;
        for (const std::size_t detail : expression.details)
            combinations *= static_cast<double>(range(detail).count);
        if (combinations > most_combinations)
            throw DataError(
                "one accident has over ten million combinations of the rows that it compares; put "
                "the part about each table in ANY(...)");
        Value& truth = truths[scope.row];
        for (auto left = static_cast<std::size_t>(combinations); left > 0 && truth != Value(1.0);) {
            std::size_t digits = --left;
            for (const std::size_t detail : expression.details) {
                const auto [first, count] = range(detail);
                scope.detail_rows[detail] = first + digits % count;
                digits /= count;
            }
            if (const Value value = compute(); value != Value(0.0))
                truth = std::holds_alternative<double>(value) ? Value(1.0) : value;
        }
    }
    return truths;
}

/// The expression, settled for each row of the table apart from the rest of the condition.
Clause for_any_row(Clause expression, Scope& scope) {
    if (expression.details.empty()) return expression;
    return {scope.engine.variable(
                [&scope, truths = evaluate(expression, scope)] { return truths[scope.row]; }),
            {}};
}

/// Takes the tokens up to the next AND, OR or closing bracket of the logic.
Predicate take_predicate(std::span<const Token>& rest) {
    if (rest.empty() || rest.front().is({"and", "or", ")"}))
        throw SyntaxError("a comparison is missing");
    const std::size_t depth = rest.front().depth;
    Predicate predicate;
    bool awaits_and = false, is_one_comparison = true;
    std::size_t end = 0;
    for (; end < rest.size() && rest[end].depth >= depth; ++end) {
        const Token& token = rest[end];
        if (token.depth == depth && token.is({"and", "or"})) {
            if (!std::exchange(awaits_and, false) || token.is({"or"})) break;
        } else if (token.is({"not"})) {
            predicate.is_negated = true;
            is_one_comparison =
                is_one_comparison && (predicate.operation.empty() || predicate.operation == "is");
        } else if (token.is({"=", "<>", "<", "<=", ">", ">=", "in", "between", "like", "ilike",
                             "is", "and", "or"})) {
            is_one_comparison =
                is_one_comparison && token.depth == depth && predicate.operation.empty();
            predicate.operation = token.text;
            awaits_and = token.is({"between"});
        }
    }
    predicate.tokens = rest.first(end);
    rest = rest.subspan(end);
    // SQL would accept 1 < harm < 5, and harm = 1 OR 5, but neither as it is meant.
    if (!is_one_comparison)
        throw SyntaxError("{} is not one comparison; join several with AND", predicate.quoted());
    if (predicate.operation.empty() && (end > 1 || predicate.tokens[0].kind != Token::Kind::column))
        throw SyntaxError("{} is not a comparison", predicate.quoted());
    return predicate;
}

/// Whether the tokens start with a bracket of the logic, and not of arithmetic.
bool starts_group(std::span<const Token> rest) {
    if (rest.empty() || !rest.front().is({"("})) return false;
    const auto after = 1 + std::find_if(rest.begin() + 1, rest.end(), [&](const Token& token) {
                           return token.depth == rest.front().depth;
                       });
    return after == rest.end() || after->is({"and", "or", ")"});
}

/// The condition, or a bracket in it, as far as it is read.
struct Group {
    bool is_any = false;
    Clause expression = {};
    std::size_t negations = 0;                   ///< of the operand to come
    std::set<const Table::Entry*> matched = {};  ///< with = or LIKE, since the last OR

    void add(Clause operand, Scope& scope) {
        if (negations > 0) operand = for_any_row(std::move(operand), scope);
        expression.sql +=
            (std::exchange(negations, 0) % 2 == 1 ? "NOT (" : "(") + operand.sql + ")";
        expression.details.merge(operand.details);
    }

    void add(const Predicate& predicate, Scope& scope) {
        check_syntax(predicate, scope.engine);
        std::optional<std::string> times = compare_times(predicate, scope);
        Clause operand{times ? std::move(*times) : compare_values(predicate, scope), {}};
        for (const Token& token : predicate.tokens) {
            if (token.kind != Token::Kind::column) continue;
            if (const auto detail = scope.field(token.text).detail) operand.details.insert(*detail);
        }
        // role = 'cyclist' AND role = 'driver' can only be about two people.
        const std::span<const Token> tokens = predicate.tokens;
        if (negations == 0 && tokens.size() == 3 && tokens[0].kind == Token::Kind::column &&
            tokens[1].is({"=", "like", "ilike"}) &&
            !matched.insert(scope.field(tokens[0].text).entry).second)
            operand = for_any_row(std::move(operand), scope);
        add(std::move(operand), scope);
    }
};

Clause translate(std::span<const Token> rest, Scope& scope) {
    const auto take = [&](std::string_view text) {
        const bool is_next = !rest.empty() && rest.front().is({text});
        if (is_next) rest = rest.subspan(1);
        return is_next;
    };
    std::vector<Group> groups(1);
    while (true) {
        while (take("not")) ++groups.back().negations;
        const bool is_any = !rest.empty() && rest.front().kind == Token::Kind::function &&
                            rest.front().text == "any" && starts_group(rest.subspan(1));
        if (is_any || starts_group(rest)) {
            rest = rest.subspan(is_any ? 2 : 1);
            groups.push_back({is_any});
            continue;
        }
        groups.back().add(take_predicate(rest), scope);
        while (take(")")) {
            Group closed = std::move(groups.back());
            groups.pop_back();
            if (closed.is_any) closed.expression = for_any_row(closed.expression, scope);
            groups.back().add(std::move(closed.expression), scope);
        }
        if (rest.empty()) return std::move(groups.back().expression);
        if (rest.front().is({"or"})) groups.back().matched.clear();
        groups.back().expression.sql += " " + rest.front().text + " ";
        rest = rest.subspan(1);
    }
}

/// If a column is filled in most of the events of other years, as when one yearly file lacks it.
void warn_of_blank_years(const Table::Entry& entry, const Column& times, const Warn& warn) {
    struct Tally {
        std::size_t events = 0, filled = 0;
    };
    std::map<std::string_view, Tally> years;
    for (std::size_t row = 0; row < times.size(); ++row) {
        if (times.is_null(row)) continue;
        Tally& year = years[times.text(row).substr(0, 4)];
        ++year.events;
        year.filled += entry.column.is_null(row) ? 0U : 1U;
    }
    std::vector<std::string> blank;
    Tally others;
    for (const auto& [year, tally] : years) {
        if (tally.filled > 0) {
            others = {others.events + tally.events, others.filled + tally.filled};
        } else if (tally.events >= 10) {
            blank.emplace_back(year);
        }
    }
    if (!blank.empty() && 2 * others.filled > others.events)
        warn(fmt::format(
            "{} is null in all of {}; if it has another heading there, build with --alias",
            in_quotes(entry.name), list_names(blank)));
}

}  // namespace

ColumnRef Scope::field(const std::string& name) const {
    const auto find = [](const Table& where, const auto& is_wanted) {
        const auto found = std::find_if(where.entries().begin(), where.entries().end(), is_wanted);
        return found == where.entries().end() ? nullptr : &*found;
    };
    const Table::Entry* own = find(table, [&](const auto& entry) { return entry.name == name; });
    if (own == nullptr)
        own = find(table,
                   [&](const auto& entry) { return level_key(entry.name) == level_key(name); });
    if (own == nullptr) throw SyntaxError("there is no column {}", in_quotes(name));
    for (std::size_t at = 0; at < details.size(); ++at) {
        if (const Table::Entry* const detailed = find(
                *details[at].table, [&](const auto& entry) { return entry.name == own->name; }))
            return {detailed, at, &detail_rows[at]};
    }
    return {own, std::nullopt, &row};
}

bool Predicate::is_equality() const { return is_one_of(operation, {"=", "<>", "in"}); }

bool Predicate::is_order() const { return is_one_of(operation, {"<", "<=", ">", ">=", "between"}); }

std::string Predicate::quoted() const {
    return in_quotes({tokens.front().written.begin(), tokens.back().written.end()});
}

}  // namespace lnet::sql

namespace lnet {

std::vector<bool> rows_where(const Table& table, std::size_t rows, const std::string& condition,
                             NumberStyle style, const std::string& flag, const Warn& warn,
                             const TimeStyle& time_style, const std::vector<DetailRows>& details) {
    std::set<std::string> said;
    const Warn warn_once = [&](const std::string& warning) {
        if (said.insert(warning).second) warn(flag + ": " + warning);
    };
    try {
        const std::vector<sql::Token> tokens = sql::tokenize(condition);
        sql::Scope scope{table, details, style, time_style, warn_once};
        scope.lacks_hour.resize(rows);
        const std::vector<sql::Value> truths = sql::evaluate(sql::translate(tokens, scope), scope);
        const Column* const times = table.find("time");
        for (const sql::Token& token : tokens) {
            if (token.kind != sql::Token::Kind::column || times == nullptr || times->is_numeric())
                continue;
            if (const sql::ColumnRef field = scope.field(token.text); !field.detail)
                sql::warn_of_blank_years(*field.entry, *times, warn_once);
        }
        std::vector<bool> passes(rows);
        std::size_t hourless = 0;
        for (std::size_t row = 0; row < rows; ++row) {
            passes[row] = truths[row] == sql::Value(1.0);
            hourless += scope.lacks_hour[row] && !passes[row] ? 1U : 0U;
        }
        if (hourless > 0)
            warn_once(count_of(hourless, "row") + " with no time of day could not be compared");
        return passes;
    } catch (const sql::SyntaxError& error) {
        throw DataError(
            "{}: {}\nText and dates go in 'single quotes', and names with spaces in \"double "
            "quotes\". The columns are: {}",
            flag, error.what(), list_names(table.names()));
    } catch (const DataError& error) {
        throw DataError("{}: {}", flag, error.what());
    }
}

std::vector<bool> events_where(const Table& events, const std::string& sql, const std::string& flag,
                               const Warn& warn, const std::vector<DetailRows>& details) {
    return rows_where(events, events.rows(), sql, {}, flag, warn, {}, details);
}

ConditionTerms terms_in(const std::string& condition) {
    ConditionTerms terms;
    for (const sql::Token& token : sql::tokenize(condition)) {
        const bool is_column = token.kind == sql::Token::Kind::column;
        std::vector<std::string>& list = is_column ? terms.columns : terms.texts;
        if ((is_column || token.kind == sql::Token::Kind::text) &&
            std::ranges::count(list, token.text) == 0)
            list.push_back(token.text);
    }
    return terms;
}

}  // namespace lnet
