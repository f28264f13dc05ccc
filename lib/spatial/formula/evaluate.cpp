#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/folding.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "formula/expression.hpp"

// NOLINTBEGIN(misc-no-recursion): the depth is bounded by max_formula_depth
namespace lnet {
namespace {

using Unary = double (*)(double);
using Binary = double (*)(double, double);

const std::map<std::string, Unary>& unary_functions() {
    static const std::map<std::string, Unary> functions{
        {"-", [](double x) { return -x; }},
        {"abs", [](double x) { return std::abs(x); }},
        {"cos", [](double x) { return std::cos(x); }},
        {"exp", [](double x) { return std::exp(x); }},
        {"floor", [](double x) { return std::floor(x); }},
        {"log", [](double x) { return std::log(x); }},
        {"log10", [](double x) { return std::log10(x); }},
        {"log1p", [](double x) { return std::log1p(x); }},
        {"log2", [](double x) { return std::log2(x); }},
        {"sin", [](double x) { return std::sin(x); }},
        {"sqrt", [](double x) { return std::sqrt(x); }}};
    return functions;
}

const std::map<std::string, Binary>& binary_functions() {
    static const std::map<std::string, Binary> functions{
        {"+", [](double a, double b) { return a + b; }},
        {"-", [](double a, double b) { return a - b; }},
        {"*", [](double a, double b) { return a * b; }},
        {"/", [](double a, double b) { return a / b; }},
        {"^", [](double a, double b) { return std::pow(a, b); }},
        {"==", [](double a, double b) { return as_double(a == b); }},
        {"!=", [](double a, double b) { return as_double(a != b); }},
        {"<", [](double a, double b) { return as_double(a < b); }},
        {"<=", [](double a, double b) { return as_double(a <= b); }},
        {">", [](double a, double b) { return as_double(a > b); }},
        {">=", [](double a, double b) { return as_double(a >= b); }},
        {"&", [](double a, double b) { return as_double(a != 0.0 && b != 0.0); }},
        {"|", [](double a, double b) { return as_double(a != 0.0 || b != 0.0); }},
        {"pmax", [](double a, double b) { return std::max(a, b); }},
        {"pmin", [](double a, double b) { return std::min(a, b); }}};
    return functions;
}

const std::vector<double>& numbers_of(const Column& column, const Expression& from) {
    if (!column.is_numeric())
        throw DataError("{} is text, but a number is needed", in_quotes(from.source));
    return column.numbers();
}

Column compare_texts(const Column& a, const Column& b, bool wants_equal) {
    Column result;
    for (std::size_t row = 0; row < a.size(); ++row) {
        const bool is_known = !a.is_null(row) && !b.is_null(row);
        result.push_number(is_known ? as_double((level_key(a.as_text(row)) ==
                                                 level_key(b.as_text(row))) == wants_equal)
                                    : missing);
    }
    return result;
}

Column evaluate_call(const Expression& call, std::size_t rows, const Variables& variables) {
    const std::vector<Expression>& given = call.arguments;
    if (call.calls("(", 1) || call.calls("I", 1)) return evaluate(given[0], rows, variables);
    if (const auto found = unary_functions().find(call.word);
        found != unary_functions().end() && given.size() == 1) {
        std::vector<double> values = numbers_of(evaluate(given[0], rows, variables), given[0]);
        for (double& value : values) value = found->second(value);
        return {std::move(values)};
    }
    const auto found = binary_functions().find(call.word);
    if (found == binary_functions().end() || given.size() != 2) {
        throw UsageError(
            "{} cannot be computed; the functions are abs, cos, exp, floor, log, log10, log1p, "
            "log2, sin and sqrt of one value, and pmin and pmax of two",
            in_quotes(call.source));
    }
    const Column left = evaluate(given[0], rows, variables);
    const Column right = evaluate(given[1], rows, variables);
    if ((call.word == "==" || call.word == "!=") && !(left.is_numeric() && right.is_numeric())) {
        return compare_texts(left, right, call.word == "==");
    }
    std::vector<double> values = numbers_of(left, given[0]);
    const std::vector<double>& others = numbers_of(right, given[1]);
    for (std::size_t row = 0; row < rows; ++row) {
        const bool is_known = !std::isnan(values[row]) && !std::isnan(others[row]);
        values[row] = is_known ? found->second(values[row], others[row]) : missing;
    }
    return {std::move(values)};
}

}  // namespace

Column evaluate(const Expression& expression, std::size_t rows, const Variables& variables) {
    if (expression.kind == Expression::Kind::number) return {std::vector(rows, expression.number)};
    if (expression.kind == Expression::Kind::name) return variables(expression.word);
    if (expression.kind == Expression::Kind::call)
        return evaluate_call(expression, rows, variables);
    return Column::of_texts({expression.word}).select(std::vector<std::size_t>(rows, 0));
}

}  // namespace lnet
// NOLINTEND(misc-no-recursion)
