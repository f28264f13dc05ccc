#include "estimation/road_sites.hpp"

#include <map>

#include "columns/marks.hpp"
#include "columns/place_names.hpp"
#include "methods/risk/features.hpp"
#include "streets/measures.hpp"

namespace lnet {
namespace {

using ByEdge = std::vector<double>;

/// The mean of some values along each edge's street.
ByEdge street_means(const Network& network, const std::vector<kriging::Site>& sites,
                    const ByEdge& values) {
    std::map<std::uint32_t, std::pair<double, double>> sums;
    for (EdgeId edge = 0; edge < sites.size(); ++edge) {
        auto& [sum, length] = sums[sites[edge].street];
        sum += values[edge] * network.edge(edge).length;
        length += network.edge(edge).length;
    }
    ByEdge means;
    for (const kriging::Site& site : sites)
        means.push_back(sums[site.street].first / sums[site.street].second);
    return means;
}

/// With a standard deviation of a half along the roads, which is about that of a class's indicator.
void add_term(const Network& network, const ByEdge& values, std::vector<kriging::Site>& sites) {
    double mean = 0.0, variance = 0.0;
    const auto share = [&](EdgeId edge) {
        return network.edge(edge).length / network.total_length();
    };
    for (EdgeId edge = 0; edge < values.size(); ++edge) mean += share(edge) * values[edge];
    for (EdgeId edge = 0; edge < values.size(); ++edge)
        variance += share(edge) * (values[edge] - mean) * (values[edge] - mean);
    if (variance < 1e-6) return;
    for (EdgeId edge = 0; edge < values.size(); ++edge)
        sites[edge].terms.push_back((values[edge] - mean) / (2.0 * std::sqrt(variance)));
}

/// Of the edge, and of its street: a stretch of another class carries much the same traffic as the
/// rest of its street, and would otherwise hide how far the classes' streets differ.
void add_classes(const Network& network, const Column& column, RoadSites& roads) {
    const Categories categories(column);
    const auto blank = static_cast<std::uint32_t>(categories.names.size());
    for (EdgeId edge = 0; edge < roads.classes.size(); ++edge)
        roads.classes[edge] = std::min(categories.of_row[edge], blank);
    for (std::uint32_t level = 0; level <= blank; ++level) {
        ByEdge is_of_level;
        for (const std::uint32_t own : roads.classes)
            is_of_level.push_back(as_double(own == level));
        const ByEdge shares = street_means(network, roads.sites, is_of_level);
        for (EdgeId edge = 0; edge < shares.size(); ++edge)
            roads.sites[edge].terms.insert(roads.sites[edge].terms.end(),
                                           {is_of_level[edge], shares[edge]});
    }
}

}  // namespace

RoadSites::RoadSites(const Document& document, const std::string& class_column) {
    const Network& network = document.network();
    const StreetNames names = read_street_names(document);
    const double radius = default_junction_radius(network, document.unit() != Unit::metre);
    block = 5.0 * radius;
    const Strokes strokes(network, document.shapes(), names, 0.75 * radius);
    const Units units(strokes, radius, block);
    const StreetLinks& links = strokes.links();

    std::vector<std::uint32_t> link_of, unit_of;
    std::map<std::string_view, std::uint32_t> numbers;
    std::map<std::uint32_t, double> street_lengths;
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
        const Location middle{edge, network.edge(edge).length / 2.0};
        link_of.push_back(links.place_of(middle).link);
        unit_of.push_back(units.unit_of(units.cell_at(middle)));
        is_named.push_back(!names.of(edge).empty());
        const auto next = static_cast<std::uint32_t>(strokes.size() + numbers.size());
        const std::uint32_t street = is_named.back()
                                         ? numbers.try_emplace(names.of(edge), next).first->second
                                         : strokes.of_link(link_of.back());
        sites.push_back({document.shapes().point_at(middle), street, {1.0}});
        street_lengths[street] += network.edge(edge).length;
    }

    classes.assign(network.edge_count(), 0);
    if (!class_column.empty()) add_classes(network, document.table("edges")[class_column], *this);
    const std::size_t other_terms = sites[0].terms.size();

    const auto add = [&](const auto& value_of) {
        ByEdge values(network.edge_count());
        for (EdgeId edge = 0; edge < values.size(); ++edge) values[edge] = value_of(edge);
        add_term(network, values, sites);
        ByEdge means = street_means(network, sites, values);
        add_term(network, means, sites);
        return means;
    };
    const Betweenness passing = risk::through_routes(units);
    routes = add([&](EdgeId edge) { return std::log1p(passing.far[link_of[edge]]); });
    add([&](EdgeId edge) { return std::log1p(passing.near[link_of[edge]]); });
    add([&](EdgeId edge) {
        return std::log(block + strokes.length(strokes.of_link(link_of[edge])));
    });
    add([&](EdgeId edge) { return std::log(block + street_lengths[sites[edge].street]); });
    add([&](EdgeId edge) { return std::log(radius + links[link_of[edge]].length); });
    add([&](EdgeId edge) { return as_double(is_dead_end(links, link_of[edge])); });

    std::vector<risk::Tally> junctions(units.size());
    for (std::uint32_t unit = 0; unit < units.junction_count(); ++unit)
        junctions[unit].observed = 1.0;
    const risk::Plane plane(units);
    for (const double blocks : {3.0, 20.0}) {
        const std::vector<risk::Tally> around = plane.sums(junctions, blocks * block);
        add([&](EdgeId edge) {
            return std::log1p(around[unit_of[edge]].observed + junctions[unit_of[edge]].observed);
        });
    }
    layout_terms = sites[0].terms.size() - other_terms;
}

}  // namespace lnet
