#include "assemble/road_measures.hpp"

#include <algorithm>

#include "assemble/roads.hpp"
#include "base/text.hpp"
#include "ingest/measures.hpp"
#include "ingest/names.hpp"
#include "topology/shared_edges.hpp"

namespace lnet {
namespace {

/// Runs of consecutive origins of one feature share it by their lengths.
template <typename Length>
void share_by_length(std::vector<Origin>& origins, const Length& length_of) {
    for (std::size_t first = 0, end = 0; first < origins.size(); first = end) {
        while (end < origins.size() && origins[end].feature == origins[first].feature) ++end;
        if (end == first + 1) continue;
        double total = 0.0;
        for (std::size_t at = first; at < end; ++at) total += length_of(at);
        double reached = 0.0;
        for (std::size_t at = first; at < end && total > 0.0; ++at) {
            origins[at].start = reached / total;
            reached += length_of(at);
            origins[at].end = reached / total;
        }
    }
}

std::vector<double> measures_in(const Table& edges, const std::string& wanted) {
    const Column& column = edges[road_column(edges, wanted, "--milepost")];
    return read_measures(column, {.usual = evident_mark(column)});
}

/// Returns how many rows have no measures.
std::size_t set_measures(Table& edges, std::span<const Origin> origins, const std::string& from,
                         const std::string& to) {
    std::vector<double> starts = measures_in(edges, from);
    std::vector<double> ends = measures_in(edges, to);
    std::size_t lacking = 0;
    for (std::size_t row = 0; row < origins.size(); ++row) {
        const double first = starts[row];
        const double last = ends[row];
        const bool is_known = !std::isnan(first + last);
        starts[row] = is_known ? std::lerp(first, last, origins[row].start) : missing;
        ends[row] = is_known ? std::lerp(first, last, origins[row].end) : missing;
        if (!is_known) ++lacking;
    }
    edges.set(measure_from, std::move(starts));
    edges.set(measure_to, std::move(ends));
    return lacking;
}

std::vector<Origin> guess_origins(const Document& document, const LinkFlags& flags) {
    const Network& network = document.network();
    const std::vector<double> from = measures_in(document.table("edges"), flags.from);
    const std::vector<double> to = measures_in(document.table("edges"), flags.to);
    std::vector<Origin> origins(network.edge_count());
    for (EdgeId edge = 1; edge < origins.size(); ++edge) {
        const bool goes_on = from[edge] == from[edge - 1] && to[edge] == to[edge - 1] &&
                             network.edge(edge).from == network.edge(edge - 1).to;
        origins[edge].feature = origins[edge - 1].feature + (goes_on ? 0U : 1U);
    }
    share_by_length(origins, [&](std::size_t edge) { return network.edges()[edge].length; });
    return origins;
}

}  // namespace

std::string road_column(const Table& edges, const std::string& wanted, std::string_view flag) {
    const std::string name = require_column(edges, wanted, flag);
    return edges.has("src_" + name) && is_one_of(name, {"from", "to", "length", "edge"})
               ? "src_" + name
               : name;
}

void share_out_features(RoadLines& roads) {
    share_by_length(roads.origins,
                    [&](std::size_t line) { return planar_length(roads.lines[line]); });
}

void add_measures(Table& edges, std::span<const Origin> origins, const LinkFlags& flags,
                  const Warn& warn) {
    const std::size_t lacking = set_measures(edges, origins, flags.from, flags.to);
    if (lacking == origins.size()) {
        throw DataError(
            "--milepost: no road has measures such as 4.975 or 004+0.975 in both {} and {}",
            flags.from, flags.to);
    }
    const std::vector<double>& starts = edges[measure_from].numbers();
    if (lacking > 0) {
        warn(fmt::format("--milepost: {} no readable measures in {} and {}; the first is edge {}",
                         count_of(lacking, "edge has", "edges have"), flags.from, flags.to,
                         std::find_if(starts.begin(), starts.end(), [](double start) {
                             return std::isnan(start);
                         }) - starts.begin()));
    }
}

void measure_document(Document& document, const LinkFlags& flags, const Warn& warn) {
    Table edges = document.table("edges");
    add_measures(edges, guess_origins(document, flags), flags, warn);
    for (const char* name : {measure_from, measure_to}) {
        document.set_column("edges", name, edges[name]);
        if (const Table* const shared = document.find_table(shared_edges))
            document.set_column(shared_edges, name, Column::of_nulls(shared->rows()));
    }
    if (document.summary("build").member("roads").number("duplicates") > 0.0) {
        warn(
            "--milepost: the document lacks the duplicate lines of its file, so measures next to "
            "them may be wrong; give --milepost when it is first built");
    }
}

void store_shared_edges(Document& document, const RoadLines& duplicates, const Table& attributes,
                        const LinkFlags& flags, double width) {
    std::vector<EdgeId> edges;
    std::vector<Origin> origins;
    std::vector<std::size_t> rows;
    for (const SharedEdge& shared :
         find_shared_edges(document.shapes(), document.network(), duplicates, width)) {
        edges.push_back(shared.edge);
        origins.push_back(shared.origin);
        rows.push_back(shared.origin.feature);
    }
    if (edges.empty()) return;
    Table table;
    table.set("edge", Column::of_integers(edges));
    add_input_columns(table, attributes.select(rows));
    if (!flags.from.empty()) set_measures(table, origins, flags.from, flags.to);
    document.set_table(shared_edges, std::move(table));
}

void keep_shared_edges(Document& document, const std::vector<std::size_t>& kept) {
    const Table* const shared = document.find_table(shared_edges);
    if (shared == nullptr) return;
    const std::vector<double>& old = document.numbers(shared_edges, "edge");
    std::vector<std::size_t> rows;
    std::vector<double> edges;
    for (std::size_t row = 0; row < old.size(); ++row) {
        const auto found = std::partition_point(
            kept.begin(), kept.end(), [&](std::size_t edge) { return as_double(edge) < old[row]; });
        if (found == kept.end() || as_double(*found) != old[row]) continue;
        rows.push_back(row);
        edges.push_back(as_double(found - kept.begin()));
    }
    Table table = shared->select(rows);
    table.set("edge", std::move(edges));
    document.set_table(shared_edges, std::move(table));
}

}  // namespace lnet
