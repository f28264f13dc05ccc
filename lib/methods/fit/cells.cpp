#include "methods/fit/cells.hpp"

#include <algorithm>
#include <numeric>

#include "base/numbers.hpp"
#include "base/parameter_error.hpp"
#include "network/lixels.hpp"

namespace lnet {

Cells::Cells(const Network& network, const std::vector<Stretch>& lixels, bool has_junctions)
    : network_(network),
      index_(network, lixels, std::vector(lixels.size(), 1.0)),
      junctions_(has_junctions ? network.junctions() : std::vector<VertexId>()) {
    if (index_.integral() < (1.0 - 1e-9) * network.total_length())
        throw ParameterError("the document's lixels do not cover its roads; give `lixel`");
}

Location Cells::middle(std::size_t cell) const {
    return cell < lixels().size() ? lixels()[cell].middle()
                                  : network_.location_of(junctions_[cell - lixels().size()]);
}

std::uint32_t Cells::lixel_at(Location place) const {
    const std::uint32_t lixel = index_.row_at(place);
    if (lixel == no_id)
        throw ParameterError("the document's lixels do not cover edge {}; give `lixel`",
                             place.edge);
    return lixel;
}

std::uint32_t Cells::cell_of(VertexId vertex) const {
    const auto found = std::lower_bound(junctions_.begin(), junctions_.end(), vertex);
    if (found == junctions_.end() || *found != vertex) return no_id;
    return static_cast<std::uint32_t>(lixels().size()) +
           static_cast<std::uint32_t>(found - junctions_.begin());
}

std::vector<double> Cells::counts(std::span<const Location> events) const {
    std::vector<double> counts(size(), 0.0);
    for (const Location event : events)
        for_each_share(event, [&](std::uint32_t cell, double share) { counts[cell] += share; });
    // Rounds, so that three thirds make exactly one in any order of summation.
    for (double& count : counts) {
        if (std::abs(count - std::round(count)) < 1e-9) count = std::round(count);
    }
    return counts;
}

Network Cells::graph() const {
    const std::vector<Location> middles = midpoints(lixels());
    const auto first_vertex = static_cast<VertexId>(middles.size());
    std::vector<VertexId> order(middles.size());
    std::iota(order.begin(), order.end(), 0U);
    std::sort(order.begin(), order.end(),
              [&](VertexId a, VertexId b) { return middles[a] < middles[b]; });
    std::vector<Edge> links;
    auto next = order.begin();
    for (EdgeId id = 0; id < network_.edge_count(); ++id) {
        const Edge& edge = network_.edge(id);
        VertexId last = first_vertex + edge.from;
        double offset = 0.0;
        for (; next != order.end() && middles[*next].edge == id; ++next) {
            links.push_back({last, *next, middles[*next].offset - offset});
            last = *next;
            offset = middles[last].offset;
        }
        links.push_back({last, first_vertex + edge.to, edge.length - offset});
    }
    return {std::vector<Point>(first_vertex + network_.vertex_count()), std::move(links)};
}

}  // namespace lnet
