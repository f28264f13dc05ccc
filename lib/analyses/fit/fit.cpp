#include "analyses/fit/fit.hpp"

#include <algorithm>
#include <numeric>

#include "analyses/fit/outputs.hpp"
#include "base/distributions.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "columns/open_roads.hpp"
#include "methods/fit/contrast.hpp"
#include "network/lixels.hpp"
#include "network/scale.hpp"
#include "nulls/models.hpp"

namespace lnet::fit {
namespace {

/// The likelihood-ratio test of the larger of this model and another against the smaller.
void compare_with(const Fitted& fitted, const std::string& key, const std::string& other_name,
                  const Formula& formula) {
    const Basis other = orthonormal_basis(fitted.rows.design(formula, false));
    const bool is_larger = fitted.basis.design.columns() >= other.design.columns();
    const Basis& larger = is_larger ? fitted.basis : other;
    const Basis& smaller = is_larger ? other : fitted.basis;
    const double gain =
        (is_larger ? 1.0 : -1.0) *
        (fitted.fit.log_likelihood - maximise(other, other.design.columns()).log_likelihood);
    const double degrees = as_double(larger.design.columns() - smaller.design.columns());
    const bool is_nested = spans(larger, smaller.design);
    const double p_value = is_nested && degrees > 0.0 && fitted.has_tests
                               ? chi_squared_tail(std::max(0.0, 2.0 * gain), degrees)
                               : missing;
    fitted.findings.result.summary.set(key, Record()
                                                .set("deviance", 2.0 * gain)
                                                .set("df", degrees)
                                                .set("p_value", p_value)
                                                .set("aic_gain", 2.0 * (gain - degrees)));
    if (is_nested && degrees == 0.0) {
        if (key == "against")
            fitted.findings.report.push_back(
                fmt::format("This model is the same as {}.", other_name));
        return;
    }
    const std::string first = is_larger ? "this model" : other_name;
    fitted.findings.report.push_back(fmt::format(
        "Beside {}, {} has {} and a deviance {} by {}{}.", is_larger ? other_name : "this model",
        first, count_of(static_cast<std::size_t>(degrees), "more coefficient"),
        gain >= 0.0 ? "lower" : "higher", rounded_text(2.0 * std::abs(gain)),
        !is_nested            ? "; there is no test, for neither model extends the other"
        : std::isnan(p_value) ? ""
        : p_value <= 0.05
            ? fmt::format(": it fits better ({})", p_text(p_value))
            : fmt::format(": there is no evidence that it fits better ({})", p_text(p_value))));
}

/// Adds the terms one by one, each fit starting from the last.
void fit_in_turn(Fitted& fitted, const Formula& formula) {
    std::vector<std::pair<std::string, std::size_t>> ends;
    fitted.basis = orthonormal_basis(fitted.rows.design(formula, false, &ends));
    fitted.fit = maximise(fitted.basis, 1);
    Column term(Column::Kind::text);
    Column degrees, deviance, p_values;
    for (const auto& [name, end] : ends) {
        Fit next = maximise(fitted.basis, end, fitted.fit.coefficients);
        term.push_text(name);
        degrees.push_number(as_double(end - fitted.fit.coefficients.size()));
        deviance.push_number(
            std::max(0.0, 2.0 * (next.log_likelihood - fitted.fit.log_likelihood)));
        p_values.push_number(chi_squared_tail(deviance.numbers().back(), degrees.numbers().back()));
        fitted.fit = std::move(next);
    }
    if (!fitted.is_likelihood() || fitted.request.robust || !fitted.has_tests) return;
    Table table;
    table.set("term", std::move(term));
    table.set("df", std::move(degrees));
    table.set("deviance", std::move(deviance));
    table.set("p_value", std::move(p_values));
    fitted.findings.result.add_table("anova", std::move(table));
}

/// Returns the degrees of freedom of the chosen fit.
double fit_with_penalty(Fitted& fitted, const Formula& formula, double lasso_share) {
    fitted.basis = standardised_basis(fitted.rows.design(formula, true));
    PenaltyOptions options{lasso_share, {}};
    if (fitted.request.cross_validates) {
        if (fitted.basis.design.events < 10)
            throw DataError("cross-validation needs at least 10 events");
        std::vector<std::uint32_t> order =
            fitted.document.shapes().map_order(fitted.document.events());
        Rng(fitted.request.seed, Purpose::design).shuffle(order);
        options.fold.resize(order.size());
        for (std::uint32_t at = 0; at < order.size(); ++at) options.fold[order[at]] = at % 5;
    }
    const PenaltyPath path = penalty_path(fitted.basis, options);
    Column term(Column::Kind::text);
    Column penalty, estimate, standardised, score;
    for (std::size_t step = 0; step < path.fits.size(); ++step) {
        const Estimates original = original_coefficients(fitted.basis, path.fits[step]);
        for (std::size_t column = 1; column < original.value.size(); ++column) {
            penalty.push_number(path.penalty[step]);
            term.push_text(fitted.basis.design.names[column]);
            estimate.push_number(original.value[column]);
            standardised.push_number(path.fits[step].coefficients[column]);
            score.push_number(path.score[step]);
        }
    }
    Table table;
    table.set("penalty", std::move(penalty));
    table.set("term", std::move(term));
    table.set("estimate", std::move(estimate));
    table.set("standardised", std::move(standardised));
    table.set("score", std::move(score));
    fitted.findings.result.add_table("path", std::move(table));
    fitted.findings.result.summary.set("penalty", path.penalty[path.best]);
    fitted.findings.report.push_back(fmt::format(
        "The penalty is {}, chosen by {}. Penalised estimates are shrunk, and have no standard "
        "errors.",
        rounded_text(path.penalty[path.best]), options.fold.empty() ? "BIC" : "cross-validation"));
    fitted.fit = path.fits[path.best];
    return path.degrees_of_freedom[path.best];
}

/// Blocks of the map that expect equal counts: strips from west to east, each cut south to north.
std::vector<std::uint32_t> equal_blocks(const Fitted& fitted, std::span<const double> means,
                                        std::uint32_t side) {
    std::vector<std::pair<Point, std::size_t>> rows;
    for (std::size_t row = 0; row < means.size() + fitted.basis.design.events; ++row)
        rows.emplace_back(fitted.document.shapes().point_at(fitted.rows.place(row)), row);
    std::vector<std::uint32_t> block(rows.size());
    const double total = accurate_sum(means);
    for (const std::uint32_t parts : {side, side * side}) {
        std::sort(rows.begin(), rows.end());
        double before = 0.0;
        for (auto& [point, row] : rows) {
            block[row] = std::min(parts - 1, static_cast<std::uint32_t>(before / total * parts));
            if (row < means.size()) before += means[row];
            point = {as_double(block[row]), point.y};
        }
    }
    return block;
}

void allow_for_clustering(Fitted& fitted, std::span<const double> means) {
    const auto side = static_cast<std::uint32_t>(std::lround(std::sqrt(fitted.request.blocks)));
    const std::size_t blocks = std::size_t{side} * side;
    fitted.fit.covariance =
        block_covariance(fitted.basis, fitted.fit, equal_blocks(fitted, means, side), blocks);
    fitted.error_degrees = as_double(blocks - 1);
    fitted.findings.result.summary.set("blocks", blocks);
    fitted.findings.report.push_back(fmt::format(
        "Standard errors allow for dependence within each of {} blocks of the map.", blocks));
}

void add_contrast(Fitted& fitted, CoxFamily family, double r_max) {
    const Document& document = fitted.document;

    const Contrast contrast = minimum_contrast(
        family, document.network(), document.shapes(), document.events(),
        predict(fitted.basis, fitted.fit, fitted.rows.nodes(), document.events().size()).value,
        r_max);
    Table table;
    table.set("r", contrast.r);
    table.set("observed", contrast.observed);
    table.set("fitted", contrast.fitted);
    fitted.findings.result.add_table("contrast", std::move(table));
    fitted.findings.result.summary.set("radius", contrast.model.radius)
        .set("variance", contrast.model.variance)
        .set("r_max", r_max);
    fitted.findings.report.push_back(
        fmt::format("The clustering has radius {} and variance {}, from pairs up to {} apart.",
                    rounded_text(contrast.model.radius), rounded_text(contrast.model.variance),
                    rounded_text(r_max)));
    std::vector<Point> places;
    for (std::size_t node = 0; node < fitted.rows.nodes(); ++node)
        places.push_back(document.shapes().point_at(fitted.rows.place(node)));
    if (!fitted.request.robust) {
        fitted.fit.covariance = correlated_covariance(
            fitted.basis, fitted.fit, places,
            [&](double r) { return contrast.model.pair_correlation(r); },
            contrast.model.radius * (family == CoxFamily::matern ? 4.0 : 7.0));
    }
    if (contrast.is_at_limit)
        fitted.context.warn(
            "the best radius or variance is at the end of its range, so neither means much: there "
            "is no clustering of this kind, or --r-max does not suit it");
}

RowOptions checked_options(const Options& request) {
    RowOptions options = request.rows;
    const bool is_gibbs = request.model == "strauss" || request.model == "hardcore";
    if (is_gibbs != request.radius.has_value())
        throw UsageError("--radius goes with --model strauss or hardcore, and they need it");
    if (request.r_max && !cox_family(request.model))
        throw UsageError("--r-max goes with a Cox model");
    if (request.separate && options.mark.empty()) throw UsageError("--separate needs --mark");
    if (request.model != "poisson" && (!options.mark.empty() || options.junction_mass ||
                                       request.lasso_share || !request.against.empty()))
        throw UsageError(
            "--mark, --junction-mass, --penalty and --against are for the Poisson model");
    options.interaction_radius = request.radius;
    options.is_hard_core = request.model == "hardcore";
    return options;
}

/// Warns of covariates that were made from the events, and returns whether there are none.
bool are_independent_of_events(const Document& document, const std::vector<std::string>& variables,
                               Context& context) {
    const std::vector<std::string> own = made_from_events(document, variables);
    if (own.empty()) return true;
    context.warn(fmt::format(
        "{} was made from these same events, so it would seem to explain them even if they were "
        "random. The coefficients and the AIC flatter it, and there are no intervals or tests",
        in_quotes(own.front())));
    return false;
}

void declare_intensity(const Fitted& fitted) {
    const Options& request = fitted.request;
    const std::vector<std::string> variables = parse_formula(request.formula).variables();
    const bool types_differ = request.separate || std::find(variables.begin(), variables.end(),
                                                            request.rows.mark) != variables.end();
    const bool is_log_linear = !types_differ && !request.radius && fitted.has_tests;
    IntensityOf{.suffixes = {"", "_lower", "_upper"},
                .junctions = request.rows.junction_mass ? IntensityOf::Junctions::apart
                                                        : IntensityOf::Junctions::none,
                .types = request.rows.mark,
                .types_differ = types_differ,
                .formula = is_log_linear ? request.formula : ""}
        .declare(fitted.findings.result);
}

void describe_periods(const Fitted& fitted) {
    if (fitted.rows.days().empty()) return;
    fitted.findings.result.summary.set("period_days", fitted.rows.days());
    const std::string unequal = fitted.rows.unequal_periods();
    fitted.findings.report.push_back(fmt::format("Periods are compared by their rates per day{}.",
                                                 unequal.empty() ? "" : ": " + unequal));
}

}  // namespace

Findings analyse(const Document& document, const Options& request, Context& context) {
    const std::string& mark = request.rows.mark;
    const auto marked = [&](const std::string& text, bool separately) {
        return mark.empty() ? parse_formula(text)
                            : with_factor(parse_formula(text), mark, separately);
    };
    const Formula formula = marked(request.formula, request.separate);
    RowOptions options = checked_options(request);
    options.warn = context.warner();
    const std::optional<CoxFamily> family = cox_family(request.model);
    const double r_max = request.r_max.value_or(default_r_max(document.network()));
    if (family) options.longest_piece = r_max / 8.0;
    const std::size_t n = document.events().size();
    if (n == 0) throw DataError("there are no events to fit a model to");
    std::vector<std::string> variables = formula.variables();
    if (!request.against.empty()) {
        for (const std::string& name : parse_formula(request.against).variables())
            variables.push_back(name);
    }
    Findings findings{context.new_result("fit"),
                      {fmt::format("The {} model {} for {}.",
                                   request.model == "poisson" ? "Poisson" : request.model,
                                   trim(request.formula), count_of(n, "event"))}};
    const LixelTable lixels(document, findings.result, request.lixel,
                            document.network().total_length() / 5000.0);
    const ModelRows rows(document, variables, midpoints(lixels.lixels), options);
    Fitted fitted{context, document, request, rows, findings};
    if (!mark.empty()) std::erase(variables, mark);
    fitted.has_tests = are_independent_of_events(document, variables, context);
    describe_periods(fitted);
    if (open_shares(document, context.warner()))
        findings.report.emplace_back("Roads count only for the time that they were open.");
    double degrees = missing;
    if (request.lasso_share) {
        degrees = fit_with_penalty(fitted, formula, *request.lasso_share);
    } else {
        fit_in_turn(fitted, formula);
        degrees = as_double(fitted.basis.design.columns());
    }
    std::vector<double> means =
        predict(fitted.basis, {fitted.fit.coefficients, {}}, 0, rows.nodes()).value;
    for (std::size_t node = 0; node < means.size(); ++node)
        means[node] *= fitted.basis.design.weights[node];
    if (family) add_contrast(fitted, *family, r_max);
    if (request.robust || request.radius) allow_for_clustering(fitted, means);
    if (!fitted.has_tests) fitted.fit.covariance.clear();
    add_coefficients(fitted);
    add_maps(fitted, lixels);
    add_residuals(fitted, means);
    const double log_likelihood = fitted.is_likelihood() ? fitted.fit.log_likelihood : missing;
    findings.result.summary.set("loglik", log_likelihood)
        .set("aic", 2.0 * (degrees - log_likelihood))
        .set("bic", std::log(as_double(n)) * degrees - 2.0 * log_likelihood)
        .set("df", degrees)
        .set("formula", request.formula)
        .set("model", request.model)
        .set("events", n);
    declare_intensity(fitted);
    if (request.radius)
        findings.result.summary.set("radius", *request.radius)
            .set("log_pseudolikelihood", fitted.fit.log_likelihood);
    if (fitted.is_likelihood())
        findings.report.push_back(fmt::format("Log-likelihood {:.2f}, AIC {:.2f}.", log_likelihood,
                                              2.0 * (degrees - log_likelihood)));

    if (!request.against.empty())
        compare_with(fitted, "against", std::string(trim(request.against)),
                     marked(request.against, false));
    if (!mark.empty() && !request.lasso_share && !request.robust) {
        try {
            compare_with(fitted, "types",
                         fmt::format("one with {} coefficients for each {}",
                                     request.separate ? "the same" : "separate", mark),
                         marked(request.formula, !request.separate));
        } catch (const DataError& error) {
            context.warn(fmt::format("separate coefficients for each type cannot be tested: {}",
                                     error.what()));
        }
    }
    return findings;
}

}  // namespace lnet::fit
