#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/column.hpp"

namespace lnet {

inline constexpr std::size_t max_formula_length = 10'000;
inline constexpr std::size_t max_formula_depth = 200;

/// Arithmetic in R's notation, as a tree.
struct Expression {  // NOLINT(misc-no-recursion): the depth is bounded
    enum class Kind { number, text, name, call };

    Kind kind = Kind::number;
    /// A name, a text, or the function or operator that is called. "(" stands for brackets.
    std::string word;
    double number = 0.0;
    std::vector<Expression> arguments;
    std::string source;  ///< as it was written

    [[nodiscard]] bool calls(std::string_view function, std::size_t count) const {
        return kind == Kind::call && word == function && arguments.size() == count;
    }
    /// The variables that it uses, once each.
    [[nodiscard]] std::vector<std::string> variables() const;
};

/// Reads numbers, 'texts', names, `odd names`, calls, and | & == != < <= > >= + - * / : ^.
/// Throws UsageError, with the position of the fault.
[[nodiscard]] Expression parse_expression(std::string_view text);

/// Gives a variable's value in each row.
using Variables = std::function<Column(const std::string& name)>;

/// The value in each row; a comparison gives 0 or 1, and a null makes a null. Throws UsageError
/// for an unknown function, and DataError for arithmetic on text.
[[nodiscard]] Column evaluate(const Expression& expression, std::size_t rows,
                              const Variables& variables);

}  // namespace lnet
