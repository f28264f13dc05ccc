#include "linkage/area_sampling.hpp"

#include <algorithm>
#include <cmath>

#include "gis/polygons.hpp"
#include "gis/raster.hpp"
#include "linkage/covariate_values.hpp"

namespace lnet {
namespace {

/// Where a covariate is read: at even intervals along each edge, then at each event.
struct SamplePoints {
    std::vector<Point> points;
    std::vector<std::size_t> edge_starts{0};

    explicit SamplePoints(const Document& document) {
        const Network& network = document.network();
        const double spacing = network.typical_edge_length() / 8.0;
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
            const double length = network.edge(edge).length;
            const auto count = static_cast<int>(std::min(255.0, std::ceil(length / spacing))) | 1;
            for (int at = 0; at < count; ++at)
                points.push_back(document.shapes().point_at({edge, length * (at + 0.5) / count}));
            edge_starts.push_back(points.size());
        }
        for (const Location event : document.events())
            points.push_back(document.shapes().point_at(event));
    }
};

Sampled gather(const SamplePoints& samples, std::span<const double> values,
               double (*summarise)(std::span<const double>)) {
    Sampled sampled;
    const std::vector<std::size_t>& starts = samples.edge_starts;
    for (std::size_t edge = 0; edge + 1 < starts.size(); ++edge) {
        sampled.edges.push_number(
            summarise(values.subspan(starts[edge], starts[edge + 1] - starts[edge])));
    }
    for (const double value : values.subspan(starts.back())) sampled.events.push_number(value);
    return sampled;
}

Column look_up(const Column& attribute, const Column& features) {
    std::vector<std::size_t> rows;
    rows.reserve(features.size());
    for (const double feature : features.numbers())
        rows.push_back(std::isnan(feature) ? no_row : static_cast<std::size_t>(feature));
    return attribute.select(rows);
}

}  // namespace

Sampled sample_raster(const Roads& roads, const gis::Source& source, const std::string& band,
                      const Warn& warn) {
    const SamplePoints samples(roads.document);
    const gis::RasterValues raster =
        gis::sample_raster(source, band, samples.points, roads.crs(), roads.source_crs());
    for (const std::string& warning : raster.warnings) warn(warning);
    if (!raster.has_crs && roads.crs()) warn("it has no CRS, and is taken to be in the roads'");
    return gather(samples, raster.values, raster.are_classes ? commonest_of : mean_of);
}

Sampled sample_polygons(const Roads& roads, const gis::Layer& layer,
                        const std::optional<gis::Crs>& crs, const Column& attribute) {
    SamplePoints samples(roads.document);
    if (const std::optional<gis::Crs> ours = roads.crs(); ours && crs)
        gis::transform(*ours, *crs, samples.points);
    const Sampled features =
        gather(samples, gis::polygons_around(layer, samples.points), commonest_of);
    return {look_up(attribute, features.edges), look_up(attribute, features.events)};
}

}  // namespace lnet
