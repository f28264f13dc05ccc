#include "formula/terms.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

using Terms = std::vector<Term>;
constexpr std::size_t max_terms = 500;

bool has_part(const Term& term, const Expression& part) {
    return std::any_of(term.parts.begin(), term.parts.end(),
                       [&](const Expression& own) { return own.source == part.source; });
}

bool is_same(const Term& a, const Term& b) {
    return a.parts.size() == b.parts.size() &&
           std::all_of(a.parts.begin(), a.parts.end(),
                       [&](const Expression& part) { return has_part(b, part); });
}

Terms united(Terms terms, const Terms& more) {
    for (const Term& term : more) {
        if (std::none_of(terms.begin(), terms.end(),
                         [&](const Term& own) { return is_same(own, term); }))
            terms.push_back(term);
        if (terms.size() > max_terms) throw UsageError("the formula has over {} terms", max_terms);
    }
    return terms;
}

Terms products(const Terms& left, const Terms& right) {
    Terms terms;
    for (const Term& first : left) {
        for (const Term& second : right) {
            Term product = first;
            for (const Expression& part : second.parts) {
                if (!has_part(product, part)) product.parts.push_back(part);
            }
            terms = united(std::move(terms), {product});
        }
    }
    return terms;
}

int degree_of(const Expression& call) {
    const Expression& last = call.arguments.back();
    if (last.kind != Expression::Kind::number || last.number < 1 || last.number > 6 ||
        last.number != std::floor(last.number))
        throw UsageError("in {}, the degree must be from 1 to 6", in_quotes(call.source));
    return static_cast<int>(last.number);
}

Terms monomials(const Expression& call) {
    const auto power = [&](std::size_t argument, int exponent) {
        const Expression& base = call.arguments[argument];
        const std::string text =
            base.kind == Expression::Kind::name ? base.source : "(" + base.source + ")";
        return exponent == 1 ? text : fmt::format("{}^{}", text, exponent);
    };
    Terms terms;
    for (int degree = 1; degree <= degree_of(call); ++degree) {
        for (int second = 0; second <= (call.arguments.size() == 3 ? degree : 0); ++second) {
            std::vector<std::string> factors;
            if (second < degree) factors.push_back(power(0, degree - second));
            if (second > 0) factors.push_back(power(1, second));
            terms.push_back({{degree == 1 ? call.arguments[second == 0 ? 0 : 1]
                                          : parse_expression("I(" + join(factors, " * ") + ")")}});
        }
    }
    return terms;
}

// NOLINTNEXTLINE(misc-no-recursion): the parser bounds the depth
Terms expand(const Expression& node, std::vector<Expression>& offsets) {
    if (node.kind == Expression::Kind::number && node.number == 1.0) return {};
    if (node.variables().empty()) {
        throw UsageError(
            "{} is not a term; every model has an intercept, and arithmetic goes in I()",
            in_quotes(node.source));
    }
    if (node.calls("(", 1)) return expand(node.arguments[0], offsets);
    if (node.calls("offset", 1)) {
        offsets.push_back(node.arguments[0]);
        return {};
    }
    if (node.calls("poly", 2) || node.calls("poly", 3) || node.calls("polynom", 2) ||
        node.calls("polynom", 3))
        return monomials(node);
    if (node.calls("^", 2)) {
        const Terms base = expand(node.arguments[0], offsets);
        if (base.size() == 1)
            throw UsageError("in a formula ^ makes interactions; for a power write I({})",
                             node.source);
        Terms terms = base;
        for (int order = 1; order < degree_of(node); ++order)
            terms = united(terms, products(terms, base));
        return terms;
    }
    if (node.calls("/", 2) || node.calls("-", 1))
        throw UsageError("arithmetic in a formula goes in I(), as in I({})", node.source);
    if (!node.calls("+", 2) && !node.calls("-", 2) && !node.calls("*", 2) && !node.calls(":", 2))
        return {{{node}}};
    Terms left = expand(node.arguments[0], offsets);
    const Terms right = expand(node.arguments[1], offsets);
    if (node.word == "+") return united(left, right);
    if (node.word == ":") return products(left, right);
    if (node.word == "*") return united(united(left, right), products(left, right));
    if (right.empty())
        throw UsageError("{} cannot be taken out of a model", in_quotes(node.arguments[1].source));
    for (const Term& unwanted : right)
        std::erase_if(left, [&](const Term& term) { return is_same(term, unwanted); });
    return left;
}

bool is_smooth(const Expression& part) {
    return part.kind == Expression::Kind::call && part.word == "s";
}

void add_smooth(const Term& term, Formula& formula) {
    if (term.parts.size() > 1)
        throw UsageError("{}: a smooth term cannot be part of an interaction",
                         in_quotes(term.name()));
    const Expression& call = term.parts.front();
    const Expression& argument = call.arguments.front();
    const bool is_field = argument.kind == Expression::Kind::name && argument.source == "network";
    if (is_field && call.arguments.size() == 1) {
        formula.has_field = true;
        return;
    }
    if (is_field)
        throw UsageError("{}: write s(network); --lixel spaces its knots", in_quotes(call.source));
    Smooth smooth{call.source, argument};
    if (call.arguments.size() > 1) {
        const Expression& knots = call.arguments[1];
        if (call.arguments.size() > 2 || knots.kind != Expression::Kind::number ||
            knots.number < 3 || knots.number > 50 || knots.number != std::floor(knots.number))
            throw UsageError(
                "{}: s() takes one covariate and perhaps its knots, from 3 to 50; for a surface "
                "write s(network)",
                in_quotes(call.source));
        smooth.knots = static_cast<std::size_t>(knots.number);
    }
    formula.smooths.push_back(std::move(smooth));
}

Terms by_order(Terms terms) {
    std::stable_sort(terms.begin(), terms.end(),
                     [](const Term& a, const Term& b) { return a.parts.size() < b.parts.size(); });
    return terms;
}

}  // namespace

std::string Term::name() const {
    std::vector<std::string> names;
    names.reserve(parts.size());
    for (const Expression& part : parts) names.push_back(part.source);
    return join(names, ":");
}

std::vector<std::string> Formula::variables() const {
    std::vector<std::string> names;
    const auto take = [&](const std::vector<Expression>& expressions) {
        for (const Expression& expression : expressions) {
            for (const std::string& name : expression.variables()) {
                if (std::find(names.begin(), names.end(), name) == names.end())
                    names.push_back(name);
            }
        }
    };
    for (const Term& term : terms) take(term.parts);
    for (const Smooth& smooth : smooths) take({smooth.argument});
    take(offsets);
    return names;
}

Expression variable_named(const std::string& name) {
    return {Expression::Kind::name, name, 0.0, {}, name};
}

Formula parse_formula(std::string_view text) {
    text = trim(text);
    if (!text.starts_with('~'))
        throw UsageError("a formula starts with ~, as in '~ x + y'; {} does not", in_quotes(text));
    Formula formula;
    for (Term& term : by_order(expand(parse_expression(text.substr(1)), formula.offsets))) {
        if (std::any_of(term.parts.begin(), term.parts.end(), is_smooth)) {
            add_smooth(term, formula);
        } else {
            formula.terms.push_back(std::move(term));
        }
    }
    return formula;
}

Formula with_factor(const Formula& formula, const std::string& variable, bool separately) {
    const Terms factor{{{variable_named(variable)}}};
    Terms terms = united(factor, formula.terms);
    if (separately) terms = united(terms, products(factor, terms));
    return {by_order(std::move(terms)), formula.offsets, formula.smooths, formula.has_field};
}

}  // namespace lnet
