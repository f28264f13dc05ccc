#include "methods/hotspots/baseline.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>

#include "regression/poisson.hpp"

namespace lnet {
namespace {

/// A row for each cell and then for each event. Unless the data say otherwise, a count is in
/// proportion to length and traffic; the columns are departures from that.
Design design_of(const Layout& layout, const RoadFacts& facts, std::span<const double> counts,
                 Run cells) {
    const std::size_t classes =
        facts.road_class.empty()
            ? 0
            : *std::max_element(facts.road_class.begin(), facts.road_class.end()) + 1;
    const bool is_junction = layout.is_junction(cells.first);
    const std::size_t size = cells.end - cells.first;
    const auto events = static_cast<std::size_t>(accurate_sum(counts.subspan(cells.first, size)));
    const std::size_t rows = size + events;
    const std::size_t first_class = is_junction ? 4 : 2;
    Design design{std::vector<std::string>(first_class + classes),
                  std::vector(rows * (first_class + classes), 0.0),
                  std::vector(rows, 0.0),
                  {},
                  events};
    design.weights.reserve(size);
    for (std::uint32_t row = 0; row < size; ++row) {
        const auto at = [&](std::size_t column) -> double& {
            return design.values[column * rows + row];
        };
        double length = 0.0;
        double mass = 0.0;
        double travel = 0.0;
        for (const Stretch& stretch : layout.stretches(cells.first + row)) {
            length += stretch.length();
            mass +=
                facts.intensity != nullptr ? facts.intensity->integral(stretch) : stretch.length();
            travel +=
                stretch.length() * (facts.traffic.empty() ? 1.0 : facts.traffic[stretch.edge]);
            if (classes > 0) at(first_class + facts.road_class[stretch.edge]) += stretch.length();
        }
        for (std::size_t level = 0; level < classes; ++level) at(first_class + level) /= length;
        at(0) = 1.0;
        at(1) = std::log(travel / length);
        if (is_junction) {
            at(2) = std::log(length);
            at(3) = std::log(as_double(layout.junctions(cells.first + row).size()));
        }
        design.weights.push_back(std::max(mass, 1e-100) * travel / length);
    }
    for (std::size_t column = 0; column < design.columns(); ++column) {
        const std::span<double> values = std::span(design.values).subspan(column * rows, rows);
        const double mean = column == 0 ? 0.0 : accurate_sum(values.first(size)) / as_double(size);
        for (std::size_t row = 0, event = size; row < size; ++row) {
            values[row] -= mean;
            for (std::size_t copy = 0; as_double(copy) < counts[cells.first + row]; ++copy)
                values[event++] = values[row];
        }
    }
    return design;
}

/// The negative binomial's, by maximum likelihood over windows that do not overlap.
double overdispersion(const Layout& layout, std::span<const double> counts,
                      std::span<const double> expected, Run cells) {
    std::vector<std::pair<double, double>> units;
    for (std::uint32_t cell = cells.first; cell < cells.end; ++cell) {
        if (layout.is_junction(cell) ||
            (cell - layout.link_of(cell).first_cell) % Layout::cells_per_window == 0)
            units.emplace_back(0.0, 0.0);
        units.back().first += counts[cell];
        units.back().second += expected[cell];
    }
    const auto loss = [&](double log_value) {
        const double value = std::exp(log_value);
        double sum = 0.0;
        for (const auto& [count, mean] : units) {
            sum += (count + 1.0 / value) * std::log1p(value * mean);
            for (int earlier = 1; earlier < count; ++earlier) sum -= std::log1p(value * earlier);
        }
        return sum;
    };
    // Rounded, so that the last bits of the input cannot reorder the list.
    const double best =
        boost::math::tools::brent_find_minima(loss, std::log(1e-3), std::log(1e4), 16).first;
    return std::exp(std::round(best * 100.0) / 100.0);
}

}  // namespace

Baseline fit_baseline(const Layout& layout, const RoadFacts& facts,
                      std::span<const double> counts) {
    Baseline baseline{std::vector(layout.size(), 0.0), {}};
    for (std::size_t kind = 0; kind < 2; ++kind) {
        const Run cells = layout.cells_of_kind(kind);
        const double events = accurate_sum(counts.subspan(cells.first, cells.end - cells.first));
        if (events == 0.0) continue;
        const Basis basis{design_of(layout, facts, counts, cells), {}};
        // The ridge is a standard normal prior, which keeps a class with no events above zero.
        const Fit fit = ridge_fit(basis, 1.0);
        const std::vector<double> rates = predict(basis, fit, 0, cells.end - cells.first).value;
        for (std::size_t row = 0; row < rates.size(); ++row)
            baseline.expected[cells.first + row] = rates[row] * basis.design.weights[row];
        baseline.kinds.at(kind) = {events, overdispersion(layout, counts, baseline.expected, cells),
                                   facts.traffic.empty() ? missing : 1.0 + fit.coefficients[1]};
    }
    return baseline;
}

}  // namespace lnet
