#include "clustering.hpp"

#include <algorithm>

#include "base/distributions.hpp"
#include "base/text.hpp"
#include "methods/fit/contrast.hpp"
#include "metrics/metric.hpp"
#include "regression/clustered.hpp"

namespace lnet::fit {
namespace {

std::uint32_t blocks_a_side(const Fitted& fitted) {
    return static_cast<std::uint32_t>(std::lround(std::sqrt(fitted.request.blocks)));
}

/// The block of each node and event. Blocks have equal expected counts.
std::vector<std::uint32_t> blocks_of_rows(const Fitted& fitted, std::uint32_t side) {
    const Network& network = fitted.document.network();
    const Shapes& shapes = fitted.document.shapes();
    std::vector<Point> points(fitted.means.size() + fitted.basis.design.events);
    for (std::size_t row = 0; row < points.size(); ++row) {
        const Location place = fitted.rows.place(row);
        const VertexId vertex = network.vertex_at(place);
        points[row] = shapes.point_at(vertex == no_id ? place : network.location_of(vertex));
    }
    return equal_blocks(points, fitted.means, side);
}

std::vector<double> jackknife(const Fitted& fitted, const Design& design,
                              std::span<const double> counts, std::span<const double> means,
                              std::span<const std::uint32_t> block) {
    std::vector<double> score, information;
    for (std::size_t node = 0; node < counts.size(); ++node) {
        const double spread = 1.0 + fitted.overdispersion * means[node];
        score.push_back((counts[node] - means[node]) / spread);
        information.push_back(means[node] / spread);
    }
    const std::size_t side = blocks_a_side(fitted);
    return block_covariance(
        design,
        {score, information, fitted.smooth ? fitted.smooth->penalty : std::span<const double>()},
        block, side * side);
}

Contrast contrast_of(const Fitted& fitted, CoxFamily family, double r_max) {
    const Document& document = fitted.document;
    return minimum_contrast(
        family, document.network(), document.shapes(), fitted.events(),
        predict(fitted.basis, fitted.fit, fitted.rows.nodes(), fitted.rows.events().size()).value,
        r_max);
}

/// The road that each node stands for. The nodes come in order along each edge.
std::vector<Stretch> node_stretches(const Fitted& fitted) {
    std::vector<Stretch> stretches;
    stretches.reserve(fitted.rows.nodes());
    for (std::size_t node = 0; node < fitted.rows.nodes(); ++node) {
        const EdgeId edge = fitted.rows.place(node).edge;
        const double start = node > 0 && stretches.back().edge == edge ? stretches.back().end : 0.0;
        stretches.push_back({edge, start,
                             std::min(start + fitted.basis.design.weights[node],
                                      fitted.document.network().edge(edge).length)});
    }
    return stretches;
}

/// Parametric bootstrap of a Cox model. Each row has the refitted log radius and log variance
/// (zeros without `r_max`), then with --robust each coefficient's squared error and jackknife
/// variance.
Replicates bootstrap(const Fitted& fitted, const CoxModel& model, std::optional<double> r_max) {
    const Design& design = fitted.basis.design;
    const CellFit by_cell = fitted.by_cell();
    const std::vector<std::uint32_t> cell_of = fitted.cell_of_nodes();
    const bool is_robust = fitted.request.robust;
    const Design coarse = is_robust ? by_cell.design() : Design{};
    const auto block =
        is_robust ? blocks_of_cells(fitted, blocks_a_side(fitted)) : std::vector<std::uint32_t>();
    const CoxSampler sampler(model, fitted.document.shapes(), node_stretches(fitted), fitted.means);
    const std::size_t columns = design.columns();
    const auto metric = euclidean_metric(fitted.document.network(), fitted.document.shapes());
    return fitted.context.simulate(
        fitted.simulations(0), 2 + (is_robust ? 2 * columns : 0), [&](Rng& rng) {
            CoxSampler::Pattern pattern;
            while (pattern.events.empty()) pattern = sampler.draw(rng);
            // Scales the counts to the fitted total, so that one scoring step is enough.
            const double scale = as_double(pattern.events.size()) / as_double(design.events);
            std::vector<double> counts(by_cell.size(), 0.0);
            for (const std::uint32_t node : pattern.stretches) counts[cell_of[node]] += 1.0 / scale;
            std::vector<double> step = by_cell.step(counts);
            const std::vector<double> means = by_cell.moved(step);
            std::vector<double> values(2, 0.0);
            if (r_max) {
                std::vector<double> intensity;
                for (const std::uint32_t node : pattern.stretches)
                    intensity.push_back(scale * fitted.means[node] / design.weights[node] *
                                        means[cell_of[node]] / by_cell.means[cell_of[node]]);
                const CoxModel found =
                    minimum_contrast(model.family, *metric, pattern.events, intensity, *r_max)
                        .model;
                values = {std::log(found.radius), std::log(found.variance)};
            }
            if (!is_robust) return values;
            step[0] += std::log(scale);
            const std::vector<double> claimed = jackknife(fitted, coarse, counts, means, block);
            for (std::size_t column = 0; column < columns; ++column)
                values.insert(values.end(),
                              {step[column] * step[column], claimed[column * (columns + 1)]});
            return values;
        });
}

/// Student's interval on the logarithmic scale, less the bias that the simulations show.
std::string add_interval(const Fitted& fitted, const std::string& key, double estimate,
                         const std::vector<double>& logs) {
    const double count = as_double(logs.size());
    const double mean = accurate_sum(logs) / count;
    double squares = 0.0;
    for (const double log : logs) squares += (log - mean) * (log - mean);
    const double reach = student_quantile(0.975, count - 1.0) *
                         std::sqrt(squares / (count - 1.0) * (1.0 + 1.0 / count));
    const double centre = 2.0 * std::log(estimate) - mean;
    const double lower = std::min(estimate, std::exp(centre - reach));
    const double upper = std::max(estimate, std::exp(centre + reach));
    fitted.findings.result.summary.set(key + "_lower", lower).set(key + "_upper", upper);
    return fmt::format("{} to {}", rounded_text(lower), rounded_text(upper));
}

void widen_jackknife(Fitted& fitted, const Replicates& replicates) {
    const std::size_t columns = fitted.basis.design.columns();
    const std::vector<double> mean = replicates.mean();
    std::vector<double> factors(columns);
    for (std::size_t column = 0; column < columns; ++column)
        factors[column] = std::sqrt(std::max(1.0, mean[2 + 2 * column] / mean[3 + 2 * column]));
    for (std::size_t at = 0; at < columns * columns; ++at)
        fitted.fit.covariance[at] *= factors[at / columns] * factors[at % columns];
    // The factors are estimates too, each with a degree of freedom for every simulation.
    fitted.error_degrees = 1.0 / (1.0 / fitted.error_degrees + 1.0 / as_double(replicates.count()));
    const double most = *std::max_element(factors.begin(), factors.end());
    fitted.findings.result.summary.set("simulations", replicates.count()).set("widening", most);
    fitted.findings.report.push_back(
        fmt::format("From {} of clusters like these, standard errors are widened by a factor of up "
                    "to {}, for dependence "
                    "between blocks.",
                    count_of(replicates.count(), "simulation"), rounded_text(most)));
}

/// The pair correlation up to a distance, interpolated in a table: it is asked for at tens of
/// millions of distances.
std::function<double(double)> tabulated(const CoxModel& model, double farthest) {
    constexpr std::size_t steps = 16'384;
    std::vector<double> values(steps + 2);
    for (std::size_t at = 0; at < values.size(); ++at)
        values[at] = model.pair_correlation(farthest * as_double(at) / steps);
    return [values = std::move(values), per_unit = steps / farthest](double r) {
        const double place = std::min(r * per_unit, as_double(steps));
        const auto at = static_cast<std::uint32_t>(place);
        return values[at] + (place - at) * (values[at + 1] - values[at]);
    };
}

}  // namespace

std::vector<std::uint32_t> blocks_of_cells(const Fitted& fitted, std::uint32_t side) {
    const std::vector<std::uint32_t> of_node = blocks_of_rows(fitted, side);
    const std::vector<std::uint32_t> cell_of = fitted.cell_of_nodes();
    std::vector<std::uint32_t> block(fitted.cells->size(), 0);
    for (std::size_t node = 0; node < cell_of.size(); ++node) block[cell_of[node]] = of_node[node];
    return block;
}

std::vector<double> clustered_covariance(const Fitted& fitted) {
    const std::uint32_t side = blocks_a_side(fitted);
    const std::vector<std::uint32_t> block = blocks_of_rows(fitted, side);
    return fitted.is_counted
               ? jackknife(fitted, fitted.basis.design, fitted.counts, fitted.means, block)
               : block_covariance(fitted.basis, fitted.fit, block, std::size_t{side} * side);
}

std::vector<std::uint32_t> blocks_of_map(const Fitted& fitted) {
    return blocks_of_rows(fitted, blocks_a_side(fitted));
}

void allow_for_clustering(Fitted& fitted) {
    fitted.fit.covariance = clustered_covariance(fitted);
    declare_blocks(fitted);
}

void declare_blocks(Fitted& fitted) {
    const std::size_t blocks = std::size_t{blocks_a_side(fitted)} * blocks_a_side(fitted);
    fitted.error_degrees = as_double(blocks - 1);
    fitted.findings.result.summary.set("blocks", blocks);
    fitted.findings.report.push_back(fmt::format(
        "Intervals and tests allow for dependence within each of {} blocks of the map.", blocks));
}

void calibrate_jackknife(Fitted& fitted, double r_max) {
    const CoxModel model = contrast_of(fitted, CoxFamily::log_gaussian, r_max).model;
    widen_jackknife(fitted, bootstrap(fitted, model, {}));
}

void add_contrast(Fitted& fitted, CoxFamily family, double r_max) {
    const Document& document = fitted.document;
    const Contrast contrast = contrast_of(fitted, family, r_max);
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
    if (fitted.simulations(0).count() > 0) {
        const Replicates replicates = bootstrap(fitted, contrast.model, r_max);
        const std::string radii =
            add_interval(fitted, "radius", contrast.model.radius, replicates.column(0));
        const std::string variances =
            add_interval(fitted, "variance", contrast.model.variance, replicates.column(1));
        fitted.findings.result.summary.set("simulations", replicates.count());
        if (fitted.request.robust) widen_jackknife(fitted, replicates);
        fitted.findings.report.push_back(
            fmt::format("From {}, the 95% intervals are {} for the radius and {} for the variance.",
                        count_of(replicates.count(), "simulation"), radii, variances));
    }
    std::vector<Point> places;
    for (std::size_t node = 0; node < fitted.rows.nodes(); ++node)
        places.push_back(document.shapes().point_at(fitted.rows.place(node)));
    if (!fitted.request.robust) {
        const double reach = contrast.model.radius * (family == CoxFamily::matern ? 4.0 : 7.0);
        fitted.fit.covariance = correlated_covariance(
            fitted.basis, fitted.fit, places, tabulated(contrast.model, 1.5 * reach), reach);
    }
    if (contrast.is_at_limit)
        fitted.context.warn(
            "the best radius or variance is at the end of its range, so neither means much: there "
            "is no clustering of this kind, or --r-max does not suit it");
}

}  // namespace lnet::fit
