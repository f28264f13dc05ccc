#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace lnet::sql {

struct Token {
    enum class Kind : std::uint8_t { syntax, function, column, text, number };

    Kind kind = Kind::syntax;
    std::string text;  ///< without its quotes; keywords and functions in lower case
    std::string_view written;
    std::size_t depth = 0;  ///< the brackets around it

    /// Whether it is one of these operators, brackets or keywords.
    [[nodiscard]] bool is(std::initializer_list<std::string_view> texts) const;
};

/// All of a condition, with typographic signs made plain and its brackets balanced. CAST(X AS T)
/// comes as the function T. Throws SyntaxError.
[[nodiscard]] std::vector<Token> tokenize(std::string_view condition);

}  // namespace lnet::sql
