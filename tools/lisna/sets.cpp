#include "sets.hpp"

#include <map>

#include "base/counts.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/directions.hpp"
#include "columns/marks.hpp"
#include "document/network_tables.hpp"
#include "methods/lisna/edge_sets.hpp"
#include "network/lixels.hpp"

namespace lnet::lisna {
namespace {

/// `wanted` is how many there must be, or 0 for any number.
std::vector<std::uint32_t> read_rows(const std::string& list, std::size_t limit,
                                     std::size_t wanted) {
    std::vector<std::uint32_t> rows;
    for (const std::string& item : split(list, ','))
        rows.push_back(static_cast<std::uint32_t>(parse_count("--set", item, 0, limit - 1)));
    if (wanted > 0 && rows.size() != wanted)
        throw UsageError("--set: {} must name {}", in_quotes(list),
                         count_of(wanted, "vertex", "vertices"));
    return rows;
}

EdgeSet edges_where(const Document& document, const std::string& formula) {
    const std::vector<Location> middles = midpoints(whole_edges(document.network()));
    const Column holds =
        evaluate(parse_expression(formula), middles.size(),
                 [&](const std::string& name) { return covariate_at(document, name, middles); });
    EdgeSet edges;
    for (EdgeId edge = 0; edge < middles.size(); ++edge) {
        if (!holds.is_null(edge) && holds.as_text(edge) != "0") edges.push_back(edge);
    }
    return edges;
}

EdgeSet read_set(const Document& document, const std::string& text) {
    const Network& network = document.network();
    const std::string kind = text.substr(0, text.find(':'));
    const std::string which = text.substr(std::min(text.size(), kind.size() + 1));
    if (kind == "where") return edges_where(document, which);
    if (kind == "edge") return read_rows(which, network.edge_count(), 0);
    const auto directions = [&] {
        return edge_directions(document,
                               kind == "vertex" || kind == "path" || kind == "undirected");
    };
    const std::map<std::string, EdgeKind> at_vertex{{"vertex", EdgeKind::all},
                                                    {"undirected", EdgeKind::undirected},
                                                    {"incoming", EdgeKind::incoming},
                                                    {"outgoing", EdgeKind::outgoing},
                                                    {"directed", EdgeKind::directed}};
    if (at_vertex.contains(kind)) {
        const Groups<EdgeId> all = edges_at_vertices(network, directions(), at_vertex.at(kind));
        const std::span<const EdgeId> own = all[read_rows(which, network.vertex_count(), 1)[0]];
        return {own.begin(), own.end()};
    }
    const std::map<std::string, Travel> paths{
        {"path", Travel::any}, {"route", Travel::legal}, {"directed-path", Travel::one_way}};
    if (paths.contains(kind)) {
        const std::vector<VertexId> ends = read_rows(which, network.vertex_count(), 2);
        return fewest_hops(network, directions(), ends[0], ends[1], paths.at(kind));
    }
    if (kind == "ancestors" || kind == "descendants") {
        return lineage(network, directions(), read_rows(which, network.vertex_count(), 1)[0],
                       kind == "descendants");
    }
    throw UsageError(
        "--set: {} does not start with edge, vertex, undirected, incoming, outgoing, directed, "
        "path, route, directed-path, ancestors, descendants or where",
        in_quotes(text));
}

void add_pairs(Context& context, const Document& document, const Options& request,
               const std::vector<EdgeSet>& sets, Result& result) {
    const Categories replicates = request.by.empty()
                                      ? Categories(std::vector(document.events().size(), 0.0))
                                      : read_mark(document, request.by, context.warner());
    if (const auto unknown = std::count(replicates.of_row.begin(), replicates.of_row.end(), no_id);
        unknown > 0) {
        context.warn(fmt::format(
            "{} no {}, and no part in set_pairs",
            count_of(static_cast<std::size_t>(unknown), "event has", "events have"), request.by));
    }
    std::vector<std::string> first, second;
    Column intensity, covariance;
    for (std::size_t a = 0; a < sets.size(); ++a) {
        for (std::size_t b = a; b < sets.size(); ++b) {
            const SecondOrder pair =
                second_order(document.network(), sets[a], sets[b], document.events(),
                             replicates.of_row, replicates.names.size());
            first.push_back(request.sets[a]);
            second.push_back(request.sets[b]);
            intensity.push_number(pair.intensity);
            covariance.push_number(pair.covariance);
        }
    }
    Table table;
    table.set("a", Column::of_texts(first));
    table.set("b", Column::of_texts(second));
    table.set("intensity", std::move(intensity));
    table.set("covariance", std::move(covariance));
    result.add_table("set_pairs", std::move(table));
    result.summary.set("replicates", replicates.names.size());
}

void add_sets(Context& context, const Document& document, const Options& request,
              Findings& findings) {
    const Network& network = document.network();
    const std::vector<double> counts = edge_counts(network, document.events());
    std::vector<EdgeSet> sets;
    Column sizes, lengths, events, means, pooled;
    Zones lines;
    for (const std::string& text : request.sets) {
        EdgeSet& set = sets.emplace_back(read_set(document, text));
        std::sort(set.begin(), set.end());
        set.erase(std::unique(set.begin(), set.end()), set.end());
        if (set.empty())
            context.warn(fmt::format("the set {} has no edges, so its intensities are null", text));
        double length = 0.0;
        double count = 0.0;
        for (const EdgeId edge : set) {
            length += network.edge(edge).length;
            count += counts[edge];
            lines.add({edge, 0.0, network.edge(edge).length},
                      static_cast<std::uint32_t>(sets.size() - 1), 0.0);
        }
        sizes.push_number(as_double(set.size()));
        lengths.push_number(length);
        events.push_number(count);
        means.push_number(intensity_of(network, set, counts, Averaging::mean));
        pooled.push_number(intensity_of(network, set, counts, Averaging::pooled));
        findings.report.push_back(fmt::format("The set {} has {} events on {}.", text,
                                              rounded_text(count),
                                              length_text(length, document.unit())));
    }
    Table table;
    table.set("set", Column::of_texts(request.sets));
    table.set("edges", std::move(sizes));
    table.set("length", std::move(lengths));
    table.set("events", std::move(events));
    table.set("mean", std::move(means));
    table.set("pooled", std::move(pooled));
    findings.result.add_table("sets", std::move(table));
    findings.result.add_lines(lines_table(lines));
    add_pairs(context, document, request, sets, findings.result);
}

}  // namespace

void add_second_order(Context& context, const Document& document, const Options& request,
                      Findings& findings) {
    if (!request.sets.empty()) add_sets(context, document, request, findings);
    if (request.hops == 0) return;
    const HopCurves curves = hop_curves(document.network(), document.events(), request.hops);
    Table table;
    table.set("hops", counting_from(0, request.hops + 1));
    table.set("k", curves.k);
    table.set("expected", curves.expected);
    table.set("intensity", curves.intensity);
    table.set("covariance", curves.covariance);
    findings.result.add_table("hops", std::move(table));
}

}  // namespace lnet::lisna
