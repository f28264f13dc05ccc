#include "checks.hpp"

#include <algorithm>
#include <numeric>

#include "base/distributions.hpp"
#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "methods/density/heat.hpp"

namespace lnet::fit {
namespace {

constexpr std::size_t usual_simulations = 199;
constexpr std::size_t listed_cells = 10;

/// Weights at places: raw counts, and counts divided by the square root of the intensity.
struct ResidualMeasure {
    std::vector<Location> places;
    std::vector<double> raw, pearson;

    void add(Location place, double count, double rate) {
        places.push_back(place);
        raw.push_back(count);
        pearson.push_back(count > 0.0 ? count / std::sqrt(rate) : 0.0);
    }
};

/// The residual measures of Baddeley et al. (2005), each spread by the heat kernel.
void map_residuals(const Fitted& fitted, double bandwidth, Record& summary) {
    const Design& design = fitted.basis.design;
    ResidualMeasure observed, expected;
    const std::vector<double> rates =
        predict(fitted.basis, {fitted.fit.coefficients, {}}, fitted.rows.nodes(), design.events)
            .value;
    for (std::size_t event = 0; event < design.events; ++event)
        observed.add(fitted.rows.place(fitted.rows.nodes() + event), 1.0, rates[event]);
    for (std::size_t node = 0; node < fitted.rows.nodes(); ++node) {
        // Splits a long node into parts of at most a quarter of the bandwidth.
        const double extent = design.weights[node];
        const double parts = fitted.rows.is_atom(node) ? 1.0 : std::ceil(4.0 * extent / bandwidth);
        const Location middle = fitted.rows.place(node);
        const double length = fitted.document.network().edge(middle.edge).length;
        for (int part = 0; part < parts; ++part) {
            const double offset = middle.offset + extent * ((part + 0.5) / parts - 0.5);
            expected.add({middle.edge, std::clamp(offset, 0.0, length)}, fitted.means[node] / parts,
                         fitted.means[node] / extent);
        }
    }
    for (const auto& [suffix, weights] :
         {std::pair{"_raw", &ResidualMeasure::raw}, {"_pearson", &ResidualMeasure::pearson}}) {
        const auto smoothed = [&, own = weights](const ResidualMeasure& measure) {
            return HeatDensity(fitted.document.network(), measure.places, bandwidth, measure.*own)
                .means(fitted.lixels.lixels);
        };
        std::vector<double> values = smoothed(observed);
        const std::vector<double> less = smoothed(expected);
        for (std::size_t lixel = 0; lixel < values.size(); ++lixel) values[lixel] -= less[lixel];
        fitted.add_to_lixels(suffix, std::move(values));
    }
    summary.set("bandwidth", bandwidth)
        .set("pearson", accurate_sum(observed.pearson) - accurate_sum(expected.pearson));
}

std::vector<double> in_cells(const Fitted& fitted, const Expression& expression) {
    const std::vector<double> values = fitted.rows.values(expression);
    const auto own = std::span(values).subspan(fitted.rows.first_mapped(), fitted.cells->size());
    return {own.begin(), own.end()};
}

/// The term that a cell moves most, in its standard errors.
std::pair<std::size_t, double> most_moved(const Fitted& fitted, const Influence& influence) {
    const std::vector<double> shifts =
        original_coefficients(fitted.basis, {influence.shift, {}}).value;
    const std::vector<double> errors =
        original_coefficients(
            fitted.basis,
            fitted.has_tests ? fitted.fit : Fit{fitted.fit.coefficients, fitted.plain_covariance})
            .error;
    const std::size_t columns = fitted.plain_columns();
    std::size_t worst = columns > 1 ? 1 : 0;
    for (std::size_t column = worst; column < columns; ++column) {
        if (std::abs(shifts[column] / errors[column]) > std::abs(shifts[worst] / errors[worst]))
            worst = column;
    }
    return {worst, shifts[worst] / errors[worst]};
}

void list_influential(const Fitted& fitted, const CellFit& model,
                      const std::vector<double>& leverage, const std::vector<double>& distance) {
    std::vector<std::size_t> order(model.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return distance[a] > distance[b]; });
    order.resize(std::min(order.size(), listed_cells));
    Column kind(Column::Kind::text), term(Column::Kind::text);
    Column edge, x, y, shift;
    for (const std::size_t cell : order) {
        const Location place = fitted.cells->middle(cell);
        const Point point = fitted.document.shapes().point_at(place);
        const auto [column, moved] =
            most_moved(fitted, influence_of(model, cell, fitted.counts[cell]));
        kind.push_text(cell < fitted.lixels.lixels.size() ? "lixel" : "junction");
        edge.push_number(place.edge);
        x.push_number(point.x);
        y.push_number(point.y);
        term.push_text(fitted.basis.design.names[column]);
        shift.push_number(moved);
    }
    fitted.findings.report.push_back(fmt::format(
        "The {} with most influence is on edge {}: it has {} events, and {} are expected. Without "
        "it, "
        "the coefficient of {} would move by about {} standard errors.",
        kind.text(0), edge.as_text(0), rounded_text(fitted.counts[order[0]]),
        rounded_text(model.means[order[0]]), term.text(0), rounded_text(shift.numbers()[0])));
    Table table;
    table.set("kind", std::move(kind));
    table.set("edge", std::move(edge));
    table.set("x", std::move(x));
    table.set("y", std::move(y));
    table.set("observed", Column(fitted.counts).select(order));
    table.set("expected", Column(model.means).select(order));
    table.set("leverage", Column(leverage).select(order));
    table.set("influence", Column(distance).select(order));
    table.set("term", std::move(term));
    table.set("shift", std::move(shift));
    fitted.findings.result.add_table("influence", std::move(table));
}

/// Baddeley, Chang and Song (2013).
void add_influence(const Fitted& fitted, const CellFit& model) {
    const std::size_t nodes = fitted.rows.nodes();
    const std::vector<double> errors =
        predict(fitted.basis, {fitted.fit.coefficients, fitted.plain_covariance}, 0,
                fitted.rows.first_mapped())
            .error;
    const std::vector<std::uint32_t> cell_of = fitted.cell_of_nodes();
    std::vector<double> leverage(model.size(), 0.0), distance(model.size());
    for (std::size_t node = 0; node < nodes; ++node) {
        if (fitted.means[node] > 0.0)
            leverage[cell_of[node]] +=
                errors[node] * errors[node] * fitted.means[node] / model.spread(cell_of[node]);
    }
    for (std::size_t cell = 0; cell < model.size(); ++cell)
        distance[cell] = influence_of(model, cell, fitted.counts[cell]).distance;
    list_influential(fitted, model, leverage, distance);
    fitted.add_to_lixels("_leverage", std::move(leverage));
    fitted.add_to_lixels("_influence", std::move(distance));
    if (fitted.is_counted) return;
    std::vector<double> own(fitted.document.events().size(), missing);
    for (std::size_t row = nodes; row < errors.size(); ++row)
        own[fitted.rows.events()[row - nodes]] =
            errors[row] * errors[row] / as_double(model.columns);
    fitted.findings.result.add_column("events", "_influence", std::move(own));
}

/// The splines, then the numeric terms of a single variable, grouped by that variable.
std::vector<TermCurve> curves_of(const Fitted& fitted, const Formula& formula) {
    std::vector<TermCurve> curves = fitted.splines;
    for (TermCurve& spline : curves) spline.name = spline.axis.source;
    for (const std::string& name : formula.variables()) {
        TermCurve curve{name, variable_named(name), {}};
        std::size_t first = 1;
        for (const auto& [term_name, end] : fitted.term_ends) {
            const auto term = std::find_if(
                formula.terms.begin(), formula.terms.end(),
                [&, &wanted = term_name](const Term& own) { return own.name() == wanted; });
            const std::size_t column = std::exchange(first, end);
            if (term == formula.terms.end() || term->parts.size() > 1) continue;
            const Expression& part = term->parts.front();
            if (part.variables() != std::vector{name} || !fitted.rows.is_number(part)) continue;
            curve.axis = curve.columns.empty() ? part : variable_named(name);
            curve.name = curve.axis.source;
            curve.columns.push_back(column);
        }
        if (!curve.columns.empty() && fitted.rows.is_number(curve.axis))
            curves.push_back(std::move(curve));
    }
    return curves;
}

/// Baddeley, Chang, Song and Turner (2013), in bins.
void add_partial_residuals(const Fitted& fitted, const CellFit& model, const Formula& formula) {
    const double reach = student_quantile(0.975, infinity);
    TermTable rows{{"z", "fitted", "partial", "lower", "upper"}};
    for (const TermCurve& curve : curves_of(fitted, formula)) {
        const std::vector<double> values = in_cells(fitted, curve.axis);
        const Bins bins(values, model.means,
                        std::clamp<std::size_t>(fitted.basis.design.events / 30, 3, 25));
        if (bins.size() < 3) continue;
        const Fit part = part_of(fitted.basis, {fitted.fit.coefficients, {}}, curve.columns);
        const auto weighed = [&](const auto& amount) {
            return bins.sums([&](std::size_t cell) { return model.means[cell] * amount(cell); });
        };
        const auto expected = weighed([](std::size_t /*cell*/) { return 1.0; });
        const auto middle = weighed([&](std::size_t cell) { return values[cell]; });
        const auto effect =
            weighed([&](std::size_t cell) { return combination(part, model.row(cell)).first; });
        const auto variance = weighed([&](std::size_t cell) { return model.spread(cell); });
        const auto observed = bins.sums([&](std::size_t cell) { return fitted.counts[cell]; });
        for (std::size_t bin = 0; bin < bins.size(); ++bin) {
            const double value = (effect[bin] + observed[bin]) / expected[bin] - 1.0;
            const double error = std::sqrt(variance[bin]) / expected[bin];
            rows.add(curve.name, {middle[bin] / expected[bin], effect[bin] / expected[bin], value,
                                  value - reach * error, value + reach * error});
        }
    }
    if (!rows.terms.empty()) fitted.findings.result.add_table("partial", rows.table());
}

/// Curves of the residuals, each with its envelope among those of simulations that are refitted.
class ResidualCurves {
public:
    ResidualCurves(const Fitted& fitted, const CellFit& model, const std::vector<Bins>& bins,
                   const MonteCarlo& plan)
        : observed_(curves(bins, fitted.counts, model.means, model.overdispersion)) {
        for (const std::vector<double>& curve : observed_)
            starts_.push_back(starts_.back() + curve.size());
        simulated_ = fitted.context.simulate(plan, starts_.back(), [&](Rng& rng) {
            const std::vector<double> counts = model.draw(rng);
            std::vector<double> all;
            for (const std::vector<double>& curve :
                 curves(bins, counts, model.moved(model.step(counts)), model.overdispersion))
                all.insert(all.end(), curve.begin(), curve.end());
            return all;
        });
    }

    /// Appends a curve to the columns observed, expected, lower and upper, and returns its p-value.
    /// The last is the Q-Q plot's.
    double test(std::size_t curve, std::array<std::vector<double>, 4>& columns) const {
        const std::vector<double>& observed = observed_[curve];
        Replicates own(simulated_.count(), observed.size());
        for (std::size_t row = 0; row < own.count(); ++row)
            std::ranges::copy(simulated_[row].subspan(starts_[curve], observed.size()),
                              own[row].begin());
        const std::vector<double> none(observed.size(), missing);
        const Envelope envelope =
            own.count() > 0 ? envelope_test(observed, own) : Envelope{none, none, missing};
        const std::array parts{observed, own.count() > 0 ? own.mean() : none, envelope.lower,
                               envelope.upper};
        for (std::size_t at = 0; at < parts.size(); ++at)
            columns.at(at).insert(columns.at(at).end(), parts.at(at).begin(), parts.at(at).end());
        return envelope.p_value;
    }

private:
    static std::vector<std::vector<double>> curves(const std::vector<Bins>& bins,
                                                   std::span<const double> counts,
                                                   std::span<const double> means, double k) {
        std::vector<std::vector<double>> all;
        all.reserve(bins.size() + 1);
        for (const Bins& own : bins) all.push_back(cumulative_residuals(own, counts, means));
        all.push_back(residual_quantiles(counts, means, k));
        return all;
    }

    std::vector<std::vector<double>> observed_;
    std::vector<std::size_t> starts_{0};
    Replicates simulated_{0, 0};
};

Table with_curves(Table table, std::array<std::vector<double>, 4> columns) {
    const std::array names{"observed", "expected", "lower", "upper"};
    for (std::size_t at = 0; at < names.size(); ++at)
        table.set(names.at(at), std::move(columns.at(at)));
    return table;
}

std::vector<Expression> lurking_variables(const Fitted& fitted, const Formula& formula) {
    std::vector<Expression> variables;
    const auto take = [&](Expression variable) {
        if (std::ranges::none_of(
                variables, [&](const Expression& own) { return own.source == variable.source; }))
            variables.push_back(std::move(variable));
    };
    for (const std::string& text : fitted.request.lurking) {
        take(parse_expression(text));
        const auto own = made_from_events(fitted.document, variables.back().variables());
        if (!own.empty())
            throw DataError(
                "--lurking: {} was made from these same events, so their residuals "
                "would follow it even if they were random",
                in_quotes(own.front()));
    }
    for (const std::string& name : formula.variables()) {
        if (fitted.rows.is_number(variable_named(name))) take(variable_named(name));
    }
    if (variables.empty()) variables = {variable_named("x"), variable_named("y")};
    return variables;
}

void test_residuals(const Fitted& fitted, const CellFit& model, const Formula& formula,
                    Record& summary) {
    const std::vector<Expression> variables = lurking_variables(fitted, formula);
    std::vector<Bins> bins;
    bins.reserve(variables.size());
    for (const Expression& variable : variables)
        bins.emplace_back(in_cells(fitted, variable), model.means, 50);
    const MonteCarlo plan = fitted.has_tests ? fitted.simulations(usual_simulations) : MonteCarlo{};
    if (plan.count() > 0) fitted.context.check_resolution(plan, 0.05);
    const ResidualCurves curves(fitted, model, bins, plan);

    std::array<std::vector<double>, 4> quantiles, sums;
    const double p_value = curves.test(bins.size(), quantiles);
    fitted.findings.result.add_table("qq", with_curves({}, std::move(quantiles)));
    std::vector<std::string> names, drifting, steady;
    std::vector<double> z;
    Record p_values;
    for (std::size_t at = 0; at < bins.size(); ++at) {
        const double own = curves.test(at, sums);
        p_values.set(variables[at].source, own);
        names.resize(names.size() + bins[at].size(), variables[at].source);
        z.insert(z.end(), bins[at].tops.begin(), bins[at].tops.end());
        if (plan.count() > 0)
            (own <= 0.05 ? drifting : steady)
                .push_back(fmt::format("{} ({})", variables[at].source, p_text(own)));
    }
    Table table;
    table.set("variable", Column::of_texts(names));
    table.set("z", std::move(z));
    fitted.findings.result.add_table("lurking", with_curves(std::move(table), std::move(sums)));
    summary.set("simulations", plan.count()).set("qq", p_value).set("lurking", p_values);
    if (plan.count() == 0) return;

    Report& report = fitted.findings.report;
    report.push_back(
        fmt::format("Against {} of the fit, the lixels' residuals are {} ({}).",
                    count_of(plan.count(), "simulation"),
                    p_value <= 0.05 ? "not spread as they should be" : "spread as they could be",
                    p_text(p_value)));
    if (!drifting.empty())
        report.push_back(fmt::format(
            "Their sum drifts with {}: a term is missing or has the wrong shape, or events cluster "
            "more than the model allows.",
            join(drifting, ", ")));
    if (!steady.empty())
        report.push_back(
            fmt::format("There is no evidence that their sum drifts with {}.", join(steady, ", ")));
}

}  // namespace

void check_fit(const Fitted& fitted, const Formula& formula, double bandwidth) {
    const CellFit model = fitted.by_cell();
    Record summary;
    map_residuals(fitted, bandwidth, summary);
    test_residuals(fitted, model, formula, summary);
    add_partial_residuals(fitted, model, formula);
    add_influence(fitted, model);
    fitted.findings.result.summary.set("check", summary);
}

}  // namespace lnet::fit
