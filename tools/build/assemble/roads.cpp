#include "assemble/roads.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "assemble/road_crs.hpp"
#include "assemble/road_features.hpp"
#include "assemble/road_measures.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "document/json_reader.hpp"
#include "document/network_tables.hpp"
#include "ingest/directions.hpp"
#include "topology/crossings.hpp"
#include "topology/gaps.hpp"
#include "topology/noding.hpp"
#include "topology/overlaps.hpp"

namespace lnet {
namespace {

NodedRoads make_edges(const RoadFeatures& features, const RoadRequest& request, double tolerance,
                      std::span<const Point> drawn, Repairs& repairs) {
    NodedRoads noded = node_lines(features.roads, tolerance, repairs, drawn);
    if (noded.edges.empty()) throw DataError("all of its lines have zero length");
    // Later passes meet again the ends that the first one joined, so only their losses count.
    const auto node_again = [&](const RoadLines& lines) {
        const std::size_t ends_on_lines = repairs.ends_on_lines;
        noded = node_lines(lines, tolerance, repairs);
        repairs.ends_on_lines = ends_on_lines;
    };
    const std::optional<RoadLines> aligned =
        noded.may_overlap ? align_overlaps(noded.roads, overlap_width * tolerance) : std::nullopt;
    if (aligned) node_again(*aligned);
    if (request.join > 0.0) node_again(close_gaps(noded, request.join, repairs));
    if (request.node_crossings) node_again(add_crossings(noded.roads, tolerance, repairs));
    return noded;
}

void store_network(Document& document, const Network& network, Polylines lines, Table edges) {
    document.set_table("vertices", vertex_table(network));
    document.set_table("edges", std::move(edges));
    document.set_table("shapes", bend_table(Shapes(network, std::move(lines))));
}

Table edges_with_attributes(const Network& network, const std::vector<Origin>& origins,
                            const Table& attributes, bool directed) {
    Table edges = edge_table(network);
    std::vector<std::size_t> rows;
    Column directions(Column::Kind::text);
    for (const Origin& origin : origins) {
        rows.push_back(origin.feature);
        if (directed) directions.push_text(direction_name(origin.direction));
    }
    if (directed) edges.set("build_direction", std::move(directions));
    add_input_columns(edges, attributes.select(rows));
    return edges;
}

void report_repairs(const Repairs& repairs, Record& summary, const Warn& warn) {
    summary.set("zero_length", repairs.zero_length)
        .set("duplicates", repairs.duplicates)
        .set("ends_on_lines", repairs.ends_on_lines)
        .set("gaps_closed", repairs.gaps_closed)
        .set("crossings_joined", repairs.crossings)
        .set("bridges", repairs.bridges);
    if (repairs.zero_length > 0)
        warn("dropped " + count_of(repairs.zero_length, "line") + " of zero length");
    if (repairs.duplicates > 0) warn("dropped " + count_of(repairs.duplicates, "duplicate line"));
}

/// Vertices of a document that share a place are on different levels, and must stay so.
void keep_levels(RoadFeatures& features, const Network& network) {
    std::map<Point, std::uint32_t> met;
    std::vector<std::uint32_t> levels;
    levels.reserve(network.vertex_count());
    for (const Point vertex : network.vertices()) levels.push_back(met[vertex]++);
    for (Origin& origin : features.roads.origins) {
        const Edge& edge = network.edge(features.numbers[origin.feature]);
        origin.from_level = levels[edge.from];
        origin.to_level = levels[edge.to];
    }
}

void build_network(Roads& roads, gis::Layer layer, const RoadRequest& request,
                   const LinkFlags& flags, const Warn& warn) {
    RoadFeatures features = select_roads(layer, request, roads.summary, warn);
    if (roads.document.find_table("edges") != nullptr)
        keep_levels(features, roads.document.network());
    if (!request.level.empty()) roads.summary.set("level", request.level);
    if (!request.end_levels.empty()) roads.summary.set("end_levels", request.end_levels);
    const std::optional<gis::Crs> source =
        decide_crs(layer, features.roads.lines.points(), request, warn);
    layer = {};
    const auto [working, drawn, tolerance] = project_roads(features, source, roads.summary, warn);
    roads.document.set_crs(working ? working->crs.definition() : "",
                           source ? source->definition() : "");

    Repairs repairs;
    share_out_features(features.roads);
    NodedRoads noded = make_edges(features, request, tolerance, drawn, repairs);
    report_repairs(repairs, roads.summary, warn);
    if (working && !working->is_true_to_scale) {
        const std::vector<double> lengths = gis::ground_lengths(working->crs, noded.roads.lines);
        for (std::size_t edge = 0; edge < lengths.size(); ++edge)
            noded.edges[edge].length = lengths[edge];
    }
    const Network network(std::move(noded.vertices), std::move(noded.edges));
    Table edges = edges_with_attributes(network, noded.roads.origins, features.attributes,
                                        features.is_directed);
    if (!flags.from.empty()) add_measures(edges, noded.roads.origins, flags, warn);
    store_network(roads.document, network, std::move(noded.roads.lines), std::move(edges));
    roads.document.remove_table(shared_edges);
    store_shared_edges(roads.document, repairs.dropped, features.attributes, flags,
                       2.0 * overlap_width * tolerance);
}

bool changes_network(const BuildRequest& request, const Document& document) {
    const RoadRequest& roads = request.roads;
    const std::optional<gis::Crs> stated = parse_if_any(roads.crs);
    const std::string definition = stated ? stated->definition() : "";
    const auto is_new = [&](const std::string& columns, const char* key) {
        return !columns.empty() && columns != document.summary("build").member("roads").text(key);
    };
    return roads.join > 0.0 || roads.node_crossings || !roads.where.empty() ||
           !roads.oneway.empty() || is_new(roads.level, "level") ||
           is_new(roads.end_levels, "end_levels") ||
           (!roads.crs.empty() && definition != document.crs() &&
            definition != document.source_crs());
}

/// A built network as a layer again, in the CRS that it came in.
gis::Layer as_layer(const Roads& roads) {
    gis::Layer layer;
    layer.format = "lnet document";
    layer.is_typed = true;
    layer.parts = roads.document.shapes().lines();
    layer.crs = roads.source_crs();
    if (const std::optional<gis::Crs> working = roads.crs(); working && layer.crs) {
        gis::transform(*working, *layer.crs, layer.parts.points());
    }
    for (std::uint32_t edge = 0; edge < layer.parts.size(); ++edge) {
        layer.feature_of_part.push_back(edge);
        layer.sheet.lines.push_back(edge);
    }
    layer.sheet.cells = roads.document.table("edges");
    for (const char* own : {"from", "to", "length"}) layer.sheet.cells.remove(own);
    return layer;
}

void rebuild(Roads& roads, const BuildRequest& request, const Warn& warn) {
    if (request.events.paths.empty() && !roads.document.events().empty()) {
        throw DataError(
            "these options change its network, so its events must be placed anew; name the EVENTS "
            "file too");
    }
    const std::string end_levels =
        roads.document.summary("build").member("roads").text("end_levels");
    if (!request.roads.end_levels.empty() && request.roads.end_levels != end_levels) {
        throw DataError(
            "its lines are cut into edges, whose ends are not those that --end-levels describes; "
            "build from the file of roads");
    }
    roads.document.replace_events({});
    RoadRequest settings = request.roads;
    settings.end_levels = end_levels;
    if (settings.crs.empty() && roads.document.crs().empty()) settings.crs = "none";
    gis::Layer layer = as_layer(roads);
    if (settings.oneway.empty() && layer.sheet.cells.has("build_direction"))
        settings.oneway = "build_direction";
    LinkFlags flags(request.events);
    if (layer.sheet.cells.has(measure_from)) {
        flags.from = measure_from;
        flags.to = measure_to;
    }
    build_network(roads, std::move(layer), settings, flags, warn);
}

}  // namespace

std::optional<gis::Crs> Roads::crs() const { return parse_if_any(document.crs()); }
std::optional<gis::Crs> Roads::source_crs() const { return parse_if_any(document.source_crs()); }

Roads load_roads(const BuildRequest& request, const Warn& warn) {
    const std::string name = input_name(request.roads.path);
    std::vector<gis::Source> sources =
        gis::open_sources(request.roads.path, request.events.encodings);
    Roads roads;
    const bool is_document = sources.size() == 1 && looks_like_document(sources[0].text.text);
    if (is_document) roads.document = Document::parse(std::move(sources[0].text.text), name);
    const LinkFlags flags(request.events);
    const std::string measured = roads.document.summary("build").member("roads").text("measures");
    const std::string measures = flags.from.empty() ? measured : flags.from + "," + flags.to;
    try {
        if (is_document && measures != measured) measure_document(roads.document, flags, warn);
        if (!is_document) {
            const gis::LayerRequest lines{
                gis::Geometry::lines, request.roads.layer, "--roads-layer", {}};
            const Warn warn_of_file = [&](const std::string& text) { warn(name + ": " + text); };
            build_network(roads, gis::read_layer(std::move(sources), lines, warn_of_file),
                          request.roads, flags, warn);
        } else if (changes_network(request, roads.document)) {
            rebuild(roads, request, warn);
        } else {
            roads.kept_as_built = true;
            roads.summary = roads.document.summary("build").member("roads");
        }
    } catch (const DataError& error) {
        throw DataError("{}: {}", name, error.what());
    }
    if (!measures.empty()) roads.summary.set("measures", measures);
    return roads;
}

void keep_edges(Document& document, const std::vector<std::size_t>& kept) {
    const Network& old = document.network();
    std::vector<double> new_number(old.vertex_count(), missing);
    std::vector<std::size_t> vertices;
    const auto renumber = [&](VertexId vertex) {
        if (std::isnan(new_number[vertex])) {
            new_number[vertex] = as_double(vertices.size());
            vertices.push_back(vertex);
        }
        return new_number[vertex];
    };
    std::vector<double> from;
    std::vector<double> to;
    Polylines lines;
    for (const std::size_t edge : kept) {
        from.push_back(renumber(old.edges()[edge].from));
        to.push_back(renumber(old.edges()[edge].to));
        lines.add_line(document.shapes().lines()[edge]);
    }
    Table edges = document.table("edges").select(kept);
    edges.set("from", std::move(from));
    edges.set("to", std::move(to));
    keep_shared_edges(document, kept);
    document.set_table("vertices", document.table("vertices").select(vertices));
    document.set_table("edges", std::move(edges));
    document.set_table("shapes", bend_table(Shapes(document.network(), std::move(lines))));
}

void add_input_columns(Table& table, Table input) {
    const std::vector<std::string> own = table.names();
    const std::vector<std::string> given = input.names();
    const auto is_in = [](const std::vector<std::string>& names, const std::string& name) {
        return std::find(names.begin(), names.end(), name) != names.end();
    };
    for (Table::Entry& entry : input.release()) {
        std::string name = entry.name;
        if (is_in(own, name)) {
            do {
                name.insert(0, "src_");
            } while (is_in(given, name) || table.has(name));
        }
        table.set(std::move(name), std::move(entry.column));
    }
}

}  // namespace lnet
