#pragma once

#include <string>
#include <vector>

#include "formula/expression.hpp"

namespace lnet {

/// A covariate, or a product of several.
struct Term {
    std::vector<Expression> parts;

    [[nodiscard]] std::string name() const;
};

/// s(a), or s(a, knots).
struct Smooth {
    std::string name;
    Expression argument;
    std::size_t knots = 10;
};

/// A model in the notation of Wilkinson and Rogers (1973), multiplied out. It has an intercept.
struct Formula {
    std::vector<Term> terms;  ///< single covariates first, then products of two, and so on
    std::vector<Expression> offsets;
    std::vector<Smooth> smooths = {};
    bool has_field = false;  ///< s(network), a smooth function of the place itself

    [[nodiscard]] bool is_smooth() const { return has_field || !smooths.empty(); }
    [[nodiscard]] std::vector<std::string> variables() const;
};

[[nodiscard]] Expression variable_named(const std::string& name);

/// Reads "~ a * b + log(c) + offset(d)". Throws UsageError.
[[nodiscard]] Formula parse_formula(std::string_view text);

/// The formula with a factor added, and with `separately` its product with every other term.
[[nodiscard]] Formula with_factor(const Formula& formula, const std::string& variable,
                                  bool separately);

/// One coefficient's column of a model matrix.
struct Regressor {
    std::string name;
    std::size_t term = 0;
    std::vector<double> values;
    bool is_indicator = false;
};

/// Names a row for a message, as in "on edge 12".
using RowNamer = std::function<std::string(std::size_t)>;

/// A number in each row. Throws DataError, naming the expression, where there is none.
[[nodiscard]] std::vector<double> finite_values(const Expression& expression, std::size_t rows,
                                                const Variables& variables, const RowNamer& where);

/// The columns of one part of a term: its values, or an indicator for each level that it needs.
[[nodiscard]] std::vector<Regressor> part_regressors(const Formula& formula, const Term& term,
                                                     const Expression& part, std::size_t rows,
                                                     const Variables& variables,
                                                     const RowNamer& where, std::size_t most);

/// Hands over the columns of the terms in turn, without the intercept. Text is a factor, whose
/// first level in order is the baseline. Throws DataError for a missing value, or more than `most`
/// columns.
void for_each_regressor(const Formula& formula, std::size_t rows, const Variables& variables,
                        const RowNamer& where, std::size_t most,
                        const std::function<void(Regressor)>& take);

}  // namespace lnet
