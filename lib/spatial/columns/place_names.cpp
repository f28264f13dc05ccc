#include "columns/place_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <optional>
#include <tuple>

#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/text.hpp"
#include "document/network_tables.hpp"

namespace lnet {

namespace {

/// Pairs of edges that meet at junctions.
struct Meetings {
    std::vector<std::pair<EdgeId, EdgeId>> straight, turning;
};

/// From a few thousand junctions, picked by their place so that the file's order plays no part.
Meetings sample_meetings(const Network& network, const Shapes& shapes) {
    const std::vector<VertexId> junctions = network.junctions();
    const std::size_t stride = 1 + junctions.size() / 3000;
    Meetings meetings;
    std::vector<double> angles;
    for (const VertexId junction : junctions) {
        const Point place = network.vertices()[junction];
        const std::span<const Arc> arcs = network.arcs(junction);
        const std::uint64_t mixed =
            std::bit_cast<std::uint64_t>(place.x + place.y) * 0x9E3779B97F4A7C15U;
        if ((mixed >> 40U) % stride != 0 || arcs.size() > 8) continue;
        angles.clear();
        for (const Arc& arc : arcs) {
            const double offset = arc.length * (arc.is_forward() ? 0.1 : 0.9);
            angles.push_back(angle_between(place, shapes.point_at({arc.edge(), offset})));
        }
        for (std::size_t one = 0; one < arcs.size(); ++one) {
            for (std::size_t other = 0; other < one; ++other) {
                const double turn = std::abs(180.0 - std::abs(angles[one] - angles[other]));
                const std::pair edges(arcs[one].edge(), arcs[other].edge());
                if (turn < 25.0) meetings.straight.push_back(edges);
                if (turn > 55.0 && turn < 125.0) meetings.turning.push_back(edges);
            }
        }
    }
    return meetings;
}

/// Of the pairs in which either edge has a value, the share that agree.
double agreement(const Column& column, const std::vector<std::pair<EdgeId, EdgeId>>& pairs) {
    double same = 0.0;
    double all = 0.0;
    for (const auto& [one, other] : pairs) {
        if (column.text(one).empty() && column.text(other).empty()) continue;
        all += 1.0;
        if (column.text(one) == column.text(other)) same += 1.0;
    }
    return same / std::max(all, 1.0);
}

/// Classes have few values, or one that is everywhere; measures and serial numbers have no letters.
bool has_many_words(const Column& column, const Meetings& meetings) {
    std::map<std::string_view, std::size_t> counts;
    for (const auto& [one, other] : meetings.turning) {
        ++counts[column.text(one)];
        ++counts[column.text(other)];
    }
    std::size_t worded = 0;
    std::size_t commonest = 0;
    for (const auto& [value, count] : counts) {
        const auto is_word = [](char c) { return is_letter(c) || (c & 0x80) != 0; };
        if (std::none_of(value.begin(), value.end(), is_word)) continue;
        worded += count;
        commonest = std::max(commonest, count);
    }
    return counts.size() >= 8 && worded * 2 >= meetings.turning.size() && commonest * 4 <= worded;
}

/// Higher for a likelier column of street names, and zero for one that cannot be. A name goes
/// straight on through a junction and changes round a corner; an area's does not change, and a
/// segment's id does not go on. The heading settles what the values leave open.
double street_name_score(const Table::Entry& entry, const Meetings& meetings) {
    const std::span<const std::string_view> usual = words_for("road_name");
    std::string heading = fold(entry.name);
    std::erase_if(heading, [](char c) { return c == '_' || c == ' '; });
    const double round_corners = agreement(entry.column, meetings.turning);
    const double contrast = agreement(entry.column, meetings.straight) - round_corners;
    const bool has_evidence = std::min(meetings.straight.size(), meetings.turning.size()) >= 10;
    const bool behaves = has_evidence && contrast >= 0.4 && has_many_words(entry.column, meetings);

    if (const auto known = std::find(usual.begin(), usual.end(), heading); known != usual.end()) {
        if (has_evidence && round_corners > 0.5 && contrast < 0.2) return 0.0;
        return (behaves ? 4.0 : 0.5) - 0.01 * as_double(known - usual.begin());
    }
    if (!behaves || heading.ends_with("id") || heading.starts_with("build")) return 0.0;
    const auto has = [&](std::string_view word) { return contains(heading, word); };
    const bool is_hinted = has("nam") || has("nom") || has("str") || has("road") || has("route");
    return 1.0 + contrast + (is_hinted ? 1.0 : 0.0);
}

/// "US Hwy 1", "I- 95" or "A58".
bool is_route_number(std::string_view name) {
    const std::vector<std::string> words = words_in(name);
    return std::any_of(name.begin(), name.end(), is_digit) &&
           std::all_of(words.begin(), words.end(),
                       [](const std::string& word) { return is_word_for("route_word", word); });
}

/// Of the names of lines that were drawn on one another, each edge takes a street's before a
/// route's number, and then the one that is on the most road.
StreetNames with_other_names(const Document& document, const Column& cells, const Table& shared,
                             const Column& others) {
    const Network& network = document.network();
    const std::vector<std::uint32_t> edges =
        read_row_numbers(shared, "shared_edges", "edge", network.edge_count());
    std::vector<std::string_view> chosen(cells.size());
    std::map<std::string_view, double> lengths;
    for (EdgeId edge = 0; edge < chosen.size(); ++edge) {
        chosen[edge] = trim(cells.text(edge));
        lengths[chosen[edge]] += network.edge(edge).length;
    }
    for (std::size_t row = 0; row < edges.size(); ++row)
        lengths[trim(others.text(row))] += network.edge(edges[row]).length;
    const auto rank = [&](std::string_view name) {
        return std::tuple(name.empty(), is_route_number(name), -std::round(lengths[name]), name);
    };
    for (std::size_t row = 0; row < edges.size(); ++row) {
        const std::string_view other = trim(others.text(row));
        if (rank(other) < rank(chosen[edges[row]])) chosen[edges[row]] = other;
    }
    Column column(Column::Kind::text);
    for (const std::string_view name : chosen) column.push_text(name);
    StreetNames names(std::move(column));
    for (std::size_t row = 0; row < edges.size(); ++row) {
        names.add_alias(trim(others.text(row)), chosen[edges[row]]);
        names.add_alias(trim(cells.text(edges[row])), chosen[edges[row]]);
    }
    return names;
}

}  // namespace

std::vector<std::string> words_in(std::string_view text) {
    std::string letters = fold(text);
    std::replace_if(
        letters.begin(), letters.end(), [](char c) { return !is_letter(c) && (c & 0x80) == 0; },
        ' ');
    std::vector<std::string> words = split(letters, ' ');
    std::erase(words, "");
    return words;
}

std::string area_name_column(const Document& document) {
    const Meetings meetings = sample_meetings(document.network(), document.shapes());
    for (const Table::Entry& entry : document.table("edges").entries()) {
        const std::vector<std::string> words = words_in(entry.name);
        if (entry.column.kind() == Column::Kind::text && !words.empty() &&
            is_word_for("area_heading", words.back()) &&
            agreement(entry.column, meetings.turning) > 0.6 &&
            has_many_words(entry.column, meetings))
            return entry.name;
    }
    return {};
}

std::string street_name_column(const Document& document) {
    std::optional<Meetings> meetings;
    std::string best;
    double best_score = 0.0;
    for (const Table::Entry& entry : document.table("edges").entries()) {
        if (entry.column.kind() != Column::Kind::text) continue;
        if (!meetings) meetings = sample_meetings(document.network(), document.shapes());
        if (const double score = street_name_score(entry, *meetings); score > best_score) {
            best = entry.name;
            best_score = score;
        }
    }
    return best;
}

StreetNames read_street_names(const Document& document, const std::string& column) {
    const std::string chosen = column.empty() ? street_name_column(document) : column;
    if (chosen.empty()) return {};
    const Column& cells = document.table("edges")[chosen];
    // Mileposts belong to the edge's own route, so it keeps that name.
    if (const Table* const shared = document.find_table("shared_edges");
        shared != nullptr && shared->has(chosen) && !cells.is_numeric() &&
        !(*shared)[chosen].is_numeric() && !document.has_column("edges", "build_milepost_from"))
        return with_other_names(document, cells, *shared, (*shared)[chosen]);
    Column names(Column::Kind::text);
    for (std::size_t row = 0; row < cells.size(); ++row)
        names.push_text(trim(plain_text(cells, row)));
    return StreetNames(std::move(names));
}

Column streets_at(const Document& document, std::span<const Location> places) {
    const StreetNames streets = read_street_names(document);
    Column names(Column::Kind::text);
    for (const Location place : places)
        streets.of(place.edge).empty() ? names.push_null()
                                       : names.push_text(streets.of(place.edge));
    return names;
}

std::string describe_place(const Document& document, Location place) {
    const std::string name = streets_at(document, {&place, 1}).as_text(0);
    return name.empty() ? fmt::format("on edge {}", place.edge)
                        : fmt::format("on {} (edge {})", name, place.edge);
}

}  // namespace lnet
