#include "outputs.hpp"

#include <algorithm>

#include "base/distributions.hpp"
#include "base/text.hpp"
#include "network/sites.hpp"

#include <fmt/core.h>

namespace lnet::fit {
namespace {

void add_intensity(const Fitted& fitted, const std::string& table, const Estimates& rates,
                   std::size_t first, std::size_t count) {
    const double reach = student_quantile(0.975, fitted.error_degrees);
    for (const auto& [suffix, side] : {std::pair{"", 0.0}, {"_lower", -reach}, {"_upper", reach}}) {
        std::vector<double> values(count);
        for (std::size_t at = 0; at < count; ++at)
            values[at] = rates.value[first + at] *
                         (side == 0.0 ? 1.0 : std::exp(side * rates.error[first + at]));
        fitted.findings.result.add_column(table, suffix, std::move(values));
    }
}

/// In the lixels, and then on any junctions.
Estimates in_cells(const Fitted& fitted) {
    const std::size_t first = fitted.rows.first_mapped();
    const std::size_t types = fitted.rows.types();
    Estimates rates = predict(fitted.basis, fitted.fit, first,
                              (fitted.rows.first_changed() - first) / types, types);
    for (std::size_t cell = 0; fitted.has_field() && cell < rates.value.size(); ++cell) {
        rates.value[cell] = fitted.means[cell] / fitted.cells->extent(cell);
        if (fitted.has_tests) rates.error[cell] = fitted.smooth->errors[cell];
    }
    return rates;
}

/// In a smooth model an event takes the mean of its cells. So does one that is out of focus, or has
/// no type, and then over the types too.
Estimates at_events(const Fitted& fitted, const Estimates& mapped) {
    const std::span<const Location> events = fitted.document.events();
    const std::vector<std::size_t>& kept = fitted.rows.events();
    Estimates own = predict(fitted.basis, fitted.fit, fitted.rows.nodes(), kept.size());
    if (kept.size() == events.size() && !fitted.smooth) return own;
    Estimates all{std::vector(events.size(), 0.0), std::vector(events.size(), 0.0)};
    const Cells cells(fitted.document.network(), fitted.lixels.lixels,
                      fitted.request.rows.junction_mass);
    for (std::size_t event = 0; event < events.size(); ++event) {
        cells.for_each_share(events[event], [&](std::uint32_t cell, double share) {
            all.value[event] += share * mapped.value[cell] / as_double(fitted.rows.types());
            all.error[event] += share * mapped.error[cell];
        });
    }
    for (std::size_t row = 0; row < kept.size() && !fitted.smooth; ++row) {
        all.value[kept[row]] = own.value[row];
        all.error[kept[row]] = own.error[row];
    }
    return all;
}

void warn_of_extrapolation(const Fitted& fitted) {
    for (const std::string& text : fitted.request.predictions) {
        const Expression name = variable_named(Change(text).name);
        if (!fitted.rows.is_number(name)) continue;
        const std::vector<double> values = fitted.rows.values(name);
        const auto before = std::span(values).first(fitted.rows.nodes());
        const auto after = std::span(values).last(fitted.rows.nodes());
        const auto [least, most] = std::ranges::minmax(before);
        const auto [low, high] = std::ranges::minmax(after);
        if (low < least || high > most)
            fitted.context.warn(
                fmt::format("--predict takes {} to {}, but the fit has seen it only from {} to {}",
                            in_quotes(name.word), rounded_text(high > most ? high : low),
                            rounded_text(least), rounded_text(most)));
    }
}

std::string meaning(const Fitted& fitted, std::size_t column, double value) {
    const std::string& term = fitted.basis.design.names[column];
    if (term == "(Junction)")
        return fmt::format("; a junction has as many events as {} of the roads at it",
                           length_text(std::exp(value), fitted.document.unit()));
    if (std::abs(value) <= 0.01 || std::abs(value) >= 10.0) return {};
    return fmt::format("; each {} multiplies the rate by {}",
                       term != "(Interaction)"            ? "unit"
                       : fitted.request.model == "markov" ? "close pair of neighbours"
                                                          : "neighbour",
                       rounded_text(std::exp(value)));
}

struct EdgeCounts {
    std::vector<double> observed, expected;
    std::vector<double> extra;  ///< the variance beyond Poisson's
};

/// If junctions are `apart`, each vertex has an entry of its own after the edges.
EdgeCounts count_on_edges(const Fitted& fitted, bool apart) {
    const std::vector<double>& means = fitted.means;
    const Network& network = fitted.document.network();
    const std::size_t edges = network.edge_count();
    std::vector<double> expected(edges + (apart ? network.vertex_count() : 0));
    std::vector<double> observed = expected, extra = expected;
    const auto spread = [&](std::vector<double>& sums, EdgeId edge, VertexId vertex,
                            double amount) {
        if (vertex == no_id) {
            sums[edge] += amount;
        } else if (apart && network.is_junction(vertex)) {
            sums[edges + vertex] += amount;
        } else {
            for (const Arc& arc : network.arcs(vertex))
                sums[arc.edge()] += amount / as_double(network.degree(vertex));
        }
    };
    for (std::size_t node = 0; node < means.size(); ++node) {
        const Location place = fitted.rows.place(node);
        const VertexId vertex = network.vertex_at(place);
        spread(expected, place.edge, vertex, means[node]);
        if (fitted.overdispersion == 0.0) continue;
        const double arms = vertex == no_id || apart ? 1.0 : as_double(network.degree(vertex));
        spread(extra, place.edge, vertex, fitted.overdispersion * means[node] * means[node] / arms);
    }
    for (const Location event : fitted.events())
        spread(observed, event.edge, network.vertex_at(event), 1.0);
    return {std::move(observed), std::move(expected), std::move(extra)};
}

}  // namespace

std::vector<Location> Fitted::events() const {
    std::vector<Location> places;
    for (std::size_t row = rows.nodes(); row < rows.first_mapped(); ++row)
        places.push_back(rows.place(row));
    return places;
}

std::vector<std::uint32_t> Fitted::cell_of_nodes() const {
    std::vector<std::uint32_t> found(rows.nodes());
    for (std::size_t node = 0; node < found.size(); ++node)
        found[node] = rows.is_atom(node)
                          ? cells->cell_of(document.network().vertex_at(rows.place(node)))
                          : cells->lixel_at(rows.place(node));
    return found;
}

void Fitted::add_to_lixels(const std::string& suffix, std::vector<double> values) const {
    values.resize(lixels.lixels.size());
    findings.result.add_column(lixels.name, suffix, std::move(values));
}

// Dean and Lawless (1989).
bool is_overdispersed(const Fitted& fitted) {
    // Sharing a junction's count among its arms would hide how much it varies.
    const auto [observed, expected, extra] =
        count_on_edges(fitted, fitted.request.rows.junction_mass);
    double excess = 0.0;
    double variance = 0.0;
    for (std::size_t edge = 0; edge < observed.size(); ++edge) {
        const double gap = observed[edge] - expected[edge];
        excess += gap * gap - observed[edge] - extra[edge];
        // The last factor allows for the longer tail of a negative binomial count.
        variance +=
            2.0 * std::pow(expected[edge] + extra[edge], 2) *
            (1.0 + 3.0 * (expected[edge] > 0.0 ? extra[edge] / std::pow(expected[edge], 2) : 0.0));
    }
    return excess > 3.0 * std::sqrt(variance);
}

void add_residuals(Fitted& fitted) {
    auto [observed, expected, extra] = count_on_edges(fitted, false);
    std::vector<double> residual(observed.size());
    for (std::size_t edge = 0; edge < residual.size(); ++edge)
        residual[edge] =
            (observed[edge] - expected[edge]) / std::sqrt(expected[edge] + extra[edge]);
    fitted.findings.result.add_column("edges", "_expected", std::move(expected));
    fitted.findings.result.add_column("edges", "_residual", std::move(residual));
}

void add_coefficients(Fitted& fitted) {
    Estimates estimates = original_coefficients(fitted.basis, fitted.fit);
    if (!fitted.errors.empty()) estimates.error = fitted.errors;
    estimates.value.resize(fitted.plain_columns());
    estimates.error.resize(fitted.plain_columns());
    // Unless --robust was given, se is the likelihood's, as other packages print it.
    const Estimates shown = fitted.is_robust && !fitted.request.robust
                                ? original_coefficients(fitted.basis, {fitted.fit.coefficients,
                                                                       fitted.plain_covariance})
                                : estimates;
    const double reach = student_quantile(0.975, fitted.error_degrees);
    TermTable rows{{"estimate", "se", "lower", "upper", "p_value", "rate_ratio", "rate_ratio_lower",
                    "rate_ratio_upper"}};
    for (std::size_t at = 0; at < estimates.value.size(); ++at) {
        const std::string& name = fitted.basis.design.names[at];
        const double value = estimates.value[at], error = estimates.error[at];
        const double lower = value - reach * error, upper = value + reach * error;
        const double p_value =
            error > 0.0 ? 2.0 * student_tail(std::abs(value / error), fitted.error_degrees)
                        : missing;
        rows.add(name, {value, shown.error[at], lower, upper, p_value, std::exp(value),
                        std::exp(lower), std::exp(upper)});
        if (at == 0 || at > 30 || value == 0.0) continue;
        std::string line = fmt::format("{}: {}", name, rounded_text(value));
        if (error > 0.0)
            line += fmt::format(" (95%: {} to {}; {})", rounded_text(lower), rounded_text(upper),
                                p_text(p_value));
        fitted.findings.report.push_back(line + meaning(fitted, at, value) + ".");
    }
    if (estimates.value.size() > 31)
        fitted.findings.report.emplace_back("Add --csv for the other coefficients.");
    Table table = rows.table();
    if (fitted.is_robust) table.set("se_robust", estimates.error);
    fitted.findings.result.add_main_table("coefficients", std::move(table));
    if (fitted.request.model != "strauss" && fitted.request.model != "markov") return;
    const double gamma = std::exp(estimates.value.back());
    fitted.findings.result.summary.set("gamma", gamma);
    if (gamma > 1.0 && fitted.request.model == "strauss")
        fitted.context.warn(
            "gamma is above 1, where no Strauss process exists: the events attract each other; try "
            "--model cox-thomas");
}

void add_anova(
    const Fitted& fitted, const std::vector<double>& deviances,
    const std::function<double(double deviance, std::size_t first, std::size_t end)>& p_value) {
    TermTable rows{{"df", "deviance", "p_value"}};
    std::size_t first = 1;
    for (const auto& [name, end] : fitted.term_ends) {
        const double deviance = deviances[rows.terms.size()];
        rows.add(name, {as_double(end - first), deviance, p_value(deviance, first, end)});
        first = end;
    }
    fitted.findings.result.add_table("anova", rows.table());
}

void add_maps(const Fitted& fitted) {
    const LixelTable& lixels = fitted.lixels;
    const Estimates mapped = in_cells(fitted);
    lixels.add_to(fitted.findings.result);
    add_intensity(fitted, lixels.name, mapped, 0, lixels.lixels.size());
    add_intensity(fitted, "events", at_events(fitted, mapped), 0, fitted.document.events().size());
    if (!fitted.request.rows.junction_mass) return;
    std::vector<double> mass(fitted.document.network().vertex_count(), 0.0);
    std::size_t row = lixels.lixels.size();
    for (const VertexId junction : fitted.document.network().junctions())
        mass[junction] = mapped.value[row++];
    fitted.findings.result.add_column("vertices", "_mass", std::move(mass));
}

void add_conditional_intensity(const Fitted& fitted) {
    std::vector<double> rates = fitted.by_cell().means;
    for (std::size_t cell = 0; cell < rates.size(); ++cell)
        rates[cell] /= fitted.cells->extent(cell);
    fitted.add_to_lixels("_conditional", std::move(rates));
    const Heaping heaping = measure_heaping(fitted.document.network(), fitted.events());
    const double share = as_double(std::max(heaping.on_junctions, heaping.coincident)) /
                         as_double(fitted.rows.events().size());
    if (share >= 0.05)
        fitted.context.warn(fmt::format(
            "{} of the events {}, which the model never allows; gamma then tells of how they were "
            "located as much as of how they interact",
            percent_text(share),
            heaping.on_junctions >= heaping.coincident ? "are on junctions"
                                                       : "share their spot with another"));
}

void add_prediction(const Fitted& fitted) {
    const Design& design = fitted.basis.design;
    const std::size_t nodes = fitted.rows.nodes();
    const std::size_t first = fitted.rows.first_changed();
    const Fit bare{fitted.fit.coefficients, {}};
    const std::vector<double> rates = predict(fitted.basis, bare, 0, nodes).value;
    std::vector<double> after = predict(fitted.basis, bare, first, nodes).value;
    const std::vector<std::uint32_t> cell_of = fitted.cell_of_nodes();
    std::vector<double> predicted(fitted.cells->size(), 0.0), change = predicted;
    for (std::size_t node = 0; node < nodes; ++node) {
        after[node] *= rates[node] > 0.0 ? fitted.means[node] / rates[node] : design.weights[node];
        const double extent = fitted.cells->extent(cell_of[node]);
        predicted[cell_of[node]] += after[node] / extent;
        change[cell_of[node]] += (after[node] - fitted.means[node]) / extent;
    }
    const double now = accurate_sum(fitted.means);
    const double then = accurate_sum(after);
    if (!std::isfinite(then))
        throw DataError("--predict: the rate would be too large for any number");
    std::vector<double> gradient(design.columns(), 0.0);  // of the ratio's logarithm
    for (std::size_t column = 1; column < gradient.size(); ++column) {
        for (std::size_t node = 0; node < nodes; ++node)
            gradient[column] += after[node] / then * design.at(first + node, column) -
                                fitted.means[node] / now * design.at(node, column);
    }
    const double ratio = then / now;
    const double reach = std::exp(student_quantile(0.975, fitted.error_degrees) *
                                  combination(fitted.fit, gradient).second);
    fitted.add_to_lixels("_predicted", std::move(predicted));
    fitted.add_to_lixels("_change", std::move(change));
    const std::string changes = join(fitted.request.predictions, " and ");
    fitted.findings.result.summary.set("prediction", Record()
                                                         .set("changes", changes)
                                                         .set("fitted", now)
                                                         .set("predicted", then)
                                                         .set("ratio", ratio)
                                                         .set("lower", ratio / reach)
                                                         .set("upper", ratio * reach));
    fitted.findings.report.push_back(fmt::format(
        "With {}, the model expects {} events in place of {}: {} times as many{}. That is what the "
        "change would do only if the terms are causes.",
        changes, rounded_text(then), rounded_text(now), rounded_text(ratio),
        std::isnan(reach) ? ""
                          : fmt::format(" (95%: {} to {})", rounded_text(ratio / reach),
                                        rounded_text(ratio * reach))));
    warn_of_extrapolation(fitted);
}

}  // namespace lnet::fit
