#include "linkage/covariates.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "base/text.hpp"
#include "gis/layer.hpp"
#include "gis/polygons.hpp"
#include "gis/raster.hpp"
#include "ingest/names.hpp"
#include "ingest/positions.hpp"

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

double mean_of(std::span<const double> values) {
    // Summed as differences, so that a constant comes back exactly.
    const auto first =
        std::find_if(values.begin(), values.end(), [](double value) { return !std::isnan(value); });
    if (first == values.end()) return missing;
    double sum = 0.0;
    double count = 0.0;
    for (const double value : values) {
        if (std::isnan(value)) continue;
        sum += value - *first;
        count += 1.0;
    }
    return *first + sum / count;
}

double commonest_of(std::span<const double> values) {
    std::map<double, int> counts;
    for (const double value : values) {
        if (!std::isnan(value)) ++counts[value];
    }
    const auto best =
        std::max_element(counts.begin(), counts.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    return best == counts.end() ? missing : best->first;
}

struct Sampled {
    Column edges, events;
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

const Column& polygon_column(const Table& cells, const Covariate& covariate) {
    if (!covariate.column.empty())
        return cells[require_column(cells, covariate.column, "--covariate")];
    if (const std::optional<std::string> name = match_name(cells.names(), covariate.name))
        return cells[*name];
    if (cells.entries().size() == 1) return cells.entries().front().column;
    throw DataError("say which column to use, as in --covariate {}={}:COLUMN; the columns are: {}",
                    covariate.name, covariate.path, list_names(cells.names()));
}

Column look_up(const Column& attribute, const Column& features) {
    std::vector<std::size_t> rows;
    rows.reserve(features.size());
    for (const double feature : features.numbers())
        rows.push_back(std::isnan(feature) ? no_row : static_cast<std::size_t>(feature));
    return attribute.select(rows);
}

Sampled sample_polygons(const Roads& roads, std::vector<gis::Source> sources,
                        const Covariate& covariate, SamplePoints samples, const Warn& warn) {
    const std::size_t slash = covariate.column.find(':');
    Covariate wanted = covariate;
    wanted.column = covariate.column.substr(slash + 1);
    const std::string layer_name =
        slash == std::string::npos ? "" : covariate.column.substr(0, slash);
    const gis::Layer layer =
        gis::read_layer(std::move(sources),
                        {gis::Geometry::polygons, layer_name, "NAME=FILE:LAYER:COLUMN", {}}, warn);
    if (layer.parts.size() == 0) throw DataError("it is neither a raster nor a layer of polygons");
    const bool is_misstated =
        layer.crs_is_assumed && !could_be_degrees(bounding_box(layer.parts.points()).high);
    const std::optional<gis::Crs> theirs =
        layer.crs && !is_misstated ? layer.crs : roads.source_crs();
    if (const std::optional<gis::Crs> ours = roads.crs(); ours && theirs)
        gis::transform(*ours, *theirs, samples.points);

    const Column& written = polygon_column(layer.sheet.cells, wanted);
    const Column attribute =
        layer.is_typed ? written : infer_type(covariate.name, written, {}, warn);
    const Sampled features =
        gather(samples, gis::polygons_around(layer, samples.points), commonest_of);
    return {look_up(attribute, features.edges), look_up(attribute, features.events)};
}

Sampled sample(const Roads& roads, std::vector<gis::Source> sources, const Covariate& covariate,
               const Warn& warn) {
    SamplePoints samples(roads.document);
    if (sources.size() > 1 || !gis::is_raster(sources[0]))
        return sample_polygons(roads, std::move(sources), covariate, std::move(samples), warn);
    const gis::RasterValues raster = gis::sample_raster(
        sources[0], covariate.column, samples.points, roads.crs(), roads.source_crs());
    for (const std::string& warning : raster.warnings) warn(covariate.path + ": " + warning);
    if (!raster.has_crs && roads.crs())
        warn(covariate.path + " has no CRS, and is taken to be in the roads'");
    return gather(samples, raster.values, raster.are_classes ? commonest_of : mean_of);
}

std::size_t count_nulls(const Column& column) {
    std::size_t nulls = 0;
    for (std::size_t row = 0; row < column.size(); ++row) nulls += column.is_null(row) ? 1U : 0U;
    return nulls;
}

}  // namespace

Covariate Covariate::parse(const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos || equals + 1 == text.size()) {
        throw UsageError("--covariate: {} is not NAME=FILE", in_quotes(text));
    }
    Covariate covariate{text.substr(0, equals), text.substr(equals + 1), ""};
    std::error_code error;
    // The longest start that names a file is the file: paths may hold colons too.
    for (std::size_t end = covariate.path.size(); end > 0 && end != std::string::npos;
         end = covariate.path.rfind(':', end - 1)) {
        if (!std::filesystem::exists(covariate.path.substr(0, end), error)) continue;
        covariate.column = covariate.path.substr(std::min(end + 1, covariate.path.size()));
        covariate.path.resize(end);
        break;
    }
    return covariate;
}

void add_covariate(Roads& roads, const Covariate& covariate, const Warn& warn) {
    Document& document = roads.document;
    for (const char* table : {"edges", "events"}) {
        if (document.has_column(table, covariate.name)) {
            throw DataError("--covariate: {} already has a column {}; choose another name", table,
                            in_quotes(covariate.name));
        }
    }
    std::vector<gis::Source> sources = gis::open_sources(covariate.path);
    Sampled sampled;
    try {
        sampled = sample(roads, std::move(sources), covariate, warn);
        if (count_nulls(sampled.edges) == sampled.edges.size())
            throw DataError("it has no value on any road; check its extent and its CRS");
    } catch (const DataError& error) {
        throw DataError("{}: {}", covariate.path, error.what());
    }
    if (count_nulls(sampled.edges) + count_nulls(sampled.events) > 0) {
        warn(fmt::format("{} has no value for {} and {}, which get null", covariate.path,
                         count_of(count_nulls(sampled.edges), "edge"),
                         count_of(count_nulls(sampled.events), "event")));
    }
    document.set_column("edges", covariate.name, std::move(sampled.edges));
    document.set_column("events", covariate.name, std::move(sampled.events));
}

}  // namespace lnet
