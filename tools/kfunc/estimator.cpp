#include "estimator.hpp"

#include "columns/intensity.hpp"
#include "methods/density/selection.hpp"
#include "nulls/fitted_model.hpp"

namespace lnet::kfunc {
namespace {

/// Nothing if the summary lacks a setting, as one that was edited may.
std::optional<Smoothing> read_smoothing(const Record& summary) {
    const Record settings = summary.member("estimator");
    const auto method = value_named(density_methods, summary.text("method"));
    const auto kernel = value_named(kernel_shapes, settings.text("kernel"));
    const auto correction = value_named(edge_corrections, settings.text("correction"));
    const double repeats = settings.number("repeats");
    if (!method || !kernel || !correction || !(repeats >= 1.0 && repeats <= 1e6) ||
        !(settings.number("keep") > 0.0 && settings.number("tolerance") >= 0.0))
        return {};
    return Smoothing{.method = *method,
                     .bandwidth = summary.number("bandwidth"),
                     .kernel = *kernel,
                     .correction = *correction,
                     .tolerance = settings.number("tolerance"),
                     .keep = settings.number("keep"),
                     .repeats = static_cast<std::size_t>(repeats)};
}

IntensityEstimator refitter(const Document& document, const std::string& column) {
    const std::shared_ptr<const FittedModel> model = FittedModel::of(document, column);
    if (!model) return {};
    return [model](std::span<const Location> events, Rng& /*rng*/) {
        const Surface rates = model->refit(events);
        std::vector<double> values = rates.at(events);
        for (double& value : values) value *= as_double(events.size()) / rates.integral();
        return values;
    };
}

}  // namespace

IntensityEstimator estimator_of(const Document& document, const std::string& column) {
    const std::string owner = document.owner_of("events", column);
    if (document.tool_of(owner) == "fit" && !document.summary(owner).has("penalty"))
        return refitter(document, column);
    const bool leaves_out = column == owner + "_loo";
    if (document.tool_of(owner) != "density" || (column != owner && !leaves_out)) return {};
    const Record summary = document.summary(owner);
    const std::optional<Smoothing> settings = read_smoothing(summary);
    if (!settings || settings->method == DensityMethod::fused || !summary.text("weight").empty())
        return {};

    return [&network = document.network(), &shapes = document.shapes(), settings, leaves_out,
            adapts = summary.flag("adaptive")](std::span<const Location> events, Rng& rng) {
        Smoothing smoothing = *settings;
        smoothing.seed = rng.below(no_id);
        const Sites sites = find_sites(network, events);
        const std::vector<double> weights(sites.events.begin(), sites.events.end());
        DensityJob job{network, shapes, sites.locations, weights};
        std::optional<AdaptiveScales> scales;
        if (adapts) job.place_scale = scales.emplace(job, smoothing).places;
        job.leaves_out = leaves_out;
        const Density density = estimate_density(job, smoothing);
        if (leaves_out) return without_own(density, sites, std::vector(events.size(), 1.0));
        std::vector<double> values;
        values.reserve(events.size());
        for (const std::uint32_t site : sites.of_event) values.push_back(density.places[site]);
        return values;
    };
}

}  // namespace lnet::kfunc
