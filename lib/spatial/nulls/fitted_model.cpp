#include "nulls/fitted_model.hpp"

#include <cmath>

#include "columns/covariates.hpp"
#include "columns/intensity.hpp"
#include "formula/terms.hpp"
#include "network/lixels.hpp"

namespace lnet {
namespace {

/// About half the proposals are accepted, so after this many sweeps nearly all events have moved.
constexpr int sweeps = 8;

/// Appends a term's value on each lixel, and then on each vertex the mean of its arms.
void append_term(const Network& network, const Surface& roads, std::span<const double> on_lixels,
                 std::vector<double>& values) {
    values.insert(values.end(), on_lixels.begin(), on_lixels.end());
    const Surface term(network, roads.stretches(), {on_lixels.begin(), on_lixels.end()});
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex)
        values.push_back(network.degree(vertex) > 0 ? term.at(network.location_of(vertex)) : 0.0);
}

/// The weights are the fitted counts, so that the fit itself has all its coefficients zero.
Design design_on_lixels(const Document& document, const Surface& roads,
                        std::span<const double> masses, const Formula& formula) {
    const Network& network = document.network();
    const std::vector<Location> places = midpoints(roads.stretches());
    const std::size_t rows = places.size() + network.vertex_count();
    Design design{{"(Intercept)"}, std::vector(rows, 1.0), std::vector(rows, 0.0), {}, 0};
    design.weights.reserve(rows);
    for (std::size_t row = 0; row < places.size(); ++row)
        design.weights.push_back(roads.values()[row] * roads.stretches()[row].length());
    design.weights.insert(design.weights.end(), masses.begin(), masses.end());
    design.weights.resize(rows, 0.0);
    if (!masses.empty()) {
        design.names.emplace_back("(Junction)");
        design.values.resize(rows + places.size(), 0.0);
        for (const double mass : masses) design.values.push_back(as_double(mass > 0.0));
    }
    for_each_regressor(
        formula, places.size(),
        [&](const std::string& name) { return covariate_at(document, name, places); },
        [&](std::size_t row) { return fmt::format("on edge {}", places[row].edge); }, 500,
        [&](const Regressor& column) {
            design.names.push_back(column.name);
            append_term(network, roads, column.values, design.values);
        });
    return design;
}

}  // namespace

std::shared_ptr<const FittedModel> FittedModel::of(const Document& document,
                                                   const std::string& column) {
    const IntensityOrigin origin(document, column);
    if (!origin.intensity || origin.intensity->formula.empty() || column != origin.main_column)
        return {};
    const std::string& formula = origin.intensity->formula;
    if (!made_from_events(document, parse_formula(formula).variables()).empty()) return {};
    try {
        return std::make_shared<const FittedModel>(document, column, formula);
    } catch (const DataError&) {
        return {};  // callers then say that the estimate cannot be repeated
    }
}

FittedModel::FittedModel(const Document& document, const std::string& column,
                         const std::string& formula)
    : document_(document),
      roads_(read_along_roads(document, column)),
      basis_(orthonormal_basis(design_on_lixels(document, roads_, junction_masses(document, column),
                                                parse_formula(formula)))) {
    for (const Location event : document.events()) static_cast<void>(row_of(event));
}

std::size_t FittedModel::row_of(Location place) const {
    if (const VertexId vertex = document_.network().vertex_at(place); vertex != no_id)
        return roads_.stretches().size() + vertex;
    const std::uint32_t row = roads_.row_at(place);
    if (row == no_id) throw DataError("the lixels do not cover edge {}", place.edge);
    return row;
}

// Metropolis sampling, with a Gaussian penalty on the difference from the observed sums. It cuts a
// sum's variance from n to about `slack`, the least at which events can still move.
std::vector<Location> FittedModel::draw_alike(const Sampler& sampler, Rng& rng) const {
    const Design& design = basis_.design;
    std::vector<Location> events = sampler.draw(document_.events().size(), rng);
    const double slack = as_double(design.columns() - 1);
    if (slack == 0.0) return events;
    const auto change = [&](std::size_t column, std::size_t from, std::size_t to) {
        return design.values[column * design.rows() + to] -
               design.values[column * design.rows() + from];
    };
    std::vector<double> gap(design.columns(), 0.0);
    const auto move = [&](std::size_t from, std::size_t to) {
        for (std::size_t column = 1; column < gap.size(); ++column)
            gap[column] += change(column, from, to);
    };
    std::vector<std::size_t> rows(events.size());
    for (std::size_t event = 0; event < events.size(); ++event) {
        rows[event] = row_of(events[event]);
        move(row_of(document_.events()[event]), rows[event]);
    }
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        const std::vector<Location> proposed = sampler.draw(events.size(), rng);
        for (std::size_t event = 0; event < events.size(); ++event) {
            const std::size_t row = row_of(proposed[event]);
            double rise = 0.0;
            for (std::size_t column = 1; column < gap.size(); ++column) {
                const double step = change(column, rows[event], row);
                rise += step * (2.0 * gap[column] + step);
            }
            if (rise > 0.0 && rng.uniform() >= std::exp(-rise / (2.0 * slack))) continue;
            move(rows[event], row);
            rows[event] = row;
            events[event] = proposed[event];
        }
    }
    return events;
}

Surface FittedModel::refit(std::span<const Location> events) const {
    const Design& nodes = basis_.design;
    Basis basis{{nodes.names,
                 {},
                 std::vector(nodes.rows() + events.size(), 0.0),
                 nodes.weights,
                 events.size()},
                basis_.to_original};
    std::vector<double>& values = basis.design.values;
    values.reserve(basis.design.rows() * nodes.columns());
    std::vector<std::size_t> rows;
    rows.reserve(events.size());
    for (const Location event : events) rows.push_back(row_of(event));
    for (std::size_t column = 0; column < nodes.columns(); ++column) {
        const auto term = std::span(nodes.values).subspan(column * nodes.rows(), nodes.rows());
        values.insert(values.end(), term.begin(), term.end());
        for (const std::size_t row : rows) values.push_back(term[row]);
    }
    // A slight ridge keeps the fit finite when a level happens to get no event.
    std::vector<double> rates =
        predict(basis, ridge_fit(basis, 1e-3), 0, roads_.values().size()).value;
    for (std::size_t row = 0; row < rates.size(); ++row) rates[row] *= roads_.values()[row];
    return {document_.network(), roads_.stretches(), std::move(rates)};
}

}  // namespace lnet
