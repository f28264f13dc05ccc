#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "conditions/sql_predicate.hpp"

namespace lnet::sql {
namespace {

enum class Type : std::uint8_t { number, text };

struct Function {
    std::string_view name;
    Type result, first_argument, other_arguments;
    std::string_view opening, separator = ",", closing = ")";

    [[nodiscard]] bool is_cast() const { return opening == "CAST("; }
};

constexpr Function cast_to(std::string_view name, Type type, std::string_view closing) {
    return {name, type, type, type, "CAST(", ",", closing};
}

constexpr std::array functions{
    Function{"abs", Type::number, Type::number, Type::number, "abs("},
    Function{"round", Type::number, Type::number, Type::number, "round("},
    Function{"coalesce", Type::number, Type::number, Type::number, "coalesce("},
    Function{"length", Type::number, Type::text, Type::text, "length("},
    Function{"substr", Type::text, Type::text, Type::number, "substr("},
    Function{"concat", Type::text, Type::text, Type::text, "(", "||"},
    cast_to("integer", Type::number, "AS INTEGER)"),
    cast_to("smallint", Type::number, "AS INTEGER)"),
    cast_to("bigint", Type::number, "AS INTEGER)"),
    cast_to("float", Type::number, "AS REAL)"),
    cast_to("real", Type::number, "AS REAL)"),
    cast_to("numeric", Type::number, "AS REAL)"),
    cast_to("character", Type::text, "AS TEXT)"),
    cast_to("text", Type::text, "AS TEXT)")};

const Function& function_of(const Token& token) {
    for (const Function& function : functions) {
        if (function.name == token.text) return function;
    }
    throw SyntaxError(
        "there is no function or type {}; the functions are ABS, ROUND, COALESCE, LENGTH, SUBSTR, "
        "CONCAT, and CAST to integer, float, character or date",
        in_quotes(token.text));
}

/// A token, and the innermost call that it is part of.
struct Argument {
    const Token* token;
    const Function* call;
    std::optional<Type> wanted;  ///< by that call
    std::string sql;             ///< empty for columns and constants
};

std::vector<Argument> terms_of(const Predicate& predicate) {
    struct Call {
        const Function* function;
        std::size_t depth;
        std::optional<Type> wanted;
    };
    std::vector<Call> calls{{nullptr, no_row, {}}};
    std::vector<Argument> terms;
    for (const Token& token : predicate.tokens) {
        Call& call = calls.back();
        Argument& term = terms.emplace_back(Argument{&token, call.function, call.wanted, {}});
        if (token.kind == Token::Kind::function) {
            const Function& function = function_of(token);
            term.sql = " ";
            calls.push_back({&function, token.depth, function.first_argument});
        } else if (call.function != nullptr && token.depth == call.depth) {
            term.sql = token.is({"("}) ? call.function->opening : call.function->closing;
            if (token.is({")"})) calls.pop_back();
        } else if (call.function != nullptr && token.is({","})) {
            term.sql = call.function->separator;
            call.wanted = call.function->other_arguments;
        } else if (token.kind == Token::Kind::syntax) {
            // SQLite would drop the fraction of one whole number over another.
            term.sql = token.is({"/"}) ? "* 1.0 /" : token.is({"ilike"}) ? "REGEXP" : token.text;
        }
    }
    return terms;
}

/// The type that a token has, or calls for, wherever it stands.
std::optional<Type> own_type(const Token& token) {
    if (token.kind == Token::Kind::function) return function_of(token).result;
    if (token.kind == Token::Kind::number || token.is({"+", "-", "*", "/", "%"}))
        return Type::number;
    return std::nullopt;
}

/// A column read as numbers.
struct Numbers {
    Numbers(const ColumnRef& field, const Scope& scope) {
        const Column& cells = field.entry->column;
        values = read_numbers(cells, field.detail ? NumberStyle{} : scope.number_style);
        for (std::size_t row = 0; row < values.size(); ++row) {
            if (std::isfinite(values[row])) {
                ++readable;
                is_exact = is_exact && (cells.is_numeric() || std::abs(values[row]) < 1e15);
                is_whole = is_whole && values[row] == std::floor(values[row]);
            } else if (!is_null_word(cells.as_text(row))) {
                ++unreadable;
            }
        }
    }

    [[nodiscard]] bool is_possible() const { return is_exact && (readable > 0 || unreadable == 0); }
    [[nodiscard]] bool is_complete() const { return is_exact && unreadable == 0; }

    std::vector<double> values;
    std::size_t readable = 0;
    std::size_t unreadable = 0;  ///< cells that are neither numbers nor null
    bool is_exact = true;
    bool is_whole = true;
};

/// Whether the predicate compares numbers or texts.
Type compared_type(const Predicate& predicate, const std::vector<Argument>& terms,
                   const Scope& scope) {
    if (predicate.operation.ends_with("like")) return Type::text;
    if (predicate.operation.empty()) return Type::number;
    std::vector<ColumnRef> fields;
    bool has_text = false, texts_are_numbers = true;
    for (const Argument& term : terms) {
        const Token& token = *term.token;
        if (term.call != nullptr) continue;
        if (const std::optional<Type> type = own_type(token)) return *type;
        if (token.kind == Token::Kind::column) fields.push_back(scope.field(token.text));
        if (token.kind != Token::Kind::text) continue;
        has_text = true;
        texts_are_numbers = texts_are_numbers && parse_number(token.text);
    }
    if (!texts_are_numbers && !predicate.is_order()) return Type::text;
    bool all_complete = texts_are_numbers, all_possible = true;
    bool any_number = has_text && texts_are_numbers;
    for (const ColumnRef& field : fields) {
        const Numbers numbers(field, scope);
        all_complete = all_complete && numbers.is_complete();
        all_possible = all_possible && numbers.is_possible();
        any_number = any_number || (numbers.is_complete() && numbers.readable > 0);
    }
    // As texts, 9 would come after 10.
    return all_complete || (predicate.is_order() && all_possible && any_number) ? Type::number
                                                                                : Type::text;
}

std::string as_text(const Token& token, Scope& scope) {
    if (token.kind != Token::Kind::column) return scope.engine.constant(token.text);
    return scope.engine.variable(
        [field = scope.field(token.text), spelt = std::string()]() mutable -> Value {
            const Column& cells = field.entry->column;
            if (*field.row == no_row || cells.is_null(*field.row)) return {};
            if (!cells.is_numeric()) return cells.text(*field.row);
            spelt = cells.as_text(*field.row);
            return spelt;
        });
}

std::string as_number(const Token& token, const Predicate& predicate, Scope& scope) {
    const auto check_whole = [&](bool is_whole) {
        // SQLite would drop the fractions.
        if (!is_whole && std::any_of(predicate.tokens.begin(), predicate.tokens.end(),
                                     [](const Token& other) { return other.is({"%"}); }))
            throw SyntaxError("in {}, % needs whole numbers", predicate.quoted());
    };
    if (token.kind != Token::Kind::column) {
        const std::optional<double> number = parse_number(trim(token.text));
        if (!number)
            throw SyntaxError("in {}, {} is not a number", predicate.quoted(),
                              in_quotes(token.text));
        check_whole(*number == std::floor(*number));
        return scope.engine.constant(*number);
    }
    const ColumnRef field = scope.field(token.text);
    Numbers numbers(field, scope);
    const std::string name = in_quotes(field.entry->name);
    if (!numbers.is_possible())
        throw SyntaxError("{} needs numbers, but the column {} holds text", predicate.quoted(),
                          name);
    check_whole(numbers.is_whole);
    if (numbers.unreadable > 0)
        scope.warn(fmt::format("{} in {} {} not a number, and taken as null",
                               count_of(numbers.unreadable, "value"), name,
                               numbers.unreadable == 1 ? "is" : "are"));
    return scope.engine.variable([field, values = std::move(numbers.values)]() -> Value {
        if (*field.row == no_row || std::isnan(values[*field.row])) return {};
        return values[*field.row];
    });
}

}  // namespace

void check_syntax(const Predicate& predicate, Engine& engine) {
    std::string outline;
    for (const Argument& term : terms_of(predicate))
        outline += (term.sql.empty() ? "0" : term.sql) + " ";
    if (!engine.is_valid(outline)) throw SyntaxError("{} cannot be read", predicate.quoted());
}

std::string compare_values(const Predicate& predicate, Scope& scope) {
    const std::vector<Argument> terms = terms_of(predicate);
    const Type compared = compared_type(predicate, terms, scope);
    std::string sql;
    for (const Argument& term : terms) {
        const Type wanted = term.wanted.value_or(compared);
        const bool is_cast = term.call != nullptr && term.call->is_cast() &&
                             term.token->kind == Token::Kind::function;
        if (own_type(*term.token).value_or(wanted) != wanted && !is_cast)
            throw SyntaxError("{} mixes text and numbers; use CAST", predicate.quoted());
        sql += !term.sql.empty()      ? term.sql
               : wanted == Type::text ? as_text(*term.token, scope) + " COLLATE level"
                                      : as_number(*term.token, predicate, scope);
        sql += ' ';
    }
    return sql;
}

}  // namespace lnet::sql
