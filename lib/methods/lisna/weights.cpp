#include "methods/lisna/weights.hpp"

#include "base/parameter_error.hpp"

#include <utility>

namespace lnet {
namespace {

void check_links(double count) {
    if (count <= as_double(max_links)) return;
    throw ParameterError(
        "the neighbourhoods would hold over {} links; lower `order`, `lags` or `hops`",
        with_commas(max_links));
}

/// visit(place, add) offers each neighbour, perhaps several times.
template <typename Visit>
Links distinct_links(std::size_t places, const Visit& visit) {
    Links links;
    std::vector<std::uint32_t> seen_from(places, no_id);
    for (std::uint32_t place = 0; place < places; ++place) {
        seen_from[place] = place;
        visit(place, [&](std::uint32_t other) {
            if (std::exchange(seen_from[other], place) != place) links.push(other);
        });
        links.end_group();
    }
    return links;
}

}  // namespace

Links adjacent_vertices(const Network& network) {
    return distinct_links(network.vertex_count(), [&](VertexId vertex, const auto& add) {
        for (const Arc& arc : network.arcs(vertex)) add(arc.head);
    });
}

Links adjacent_edges(const Network& network) {
    double count = 0.0;
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex)
        count += std::pow(as_double(network.degree(vertex)), 2);
    check_links(count);
    return distinct_links(network.edge_count(), [&](EdgeId edge, const auto& add) {
        for (const VertexId end : {network.edge(edge).from, network.edge(edge).to}) {
            for (const Arc& arc : network.arcs(end)) add(arc.edge());
        }
    });
}

std::vector<Links> links_by_order(const Links& adjacent, std::span<const std::uint32_t> rows,
                                  std::size_t orders, bool cumulative) {
    std::vector<std::uint32_t> number(adjacent.size(), no_id);
    for (std::uint32_t place = 0; place < rows.size(); ++place) number[rows[place]] = place;
    std::vector<Links> links(orders);
    std::vector<std::uint32_t> seen_from(adjacent.size(), no_id);
    std::vector<std::uint32_t> queue(adjacent.size() + 1);
    double count = 0.0;
    for (std::uint32_t place = 0; place < rows.size(); ++place) {
        seen_from[queue[0] = rows[place]] = place;
        std::size_t begin = 0;
        std::size_t size = 1;
        for (Links& order : links) {
            for (const std::size_t end = size; begin < end; ++begin) {
                // Branchless append: whether a place is new is unpredictable.
                for (const std::uint32_t other : adjacent[queue[begin]]) {
                    queue[size] = other;
                    size +=
                        static_cast<std::size_t>(std::exchange(seen_from[other], place) != place);
                }
            }
            for (std::size_t at = cumulative ? 1 : begin; at < size; ++at) {
                if (number[queue[at]] != no_id) order.push(number[queue[at]]);
            }
            order.end_group();
            count += as_double(order[place].size());
        }
        // The total is extrapolated from the first few places.
        check_links(place < 1000 ? count : count * as_double(rows.size()) / (place + 1.0) / 2.0);
    }
    return links;
}

Weights::Weights(Links neighbours, WeightStyle style)
    : links(std::move(neighbours)), weight(links.size(), 1.0), margin(links.size()) {
    for (std::size_t place = 0; place < size() && style == WeightStyle::row; ++place) {
        weight[place] = 1.0 / as_double(std::max<std::size_t>(1, links[place].size()));
    }
    for (std::size_t place = 0; place < size(); ++place) {
        const double row = weight[place] * as_double(links[place].size());
        double column = 0.0;
        for (const std::uint32_t other : links[place]) column += weight[other];
        margin[place] = row + column;
        s0 += row;
        s1 += weight[place] * margin[place];
        s2 += margin[place] * margin[place];
        isolated += links[place].empty() ? 1U : 0U;
    }
}

}  // namespace lnet
