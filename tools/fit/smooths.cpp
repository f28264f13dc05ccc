#include "smooths.hpp"

#include <algorithm>
#include <numeric>

#include "base/distributions.hpp"
#include "base/text.hpp"
#include "methods/fit/spline.hpp"

namespace lnet::fit {
namespace {

constexpr std::size_t max_columns = 150;
constexpr std::size_t max_values = 50'000'000;

/// A spline's columns in every row, each with a mean of zero over the nodes.
std::vector<std::vector<double>> spline_columns(const Fitted& fitted, const Smooth& smooth,
                                                const Design& design, std::size_t taken) {
    const std::vector<double> values = fitted.rows.values(smooth.argument);
    // Knots come from lixels only: a junction's value is a mean that no road may have.
    const auto on_roads = std::span(values).first(fitted.lixels.lixels.size());
    const Spline spline({on_roads.begin(), on_roads.end()}, smooth.knots);
    if (spline.columns() < 2)
        throw DataError("the term {} needs at least three different values; take away its s()",
                        in_quotes(smooth.name));
    const std::size_t most = std::min(max_columns, max_values / design.rows());
    if (taken + spline.columns() > most)
        throw DataError(
            "with the term {} the model has over {} coefficients, the limit for a smooth one on "
            "these lixels",
            in_quotes(smooth.name), most);
    std::vector columns(spline.columns(), std::vector<double>(values.size()));
    for (std::size_t row = 0; row < values.size(); ++row) {
        const std::vector<double> own = spline.at(values[row]);
        for (std::size_t column = 0; column < own.size(); ++column)
            columns[column][row] = own[column];
    }
    for (std::vector<double>& column : columns) {
        const double mean =
            std::inner_product(design.weights.begin(), design.weights.end(), column.begin(), 0.0) /
            accurate_sum(design.weights);
        for (double& value : column) value -= mean;
    }
    return columns;
}

/// Appends every spline's straight line, and then their penalised columns.
std::vector<Penalised> add_splines(const Fitted& fitted, const Formula& formula, Design& design,
                                   std::vector<TermCurve>& curves) {
    std::vector<std::vector<std::vector<double>>> columns;
    std::size_t taken = design.columns();
    for (const Smooth& smooth : formula.smooths)
        taken += columns.emplace_back(spline_columns(fitted, smooth, design, taken)).size();
    design.values.reserve(taken * design.rows());
    const auto append = [&](std::size_t spline, std::size_t column) {
        curves[spline].columns.push_back(design.columns());
        design.names.push_back(curves[spline].name);
        const std::vector<double> values = std::move(columns[spline][column]);
        design.values.insert(design.values.end(), values.begin(), values.end());
    };
    for (const Smooth& smooth : formula.smooths) {
        curves.push_back({smooth.name, smooth.argument, {}});
        append(curves.size() - 1, 0);
    }
    std::vector<Penalised> penalised;
    for (std::size_t spline = 0; spline < curves.size(); ++spline) {
        penalised.push_back({design.columns(), columns[spline].size() - 1});
        for (std::size_t column = 1; column < columns[spline].size(); ++column)
            append(spline, column);
    }
    return penalised;
}

/// Lixels that stand for the whole range of a covariate: evenly spread in value, and in rank.
std::vector<std::size_t> spread_over(std::span<const double> values) {
    std::vector<std::size_t> order(values.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, {}, [&](std::size_t lixel) { return values[lixel]; });
    const double gap = (values[order.back()] - values[order.front()]) / 60.0;
    std::vector<std::size_t> chosen{order.front()};
    for (std::size_t rank = 1, last = 0; rank < order.size(); ++rank) {
        const double rise = values[order[rank]] - values[order[last]];
        if (rise > 0.0 && (rise > gap || 40 * (rank - last) > order.size() ||
                           values[order[rank]] == values[order.back()]))
            chosen.push_back(order[last = rank]);
    }
    return chosen;
}

void add_curves(const Fitted& fitted) {
    const Design& design = fitted.basis.design;
    const double reach = student_quantile(0.975, fitted.error_degrees);
    TermTable rows{{"z", "effect", "se", "lower", "upper"}};
    std::vector<double> row(design.columns());
    for (const TermCurve& spline : fitted.splines) {
        const std::vector<double> values = fitted.rows.values(spline.axis);
        const Fit part = part_of(fitted.basis, fitted.fit, spline.columns);
        for (const std::size_t lixel :
             spread_over(std::span(values).first(fitted.lixels.lixels.size()))) {
            for (std::size_t column = 0; column < row.size(); ++column)
                row[column] = design.at(lixel, column);
            const auto [value, error] = combination(part, row);
            rows.add(spline.name,
                     {values[lixel], value, error, value - reach * error, value + reach * error});
        }
    }
    fitted.findings.result.add_table("curves", rows.table());
}

void describe_field(const Fitted& fitted) {
    std::vector<double> field = fitted.smooth->field;
    double mean = 0.0;
    for (std::size_t lixel = 0; lixel < fitted.lixels.lixels.size(); ++lixel)
        mean +=
            field[lixel] * fitted.cells->extent(lixel) / fitted.document.network().total_length();
    for (double& level : field) level -= mean;
    fitted.add_to_lixels("_field", std::move(field));
    const SmoothFit::Term& term = fitted.smooth->terms.back();
    fitted.findings.report.push_back(
        term.degrees < 0.01
            ? "s(network) is flat: it finds no variation from place to place."
            : fmt::format(
                  "s(network) has {} degrees of freedom. Along a road by itself, it typically "
                  "doubles or halves the rate over {}.",
                  rounded_text(term.degrees),
                  length_text(term.penalty * std::pow(std::log(2.0), 2), fitted.document.unit())));
}

}  // namespace

Estimated fit_with_smooths(const Fitted& fitted, const Formula& formula) {
    Estimated model;
    Design design = fitted.rows.design(formula, false, &model.term_ends);
    const std::vector<Penalised> splines = add_splines(fitted, formula, design, model.splines);
    model.basis = orthonormal_basis(std::move(design));
    // Fits the unpenalised terms alone first, so that the error names any that diverges.
    static_cast<void>(
        maximise_counts(model.basis, fitted.counts, model.plain_columns() + splines.size()));
    const SmoothFit& smooth = model.smooth.emplace(
        fit_smooth({model.basis, fitted.counts, splines,
                    formula.has_field ? &*fitted.cells : nullptr, fitted.is_negative_binomial()}));
    model.fit = smooth.fit;
    model.means = smooth.means;
    model.overdispersion = smooth.overdispersion;
    model.degrees = smooth.degrees + as_double(fitted.is_negative_binomial());
    return model;
}

void describe_smooths(const Fitted& fitted) {
    TermTable rows{{"df", "penalty", "p_value"}};
    for (const SmoothFit::Term& own : fitted.smooth->terms) {
        const bool is_spline = rows.terms.size() < fitted.splines.size();
        const std::string name = is_spline ? fitted.splines[rows.terms.size()].name : "s(network)";
        const double p_value = fitted.has_tests && !fitted.is_robust ? own.p_value : missing;
        rows.add(name, {own.degrees + as_double(is_spline), own.penalty, p_value});
        if (!is_spline) continue;
        fitted.findings.report.push_back(fmt::format(
            "{} has {:.1f} degrees of freedom, where a straight line has 1{}.", name,
            own.degrees + 1.0,
            std::isnan(p_value)
                ? ""
                : fmt::format(": {} ({})",
                              p_value <= 0.05 ? "it bends" : "there is no evidence that it bends",
                              p_text(p_value))));
    }
    fitted.findings.result.add_table("smooths", rows.table());
    if (!fitted.splines.empty()) add_curves(fitted);
    if (fitted.has_field()) describe_field(fitted);
}

}  // namespace lnet::fit
