#include "fit.hpp"

#include <algorithm>
#include <numeric>

#include "base/distributions.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "checks.hpp"
#include "clustering.hpp"
#include "columns/covariates.hpp"
#include "columns/intensity.hpp"
#include "columns/open_roads.hpp"
#include "columns/vocabulary.hpp"
#include "counts.hpp"
#include "local_fit.hpp"
#include "methods/density/heat.hpp"
#include "network/lixels.hpp"
#include "network/scale.hpp"
#include "network_field.hpp"
#include "nulls/models.hpp"
#include "nulls/null_model.hpp"
#include "regression/clustered.hpp"
#include "time_fit.hpp"

namespace lnet::fit {
namespace {

Estimated fit_other(const Fitted& fitted, const Formula& formula) {
    if (fitted.is_counted) return fit_counts(fitted, formula);
    Estimated model{orthonormal_basis(fitted.rows.design(formula, false))};
    model.fit = maximise(model.basis, model.basis.design.columns());
    model.degrees = as_double(model.basis.design.columns());
    model.means = node_means(model.basis, model.fit);
    return model;
}

/// The deviance test of two nested models, with the larger one's robust covariance.
double clustered_p_value(const Fitted& fitted, const Estimated& other, double deviance) {
    if (fitted.degrees >= other.degrees)
        return ClusteredDeviance(fitted.basis, fitted.plain_covariance, fitted.fit.covariance,
                                 fitted.error_degrees)
            .p_value(deviance, other.basis.design);
    Fitted larger = fitted;
    static_cast<Estimated&>(larger) = other;
    return ClusteredDeviance(other.basis, other.fit.covariance, clustered_covariance(larger),
                             fitted.error_degrees)
        .p_value(deviance, fitted.basis.design);
}

/// The likelihood-ratio test of the larger of this model and another against the smaller.
void compare_with(const Fitted& fitted, const std::string& key, const std::string& other_name,
                  const Formula& formula) {
    const Estimated other = fit_other(fitted, formula);
    const bool is_larger = fitted.degrees >= other.degrees;
    const Estimated& larger = is_larger ? fitted : other;
    const Estimated& smaller = is_larger ? other : fitted;
    const double gain = larger.fit.log_likelihood - smaller.fit.log_likelihood;
    const double degrees = larger.degrees - smaller.degrees;
    const bool is_smooth = fitted.smooth || other.smooth;
    const bool is_nested = !is_smooth && spans(larger.basis, smaller.basis.design);
    const double deviance = std::max(0.0, 2.0 * gain);
    const double p_value = !is_nested || degrees == 0.0 || !fitted.has_tests ? missing
                           : fitted.is_robust ? clustered_p_value(fitted, other, deviance)
                                              : chi_squared_tail(deviance, degrees);
    fitted.findings.result.summary.set(key, Record()
                                                .set("deviance", 2.0 * gain)
                                                .set("df", degrees)
                                                .set("p_value", p_value)
                                                .set("aic_gain", 2.0 * (gain - degrees)));
    if (is_smooth) {
        const double lead = (is_larger ? 2.0 : -2.0) * (gain - degrees);
        fitted.findings.report.push_back(fmt::format(
            "Beside {}, this model has an AIC {} by {}; there is no test, for the smoothing was "
            "chosen from the events.",
            other_name, lead >= 0.0 ? "lower" : "higher", rounded_text(std::abs(lead))));
        return;
    }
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

/// Adds the terms one by one, each fit starting from the last. Returns each term's deviance.
std::vector<double> fit_in_turn(Fitted& fitted, const Formula& formula) {
    fitted.basis = orthonormal_basis(fitted.rows.design(formula, false, &fitted.term_ends));
    fitted.fit = maximise(fitted.basis, 1);
    std::vector<double> deviances;
    for (const auto& [name, end] : fitted.term_ends) {
        Fit next = maximise(fitted.basis, end, fitted.fit.coefficients);
        deviances.push_back(std::max(0.0, 2.0 * (next.log_likelihood - fitted.fit.log_likelihood)));
        fitted.fit = std::move(next);
    }
    return deviances;
}

void test_terms(const Fitted& fitted, const std::vector<double>& deviances) {
    std::optional<ClusteredDeviance> clustered;
    if (fitted.is_robust)
        clustered.emplace(fitted.basis, fitted.plain_covariance, fitted.fit.covariance,
                          fitted.error_degrees);
    add_anova(fitted, deviances, [&](double deviance, std::size_t first, std::size_t end) {
        return clustered ? clustered->p_value(deviance, first, end)
                         : chi_squared_tail(deviance, as_double(end - first));
    });
}

/// Returns the degrees of freedom of the chosen fit.
double fit_with_penalty(Fitted& fitted, const Formula& formula, double lasso_share) {
    fitted.basis = standardised_basis(fitted.rows.design(formula, true));
    PenaltyOptions options{lasso_share, {}};
    if (fitted.request.cross_validates) {
        if (fitted.basis.design.events < 10)
            throw DataError("cross-validation needs at least 10 events");
        std::vector<std::uint32_t> order = fitted.document.shapes().map_order(fitted.events());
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

/// Whether --sim asks for the jackknife to be calibrated.
bool calibrates(const Options& request) {
    return request.robust && request.simulations > 0U && request.model == "poisson" &&
           !request.checks && !request.is_local;
}

void check_examinations(const Options& request) {
    const bool is_likelihood = request.model == "poisson" || request.model == "negbin";
    if ((request.checks || request.is_local) && (!is_likelihood || request.lasso_share))
        throw UsageError("{} is for the Poisson model and negbin, without --penalty",
                         request.checks ? "--check" : "--local");
    if (request.is_local && !request.rows.mark.empty())
        throw UsageError("--local does not take --mark");
    if (request.window && !request.is_local) throw UsageError("--local-events goes with --local");
    if (!request.checks && (request.bandwidth || !request.lurking.empty()))
        throw UsageError("--bandwidth and --lurking go with --check");
    if (!request.predictions.empty() && request.radius)
        throw UsageError("--predict is not for models whose events interact");
    if (request.simulations.value_or(0) == 0 || request.checks || request.is_local) return;
    if (!cox_family(request.model) && !calibrates(request))
        throw UsageError(
            "--sim goes with --check, --local, a Cox model, or the Poisson model with --robust");
    if (!request.rows.mark.empty() || request.rows.junction_mass)
        throw UsageError("--robust with --sim cannot simulate --mark or --junction-mass");
    if (request.simulations < 10U) throw UsageError("--sim: a bootstrap needs at least 10");
}

void check_smooths(const Options& request, const Formula& formula, const Formula& other) {
    if (!formula.is_smooth() && !other.is_smooth()) return;
    if ((request.model != "poisson" && request.model != "negbin") || request.lasso_share ||
        !request.rows.mark.empty() || calibrates(request))
        throw UsageError(
            "s() is for the Poisson model and negbin, without --mark, --penalty or a bootstrap");
    if (request.is_local) throw UsageError("--local does not take s()");
    if (formula.has_field && (request.robust || request.checks))
        throw UsageError(
            "s(network) takes up the clustering that --robust allows for and --check looks for; "
            "leave out one or the other");
}

void check_changes(const std::vector<Change>& changes, const std::string& mark,
                   const std::vector<std::string>& variables) {
    for (const Change& change : changes) {
        if (is_coordinate(change.name) || change.name == mark)
            throw UsageError("--predict cannot change {}", in_quotes(change.name));
        if (std::ranges::count(variables, change.name) == 0)
            throw UsageError("--predict: {} is not in the formula", in_quotes(change.name));
        if (std::ranges::count(changes, change.name, &Change::name) > 1)
            throw UsageError("--predict changes {} twice", in_quotes(change.name));
    }
}

double residual_bandwidth(const Document& document, const Options& request) {
    const double bandwidth =
        request.bandwidth
            ? *request.bandwidth
            : scott_bandwidth(document.shapes().points_at(request.rows.events_in_focus(document)));
    const double least = document.network().total_length() / 250'000.0;
    if (bandwidth < least && request.bandwidth)
        throw DataError("--bandwidth must be at least {} on this network",
                        rounded_text(least * 1.01));
    return std::max(bandwidth, least);
}

RowOptions checked_options(const Options& request) {
    check_network_field(request);
    RowOptions options = request.rows;
    const bool is_gibbs =
        request.model == "strauss" || request.model == "hardcore" || request.model == "markov";
    if (is_gibbs != request.radius.has_value())
        throw UsageError(
            "--radius goes with --model strauss, hardcore or markov, and they need it");
    if (request.r_max && !cox_family(request.model) && !calibrates(request))
        throw UsageError("--r-max goes with a Cox model, or with --robust and --sim");
    check_examinations(request);
    for (const std::string& text : request.predictions) options.changes.emplace_back(text);
    if (request.separate && options.mark.empty()) throw UsageError("--separate needs --mark");
    if (request.model != "poisson" && (!options.mark.empty() || request.lasso_share))
        throw UsageError("--mark and --penalty are for the Poisson model");
    if (request.model != "poisson" && request.model != "negbin" &&
        request.model != network_cox_model && (options.junction_mass || !request.against.empty()))
        throw UsageError("--junction-mass and --against are for the Poisson model and negbin");
    options.interaction_radius = request.radius;
    options.is_markov = request.model == "markov";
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

void declare_intensity(const Fitted& fitted, const std::optional<ChangingCovariates>& changing) {
    const Options& request = fitted.request;
    const std::vector<std::string> variables = parse_formula(request.formula).variables();
    const bool types_differ = request.separate || std::find(variables.begin(), variables.end(),
                                                            request.rows.mark) != variables.end();
    const bool is_log_linear = !types_differ && !request.radius && !fitted.is_counted &&
                               fitted.has_tests && request.focus.empty() && !changing;
    IntensityOf{
        .suffixes = {"", "_lower", "_upper"},
        .events = request.focus,
        .period = changing && !changing->is_whole_period ? "the days that its series cover" : "",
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

/// Whether the events need masses on junctions that were not asked for. Says what it finds.
bool needs_junction_mass(const Document& document, const Options& request, Context& context) {
    if (request.rows.junction_mass || context.literal() || request.radius) return false;
    const double share = heaped_share(document.network(), request.rows.events_in_focus(document));
    if (share == 0.0 || (share == 1.0 && request.model == network_cox_model)) return false;
    const bool is_possible = share < 1.0 && !cox_family(request.model) && !calibrates(request);
    context.warn(fmt::format(
        "{} of the events are on junctions{}", percent_text(share),
        is_possible ? ", so junctions have a mass of their own, as with --junction-mass (--literal "
                      "turns this off)"
                    : ", to which this fit cannot give a mass of their own; so roads with many "
                      "junctions for their length seem to have a high rate"));
    return is_possible;
}

/// Whether the residuals call for robust errors that were not asked for. Says what it finds.
bool needs_robust_errors(const Fitted& fitted) {
    if (!fitted.is_likelihood() || fitted.request.lasso_share || !fitted.has_tests ||
        fitted.has_field() || !is_overdispersed(fitted))
        return false;
    const bool is_literal = fitted.context.literal();
    fitted.context.warn(fmt::format(
        "the counts on edges {}vary more than the model allows, so {}",
        fitted.request.rows.junction_mass ? "and junctions " : "",
        is_literal ? "these standard errors and p-values are too small; add --robust"
                   : "intervals and p-values rest on se_robust, the errors of --robust, and not on "
                     "se (--literal turns this off)"));
    return !is_literal;
}

void estimate(Fitted& fitted, const Formula& formula, double r_max) {
    const Options& request = fitted.request;
    std::optional<std::vector<double>> deviances;
    if (fitted.is_counted) {
        static_cast<Estimated&>(fitted) = fit_counts(fitted, formula);
    } else {
        if (!request.lasso_share) deviances = fit_in_turn(fitted, formula);
        fitted.degrees = request.lasso_share
                             ? fit_with_penalty(fitted, formula, *request.lasso_share)
                             : as_double(fitted.basis.design.columns());
        fitted.means = node_means(fitted.basis, fitted.fit);
    }
    fitted.plain_covariance = fitted.fit.covariance;
    fitted.is_robust = request.robust || needs_robust_errors(fitted);
    if (fitted.is_robust || request.radius) allow_for_clustering(fitted);
    if (calibrates(request)) calibrate_jackknife(fitted, r_max);
    if (const auto family = cox_family(request.model)) add_contrast(fitted, *family, r_max);
    if (deviances && fitted.is_likelihood() && fitted.has_tests) test_terms(fitted, *deviances);
    if (!fitted.has_tests) fitted.fit.covariance.clear();
}

void summarise(const Fitted& fitted, const std::optional<ChangingCovariates>& changing) {
    const Options& request = fitted.request;
    Findings& findings = fitted.findings;
    const double log_likelihood = fitted.is_likelihood() ? fitted.fit.log_likelihood : missing;
    const double aic = 2.0 * (fitted.degrees - log_likelihood);
    const std::size_t n = fitted.rows.events().size();
    findings.result.summary.set("loglik", log_likelihood)
        .set("aic", aic)
        .set("bic", std::log(as_double(n)) * fitted.degrees - 2.0 * log_likelihood)
        .set("df", fitted.degrees)
        .set("formula", request.formula)
        .set("model", request.model)
        .set("events", n)
        .set_or_null("focus", request.focus)
        .set_flag("junction_mass", request.rows.junction_mass)
        .set_flag("robust", fitted.is_robust);
    declare_intensity(fitted, changing);
    if (request.radius)
        findings.result.summary.set("radius", *request.radius)
            .set("log_pseudolikelihood", fitted.fit.log_likelihood);
    if (fitted.is_likelihood())
        findings.report.push_back(
            fmt::format("Log-likelihood {:.2f}, AIC {:.2f}.", log_likelihood, aic));
}

std::string title_of(const std::string& model) {
    if (model == "poisson") return "Poisson";
    if (model == "negbin") return "negative binomial";
    return model == "markov" ? "nearest-neighbour Markov" : model;
}

Formula marked(const Options& request, const std::string& text, bool separately) {
    const std::string& mark = request.rows.mark;
    const Formula formula = with_yearly_names(parse_formula(text));
    return mark.empty() ? formula : with_factor(formula, mark, separately);
}

/// Moves out of the variables those that change in time, if there are any.
std::optional<ChangingCovariates> take_changing(const Document& document, const Options& request,
                                                bool is_smooth, std::vector<std::string>& variables,
                                                RowOptions& options) {
    std::vector<std::string> names;
    for (const std::string& name : variables) {
        if (name != options.mark && changes_in_time(document, name) &&
            std::ranges::count(names, name) == 0)
            names.push_back(name);
    }
    if (names.empty()) return {};
    check_options_in_time(request, is_smooth, names.front());
    for (const std::string& name : names) std::erase(variables, name);
    return ChangingCovariates(document, names, options);
}

void compare_types(const Fitted& fitted) {
    const Options& request = fitted.request;
    try {
        compare_with(fitted, "types",
                     fmt::format("one with {} coefficients for each {}",
                                 request.separate ? "the same" : "separate", request.rows.mark),
                     marked(request, request.formula, !request.separate));
    } catch (const DataError& error) {
        fitted.context.warn(
            fmt::format("separate coefficients for each type cannot be tested: {}", error.what()));
    }
}

}  // namespace

Findings analyse(const Document& document, const Options& given, Context& context) {
    Options request = given;
    if (needs_junction_mass(document, given, context)) request.rows.junction_mass = true;
    const std::string& mark = request.rows.mark;
    const Formula formula = marked(request, request.formula, request.separate);
    const Formula other =
        request.against.empty() ? Formula{} : marked(request, request.against, false);
    RowOptions options = checked_options(request);
    check_smooths(request, formula, other);
    options.warn = context.warner();
    options.is_literal = context.literal();
    std::vector<std::string> variables = formula.variables();
    check_changes(options.changes, mark, variables);
    const double r_max = request.r_max.value_or(default_r_max(document.network()));
    if (cox_family(request.model)) options.longest_piece = r_max / 8.0;
    if (document.events().empty()) throw DataError("there are no events to fit a model to");
    if (options.events_in_focus(document).empty())
        throw DataError("there are no events to fit a model to: none satisfies --focus");
    const double bandwidth = request.checks ? residual_bandwidth(document, request) : missing;
    std::ranges::copy(other.variables(), std::back_inserter(variables));
    for (const Change& change : options.changes)
        std::ranges::copy(change.value.variables(), std::back_inserter(variables));
    const std::optional<ChangingCovariates> changing = take_changing(
        document, request, formula.is_smooth() || other.is_smooth(), variables, options);

    Findings findings{context.new_result("fit"), {}};
    const LixelTable lixels(document, findings.result, request.lixel,
                            document.network().total_length() / 5000.0);
    const bool is_counted = request.model == "negbin" || formula.is_smooth() || other.is_smooth();
    const bool is_examined = request.checks || request.is_local || options.is_markov ||
                             !options.changes.empty() || request.simulations > 0U;
    if (is_counted) options.counted = lixels.lixels;
    if (is_examined && !is_counted) options.kept_apart = lixels.lixels;
    const ModelRows rows(document, variables, midpoints(lixels.lixels), options);
    findings.report.push_back(
        fmt::format("The {} model {} for {}{}.", title_of(request.model), trim(request.formula),
                    count_of(rows.events().size(), "event"), focus_in_words(request.focus)));
    if (request.focus.empty() && !document.summary("study").text("focus").empty())
        findings.report.emplace_back("The study's focus is not applied; --focus would apply it.");
    Fitted fitted{{}, context, document, request, rows, lixels, findings};
    fitted.is_counted = is_counted;
    if (is_counted || is_examined)
        fitted.counts =
            fitted.cells.emplace(document.network(), lixels.lixels, options.junction_mass)
                .counts(fitted.events());
    if (!mark.empty()) std::erase(variables, mark);
    fitted.has_tests = are_independent_of_events(document, variables, context);
    describe_periods(fitted);
    if (open_shares(document, context.warner()))
        findings.report.emplace_back("Roads count only for the time that they were open.");
    if (request.radius) warn_of_all_roads(document, "distances between events", context.warner());
    note_unused_years(document, formula.variables(), findings.report);

    if (request.model == network_cox_model) {
        add_network_field(fitted, formula, options);
        summarise(fitted, changing);
        return findings;
    }
    if (changing) {
        estimate_in_time(fitted, *changing, formula, other,
                         [&] { return request.robust || needs_robust_errors(fitted); });
    } else {
        estimate(fitted, formula, r_max);
    }
    add_coefficients(fitted);
    add_maps(fitted);
    if (is_counted) describe_counts(fitted);
    if (options.is_markov) add_conditional_intensity(fitted);
    add_residuals(fitted);
    summarise(fitted, changing);
    if (!request.against.empty() && !changing)
        compare_with(fitted, "against", std::string(trim(request.against)), other);
    if (!mark.empty() && !request.lasso_share) compare_types(fitted);
    if (request.checks) check_fit(fitted, formula, bandwidth);
    if (request.is_local) add_local_fit(fitted);
    if (!options.changes.empty()) add_prediction(fitted);
    return findings;
}

}  // namespace lnet::fit
