#include <algorithm>
#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/spellings.hpp"
#include "base/text.hpp"
#include "formula/terms.hpp"

namespace lnet {
namespace {

/// Names the variable that is missing in a row, if that is why the expression has no value.
[[noreturn]] void refuse_row(const Expression& expression, std::size_t row,
                             const Variables& variables, const RowNamer& where) {
    std::vector<std::string> values;
    for (const std::string& name : expression.variables()) {
        const Column column = variables(name);
        if (column.is_null(row)) {
            throw DataError(
                "the term {}: {} is missing {}; fill it in, or leave such roads out with "
                "lnet-build --roads-where",
                in_quotes(expression.source), in_quotes(name), where(row));
        }
        values.push_back(name + " is " + column.as_text(row));
    }
    throw DataError("the term {} is not a finite number {}, where {}{}",
                    in_quotes(expression.source), where(row), join(values, " and "),
                    contains(expression.source, "log") ? "; log1p() takes zero" : "");
}

Column checked(const Expression& expression, std::size_t rows, const Variables& variables,
               const RowNamer& where) {
    const bool is_wrapped = expression.calls("I", 1) || expression.calls("factor", 1);
    Column column = evaluate(is_wrapped ? expression.arguments[0] : expression, rows, variables);
    for (std::size_t row = 0; row < rows; ++row) {
        if (column.is_numeric() ? !(std::abs(column.numbers()[row]) < 1e100) : column.is_null(row))
            refuse_row(expression, row, variables, where);
    }
    return column;
}

void check_width(const std::string& term, std::size_t columns, std::size_t most) {
    if (columns > most) {
        throw DataError(
            "with the term {} the model has over {} coefficients, the limit for a network of this "
            "size",
            in_quotes(term), most);
    }
}

std::vector<Regressor> indicators(const std::string& name, const Column& column,
                                  bool keeps_baseline, std::size_t most) {
    const auto key = [&](std::size_t row) {
        return column.is_numeric() ? std::pair(column.numbers()[row], std::string_view())
                                   : std::pair(0.0, column.text(row));
    };
    std::map<std::pair<double, std::string_view>, std::vector<std::size_t>> levels;
    for (std::size_t row = 0; row < column.size(); ++row) levels[key(row)].push_back(row);
    check_width(name, levels.size(), most);
    if (levels.size() < 2)
        throw DataError("the term {} has one level only, {}; leave it out", in_quotes(name),
                        in_quotes(column.as_text(0)));
    std::vector<Regressor> columns;
    for (const auto& level : levels) {
        columns.push_back({name + column.as_text(level.second.front()), 0,
                           std::vector(column.size(), 0.0), true});
        for (const std::size_t row : level.second) columns.back().values[row] = 1.0;
    }
    if (!keeps_baseline) columns.erase(columns.begin());
    return columns;
}

/// Whether the model has the marginal term that lacks this part. If it does not, a factor in that
/// part gets a column for every level, as in R.
bool has_margin(const Formula& formula, const Term& term, const Expression& without) {
    const auto sources = [&](const Term& of, bool is_whole) {
        std::vector<std::string> texts;
        for (const Expression& part : of.parts) {
            if (is_whole || part.source != without.source) texts.push_back(part.source);
        }
        std::sort(texts.begin(), texts.end());
        return texts;
    };
    return term.parts.size() == 1 ||
           std::any_of(formula.terms.begin(), formula.terms.end(), [&](const Term& other) {
               return sources(other, true) == sources(term, false);
           });
}

std::vector<Regressor> crossed(const std::vector<Regressor>& left,
                               const std::vector<Regressor>& right) {
    std::vector<Regressor> columns;
    for (const Regressor& second : right) {
        for (Regressor product : left) {
            product.name += ":" + second.name;
            product.is_indicator = product.is_indicator && second.is_indicator;
            for (std::size_t row = 0; row < product.values.size(); ++row)
                product.values[row] *= second.values[row];
            columns.push_back(std::move(product));
        }
    }
    return columns;
}

}  // namespace

std::vector<double> finite_values(const Expression& expression, std::size_t rows,
                                  const Variables& variables, const RowNamer& where) {
    const Column column = checked(expression, rows, variables, where);
    if (!column.is_numeric())
        throw DataError("{} is text, but must be a number", in_quotes(expression.source));
    return column.numbers();
}

std::vector<Regressor> part_regressors(const Formula& formula, const Term& term,
                                       const Expression& part, std::size_t rows,
                                       const Variables& variables, const RowNamer& where,
                                       std::size_t most) {
    const Column column = checked(part, rows, variables, where);
    if (!column.is_numeric() || part.calls("factor", 1))
        return indicators(part.source, in_one_spelling(column), !has_margin(formula, term, part),
                          most);
    const std::vector<double>& values = column.numbers();
    std::vector<Regressor> own;
    own.push_back({part.source, 0, values,
                   std::ranges::all_of(values, [](double v) { return v == 0.0 || v == 1.0; })});
    return own;
}

void for_each_regressor(const Formula& formula, std::size_t rows, const Variables& variables,
                        const RowNamer& where, std::size_t most,
                        const std::function<void(Regressor)>& take) {
    std::size_t taken = 0;
    for (std::size_t index = 0; index < formula.terms.size(); ++index) {
        const Term& term = formula.terms[index];
        std::vector<Regressor> columns;
        for (const Expression& part : term.parts) {
            std::vector<Regressor> own =
                part_regressors(formula, term, part, rows, variables, where, most);
            check_width(term.name(), taken + own.size() * std::max<std::size_t>(1, columns.size()),
                        most);
            columns = columns.empty() ? std::move(own) : crossed(columns, own);
        }
        for (Regressor& column : columns) {
            column.term = index;
            take(std::move(column));
        }
        taken += columns.size();
    }
}

}  // namespace lnet
