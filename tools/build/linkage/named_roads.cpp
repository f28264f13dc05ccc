#include "linkage/named_roads.hpp"

#include <algorithm>
#include <map>

#include "assemble/road_measures.hpp"
#include "base/text.hpp"
#include "ingest/street_key.hpp"

namespace lnet {

NamedRoads::NamedRoads(const Document& document, const std::string& column)
    : network_(document.network()) {
    std::vector<StreetPiece> pieces;
    add_pieces(document.table("edges"), column, true, pieces);
    if (const Table* const shared = document.find_table(shared_edges))
        add_pieces(*shared, column, false, pieces);
    of_street_ = {by_whole_.size(), [&](const auto& add) {
                      for (const StreetPiece& piece : pieces) add(piece.street, piece);
                  }};
    of_edge_ = {network_.edge_count(), [&](const auto& add) {
                    for (const StreetPiece& piece : pieces) add(piece.edge, piece.street);
                }};
}

void NamedRoads::add_pieces(const Table& table, const std::string& column, bool are_edges,
                            std::vector<StreetPiece>& pieces) {
    const std::string heading = road_column(table, column, "--match");
    const auto number = [&](const Column* cells, std::size_t row) {
        return cells != nullptr && cells->is_numeric() ? cells->numbers()[row] : missing;
    };
    const Column& names = table[heading];
    const Column* const from = table.find(measure_from);
    const Column* const to = table.find(measure_to);
    Index known;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const double edge = are_edges ? as_double(row) : number(table.find("edge"), row);
        if (!(edge >= 0.0 && edge < as_double(network_.edge_count())))
            throw DataError("row {} of the table {} is on no edge", row, shared_edges);
        const auto [cell, is_new] = known.try_emplace(plain_text(names, row));
        if (is_new) cell->second = add_names(cell->first);
        for (const std::uint32_t street : cell->second)
            pieces.push_back(
                {street, static_cast<EdgeId>(edge), number(from, row), number(to, row)});
    }
}

std::vector<std::uint32_t> NamedRoads::add_names(std::string_view cell) {
    std::vector<std::uint32_t> streets;
    for (const std::string& name : split(cell, ';')) {
        const StreetKey key(name);
        if (key.whole.empty()) continue;
        const auto next = static_cast<std::uint32_t>(by_whole_.size());
        const auto [entry, is_new] = by_whole_.try_emplace(key.whole, std::vector{next});
        if (is_new) by_stem_[key.stem].push_back(next);
        streets.push_back(entry->second[0]);
    }
    return streets;
}

Streets NamedRoads::find(std::string_view name) const {
    const StreetKey key(name);
    for (const auto& [index, wanted] :
         {std::pair(&by_whole_, &key.whole), std::pair(&by_stem_, &key.whole),
          std::pair(&by_whole_, &key.stem), std::pair(&by_whole_, &key.unhoused),
          std::pair(&by_whole_, &key.spelt_out)}) {
        if (const auto found = index->find(*wanted); found != index->end()) return found->second;
    }
    return {};
}

bool NamedRoads::is_on(EdgeId edge, Streets streets) const {
    const std::span<const std::uint32_t> own = of_edge_[edge];
    return std::find_first_of(own.begin(), own.end(), streets.begin(), streets.end()) != own.end();
}

std::vector<Location> NamedRoads::junctions(Streets first, Streets others, double reach) const {
    // In the map's order, so that the file's plays no part.
    std::map<Point, Location> meetings;
    const auto try_vertex = [&](VertexId vertex) {
        const std::span<const Arc> arcs = network_.arcs(vertex);
        const auto only_on = [&](Streets one, Streets other) {
            return std::find_if(arcs.begin(), arcs.end(), [&](const Arc& arc) {
                return is_on(arc.edge(), one) && !is_on(arc.edge(), other);
            });
        };
        const auto own = only_on(first, others);
        if (own == arcs.end() || only_on(others, first) == arcs.end()) return;
        meetings.try_emplace(network_.vertices()[vertex],
                             Location{own->edge(), own->is_forward() ? 0.0 : own->length});
    };
    if (first.empty() || others.empty()) return {};
    const bool first_is_shorter = of_street_[first[0]].size() < of_street_[others[0]].size();
    for (const std::uint32_t street : first_is_shorter ? first : others) {
        for (const StreetPiece& piece : of_street_[street]) {
            try_vertex(network_.edge(piece.edge).from);
            try_vertex(network_.edge(piece.edge).to);
        }
    }
    Box box;
    std::vector<Location> places;
    for (const auto& [point, place] : meetings) {
        box.cover(point);
        places.push_back(place);
    }
    if (places.size() < 2 || distance(box.low, box.high) > reach) return places;
    const Point middle = between(box.low, box.high, 0.5);
    return {std::min_element(meetings.begin(), meetings.end(), [&](const auto& a, const auto& b) {
                return distance(a.first, middle) < distance(b.first, middle);
            })->second};
}

}  // namespace lnet
