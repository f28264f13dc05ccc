#include <algorithm>
#include <array>
#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"
#include "formula/expression.hpp"

// NOLINTBEGIN(misc-no-recursion): the depth is bounded by max_formula_depth
namespace lnet {
namespace {

struct Operator {
    std::string_view sign;
    int binding;
};
/// Longer signs come first, so that "<=" is not read as "<".
constexpr std::array<Operator, 14> operators{{{"==", 3},
                                              {"!=", 3},
                                              {"<=", 3},
                                              {">=", 3},
                                              {"<", 3},
                                              {">", 3},
                                              {"|", 1},
                                              {"&", 2},
                                              {"+", 4},
                                              {"-", 4},
                                              {"*", 5},
                                              {"/", 5},
                                              {":", 6},
                                              {"^", 8}}};
constexpr int sign_binding = 7;

bool continues_name(char c) {
    return is_letter(c) || is_digit(c) || c == '_' || c == '.' ||
           static_cast<unsigned char>(c) > 0x7F;
}

class Parser {
public:
    explicit Parser(std::string_view text) : text_(text) {}

    Expression whole() {
        Expression expression = operation(0, 0);
        if (at_ < text_.size()) fail("an operator");
        return expression;
    }

private:
    [[noreturn]] void fail(std::string_view wanted) const {
        throw UsageError("the formula {} needs {} {}", in_quotes(text_), wanted,
                         at_ < text_.size() ? "at " + in_quotes(text_.substr(at_)) : "at its end");
    }

    void skip_spaces() { at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

    bool take(std::string_view sign) {
        skip_spaces();
        if (!text_.substr(at_).starts_with(sign)) return false;
        at_ += sign.size();
        return true;
    }

    [[nodiscard]] Expression finished(Expression expression, std::size_t start) const {
        expression.source = trim(text_.substr(start, at_ - start));
        return expression;
    }

    static Expression call(std::string_view word, Expression argument) {
        Expression result{Expression::Kind::call, std::string(word), 0.0, {}, ""};
        result.arguments.push_back(std::move(argument));
        return result;
    }

    Expression operation(int binding, std::size_t depth) {
        const std::size_t start = at_;
        Expression left = finished(operand(depth), start);
        for (;;) {
            const auto* const found = std::find_if(
                operators.begin(), operators.end(),
                [&](const Operator& o) { return o.binding > binding && take(o.sign); });
            skip_spaces();
            if (found == operators.end()) return left;
            left = call(found->sign, std::move(left));
            left.arguments.push_back(
                operation(found->sign == "^" ? sign_binding : found->binding, ++depth));
            left = finished(std::move(left), start);
        }
    }

    Expression operand(std::size_t depth) {
        if (depth > max_formula_depth) {
            throw UsageError("the formula has more than {} terms or levels", max_formula_depth);
        }
        if (take("-")) return call("-", operation(sign_binding, depth + 1));
        if (take("(")) {
            Expression inner = call("(", operation(0, depth + 1));
            if (!take(")")) fail("a closing bracket");
            return inner;
        }
        for (const std::string_view quote : {"`", "'", "\""}) {
            if (!take(quote)) continue;
            const std::size_t end = text_.find(quote, at_);
            if (end == std::string_view::npos) fail("a closing quote");
            const std::size_t start = std::exchange(at_, end + 1);
            return {quote == "`" ? Expression::Kind::name : Expression::Kind::text,
                    std::string(text_.substr(start, end - start)),
                    0.0,
                    {},
                    ""};
        }
        if (at_ < text_.size() && (is_digit(text_[at_]) || text_[at_] == '.')) return number();
        return name_or_call(depth);
    }

    Expression number() {
        Expression result;
        const auto parsed =
            std::from_chars(text_.data() + at_, text_.data() + text_.size(), result.number);
        if (parsed.ec != std::errc{}) fail("a number");
        at_ = static_cast<std::size_t>(parsed.ptr - text_.data());
        return result;
    }

    Expression name_or_call(std::size_t depth) {
        Expression result{Expression::Kind::name, "", 0.0, {}, ""};
        while (at_ < text_.size() && continues_name(text_[at_])) result.word += text_[at_++];
        if (result.word.empty()) fail("a name or a number");
        if (!take("(")) return result;
        result.kind = Expression::Kind::call;
        if (take(")")) return result;
        do {
            result.arguments.push_back(operation(0, depth + 1));
        } while (take(","));
        if (!take(")")) fail("a closing bracket");
        return result;
    }

    std::string_view text_;
    std::size_t at_ = 0;
};

}  // namespace

std::vector<std::string> Expression::variables() const {
    if (kind == Kind::name) return {word};
    std::vector<std::string> names;
    for (const Expression& argument : arguments) {
        for (std::string& name : argument.variables()) {
            if (std::find(names.begin(), names.end(), name) == names.end())
                names.push_back(std::move(name));
        }
    }
    return names;
}

Expression parse_expression(std::string_view text) {
    if (text.size() > max_formula_length) {
        throw UsageError("the formula is longer than {} characters", max_formula_length);
    }
    return Parser(text).whole();
}

}  // namespace lnet
// NOLINTEND(misc-no-recursion)
