#include "local_fit.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "clustering.hpp"
#include "methods/fit/local.hpp"

namespace lnet::fit {
namespace {

constexpr std::size_t max_local_columns = 20;
constexpr std::size_t local_simulations = 999;
constexpr double blocks_a_window = 20.0;

double events_a_window(const Fitted& fitted) {
    const std::size_t columns = fitted.basis.design.columns();
    const std::size_t events = fitted.basis.design.events;
    if (columns > max_local_columns)
        throw DataError("--local takes at most {} coefficients, and this model has {}",
                        max_local_columns, columns);
    const std::size_t window = fitted.request.window.value_or(
        std::max(30 * columns, static_cast<std::size_t>(std::pow(as_double(events), 0.75))));
    if (window < 10 * columns)
        throw DataError("--local-events must be at least {}: ten events for each coefficient",
                        10 * columns);
    if (2 * window > events)
        throw DataError(
            "--local needs twice as many events as a window holds, {}, and there are {}; "
            "lower --local-events, or simplify the formula",
            window, events);
    return as_double(window);
}

/// Of the rate itself, and then of each term. Missing without simulations.
std::vector<double> test_variation(const Fitted& fitted, const LocalLikelihood& local,
                                   std::size_t blocks, Record& summary) {
    const std::size_t columns = fitted.basis.design.columns();
    const MonteCarlo plan = fitted.has_tests ? fitted.simulations(local_simulations) : MonteCarlo{};
    summary.set("simulations", plan.count()).set("p_value", missing);
    std::vector<double> p_values(columns, missing);
    if (plan.count() == 0) return p_values;
    fitted.context.check_resolution(plan, 0.05);
    const auto with_total = [&](const std::vector<double>& signs) {
        std::vector<double> values = local.variation(signs);
        values.push_back(accurate_sum(std::span(values).subspan(columns > 1 ? 1 : 0)));
        return values;
    };
    const std::vector<double> observed = with_total(std::vector(blocks, 1.0));
    const Replicates simulated = fitted.context.simulate(plan, columns + 1, [&](Rng& rng) {
        std::vector<double> signs(blocks);
        for (double& sign : signs) sign = rng.below(2) == 0 ? -1.0 : 1.0;
        return with_total(signs);
    });
    for (std::size_t column = 0; column < columns; ++column)
        p_values[column] = upper_tail_p(observed[column], simulated.column(column));
    summary.set("p_value", upper_tail_p(observed.back(), simulated.column(columns)));
    return p_values;
}

/// The values below which a tenth, a half and nine tenths of the events lie.
std::array<double, 3> middle_range(std::span<const double> values, std::span<const double> counts) {
    std::vector<std::pair<double, double>> known;
    double total = 0.0;
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
        if (counts[cell] > 0.0 && !std::isnan(values[cell]))
            total += known.emplace_back(values[cell], counts[cell]).second;
    }
    std::sort(known.begin(), known.end());
    std::array range{missing, missing, missing};
    double below = 0.0;
    for (const auto& [value, count] : known) {
        for (std::size_t at = 0; at < range.size(); ++at) {
            if (below <= (0.1 + 0.4 * as_double(at)) * total) range.at(at) = value;
        }
        below += count;
    }
    return range;
}

/// Returns each cell's local rate over its fitted one.
std::vector<double> map_rate(const Fitted& fitted, const CellFit& model,
                             const LocalLikelihood& local) {
    std::vector<double> ratios(model.size(), missing), rates = ratios, radii = ratios;
    double unfitted = 0.0;
    for (std::size_t cell = 0; cell < model.size(); ++cell) {
        const LocalLikelihood::Window& window = local.window_of(cell);
        radii[cell] = std::isfinite(window.radius) ? window.radius : missing;
        if (window.step.empty()) {
            unfitted += cell < fitted.lixels.lixels.size() ? fitted.cells->extent(cell) : 0.0;
            continue;
        }
        ratios[cell] = std::exp(combination({window.step, {}}, model.row(cell)).first);
        rates[cell] = ratios[cell] * model.means[cell] / fitted.cells->extent(cell);
    }
    fitted.add_to_lixels("_local", std::move(rates));
    fitted.add_to_lixels("_local_radius", std::move(radii));
    if (unfitted > 0.0)
        fitted.context.warn(
            fmt::format("{} of road has no local fit, for too few events can be reached from it",
                        length_text(unfitted, fitted.document.unit())));
    return ratios;
}

std::vector<double> map_term(const Fitted& fitted, const LocalLikelihood& local, std::size_t column,
                             double whole) {
    std::vector<double> estimates(fitted.cells->size(), missing), errors = estimates;
    for (std::size_t cell = 0; cell < estimates.size(); ++cell) {
        const LocalLikelihood::Window& window = local.window_of(cell);
        if (window.step.empty()) continue;
        estimates[cell] = whole + window.shift[column];
        if (fitted.has_tests) errors[cell] = window.error[column];
    }
    fitted.add_to_lixels(fmt::format("_local_{}", column), estimates);
    fitted.add_to_lixels(fmt::format("_local_{}_se", column), std::move(errors));
    return estimates;
}

std::string sentence(const std::string& subject, const std::array<double, 3>& range,
                     double p_value) {
    if (std::isnan(range[0]))
        return subject + " has no local estimate, for it hardly varies within any window.";
    return fmt::format("{} is from {} to {} around four fifths of the events{}.", subject,
                       rounded_text(range[0]), rounded_text(range[2]),
                       std::isnan(p_value)
                           ? ""
                           : fmt::format(": {} ({})",
                                         p_value <= 0.05 ? "it varies from place to place"
                                                         : "there is no evidence that it varies",
                                         p_text(p_value)));
}

}  // namespace

void add_local_fit(const Fitted& fitted) {
    const double window = events_a_window(fitted);
    const Design& design = fitted.basis.design;
    const CellFit model = fitted.by_cell();
    std::vector<Location> middles(model.size());
    for (std::size_t cell = 0; cell < middles.size(); ++cell)
        middles[cell] = fitted.cells->middle(cell);
    const auto side = static_cast<std::uint32_t>(
        std::min(50.0, std::round(std::sqrt(blocks_a_window * as_double(design.events) / window))));
    const std::size_t blocks = std::size_t{side} * side;
    const LocalLikelihood local({*fitted.cells, model, fitted.counts, fitted.basis.to_original,
                                 fitted.document.shapes().map_order(middles),
                                 blocks_of_cells(fitted, side), blocks, window});
    Record summary;
    summary.set("window", window).set("windows", local.windows().size()).set("blocks", blocks);
    std::vector<double> p_values = test_variation(fitted, local, blocks, summary);
    Report& report = fitted.findings.report;
    report.push_back(
        fmt::format("The model was fitted again in {}, each with the nearest {} events.",
                    count_of(local.windows().size(), "window"), rounded_text(window)));

    const std::vector<double> whole = original_coefficients(fitted.basis, fitted.fit).value;
    std::vector<std::string> terms = design.names;
    terms.front() = "(Rate)";
    TermTable rows{{"low", "median", "high", "p_value"}};
    for (std::size_t column = 0; column < terms.size(); ++column) {
        const auto range =
            middle_range(column == 0 ? map_rate(fitted, model, local)
                                     : map_term(fitted, local, column, whole[column]),
                         fitted.counts);
        if (std::isnan(range[0])) p_values[column] = missing;
        rows.add(terms[column], {range[0], range[1], range[2], p_values[column]});
        report.push_back(sentence(column == 0 ? "The local rate over the fitted one"
                                              : "The coefficient of " + terms[column],
                                  range, p_values[column]));
    }
    fitted.findings.result.add_table("variation", rows.table());
    fitted.findings.result.summary.set("local", summary);
}

}  // namespace lnet::fit
