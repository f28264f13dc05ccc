#include "conditions/sql_tokens.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "conditions/sql_predicate.hpp"
#include "ingest/names.hpp"

namespace lnet::sql {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

constexpr std::size_t deepest_bracket = 40;

/// As written, and as meant. Spaces mean nothing.
constexpr auto signs = std::to_array<Spelling>(
    {{"<=", "<="}, {">=", ">="}, {"<>", "<>"},   {"!=", "<>"},   {"==", "="},    {"=", "="},
     {"<", "<"},   {">", ">"},   {"+", "+"},     {"-", "-"},     {"*", "*"},     {"/", "/"},
     {"%", "%"},   {"(", "("},   {")", ")"},     {",", ","},     {"≤", "<="},    {"≥", ">="},
     {"≠", "<>"},  {"−", "-"},   {"×", "*"},     {"÷", "/"},     {" ", ""},      {"\t", ""},
     {"\n", ""},   {"\r", ""},   {"\u00A0", ""}, {"\u2009", ""}, {"\u202F", ""}, {"\u3000", ""}});

/// Opening and closing. The first two enclose text, and the others a column's name.
constexpr auto quotes = std::to_array<Spelling>({{"'", "'"}, {"‘", "’"}, {"\"", "\""}, {"“", "”"}});

template <std::size_t Size>
const Spelling* spelling_at(std::string_view rest, const std::array<Spelling, Size>& spellings) {
    for (const Spelling& spelling : spellings) {
        if (rest.starts_with(spelling.first)) return &spelling;
    }
    return nullptr;
}

Token take_quoted(std::string_view& rest, const Spelling& quote) {
    const std::string_view whole = rest;
    const std::string_view closing = quote.second;
    Token token{&quote < &quotes[2] ? Token::Kind::text : Token::Kind::column, {}, {}};
    rest.remove_prefix(quote.first.size());
    while (true) {
        const std::size_t end = rest.find(closing);
        if (end == std::string_view::npos)
            throw SyntaxError("{} has no closing {}", in_quotes(whole), closing);
        token.text += rest.substr(0, end);
        rest.remove_prefix(end + closing.size());
        if (!rest.starts_with(closing)) return token;
        token.text += closing;
        rest.remove_prefix(closing.size());
    }
}

/// A number, a keyword or a name. Unknown signs become part of a name, which no column will have.
Token take_word(std::string_view& rest) {
    const auto is_exponent_sign = [&](std::size_t at) {
        return contains("+-", rest.substr(at, 1)) && contains("eE", rest.substr(at - 1, 1)) &&
               parse_number(rest.substr(0, at - 1));
    };
    std::size_t end = 1;
    while (end < rest.size() && spelling_at(rest.substr(end), quotes) == nullptr &&
           (spelling_at(rest.substr(end), signs) == nullptr || is_exponent_sign(end)))
        ++end;
    const std::string word(rest.substr(0, end));
    rest.remove_prefix(end);
    if (parse_number(word)) return {Token::Kind::number, word, {}};
    if (is_one_of(to_lower(word), {"and", "or", "not", "in", "between", "like", "ilike", "escape",
                                   "is", "null", "as"}))
        return {Token::Kind::syntax, to_lower(word), {}};
    return {Token::Kind::column, word, {}};
}

Token take_token(std::string_view& rest) {
    if (const Spelling* const quote = spelling_at(rest, quotes)) return take_quoted(rest, *quote);
    const Spelling* const sign = spelling_at(rest, signs);
    if (sign == nullptr) return take_word(rest);
    rest.remove_prefix(sign->first.size());
    return {Token::Kind::syntax, std::string(sign->second), {}};
}

/// The tokens end in AS and a type. Dates are compared as such anyway, so they need no function.
void name_cast(std::vector<Token>& tokens, std::size_t cast) {
    if (!tokens[tokens.size() - 2].is({"as"}))
        throw SyntaxError("CAST is written CAST(value AS integer), or AS float, character or date");
    const std::string type = to_lower(tokens.back().text);
    tokens.resize(tokens.size() - 2);
    tokens[cast].text = type;
    if (is_one_of(type, {"date", "timestamp", "time"}))
        tokens.erase(tokens.begin() + static_cast<std::ptrdiff_t>(cast));
}

}  // namespace

bool Token::is(std::initializer_list<std::string_view> texts) const {
    return kind == Kind::syntax && std::find(texts.begin(), texts.end(), text) != texts.end();
}

std::vector<Token> tokenize(std::string_view condition) {
    std::vector<Token> tokens;
    std::vector<std::optional<std::size_t>> open;  // for each bracket, the function or IN before it
    while (!condition.empty()) {
        const std::string_view before = condition;
        Token token = take_token(condition);
        if (token.is({""})) continue;
        token.written = before.substr(0, before.size() - condition.size());
        if (token.is({")"})) {
            if (open.empty()) throw SyntaxError("a ) closes no (");
            const std::optional<std::size_t> owner = open.back();
            if (owner && tokens[*owner].text == "cast") name_cast(tokens, *owner);
            open.pop_back();
        }
        if (token.is({","}) && (open.empty() || !open.back()))
            throw SyntaxError(
                "a comma is out of place; decimals take a point, and lists IN (A, B)");
        token.depth = open.size();
        if (token.is({"("})) {
            if (open.size() == deepest_bracket)
                throw SyntaxError("brackets are nested over {} deep", deepest_bracket);
            open.emplace_back();
            if (!tokens.empty() && tokens.back().kind == Token::Kind::column) {
                tokens.back().kind = Token::Kind::function;
                tokens.back().text = to_lower(tokens.back().text);
                open.back() = tokens.size() - 1;
            } else if (!tokens.empty() && tokens.back().is({"in"})) {
                open.back() = tokens.size() - 1;
            }
        }
        tokens.push_back(std::move(token));
    }
    if (!open.empty()) throw SyntaxError("a ( is not closed");
    return tokens;
}

}  // namespace lnet::sql
