#include "network/surface.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "network/lixels.hpp"

namespace lnet {

Surface::Surface(const Network& network, double value)
    : Surface(network, whole_edges(network), std::vector<double>(network.edge_count(), value)) {}

Surface::Surface(const Network& network, std::vector<Stretch> stretches, std::vector<double> values)
    : network_(&network),
      stretches_(std::move(stretches)),
      values_(std::move(values)),
      integral_before_(stretches_.size()),
      by_edge_(network.edge_count(), [&](const auto& add) {
          for (std::uint32_t row = 0; row < stretches_.size(); ++row) {
              add(stretches_[row].edge, row);
          }
      }) {
    long double total = 0.0L;
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
        const std::span<std::uint32_t> rows = by_edge_[edge];
        std::sort(rows.begin(), rows.end(), [&](std::uint32_t a, std::uint32_t b) {
            return stretches_[a].start < stretches_[b].start;
        });
        double covered = 0.0;
        double sum = 0.0;
        for (const std::uint32_t row : rows) {
            if (stretches_[row].start < covered - 1e-9 * network.edge(edge).length) {
                throw DataError("row {} overlaps another stretch of edge {}", row, edge);
            }
            covered = stretches_[row].end;
            integral_before_[row] = sum;
            sum += values_[row] * stretches_[row].length();
        }
        total += sum;
    }
    integral_ = static_cast<double>(total);
}

std::uint32_t Surface::stretch_before(Location location) const {
    const std::span<const std::uint32_t> rows = by_edge_[location.edge];
    const auto after = std::partition_point(rows.begin(), rows.end(), [&](std::uint32_t row) {
        return stretches_[row].start <= location.offset;
    });
    return after == rows.begin() ? no_id : *(after - 1);
}

std::uint32_t Surface::row_at(Location location) const {
    const std::uint32_t row = stretch_before(location);
    const bool inside =
        row != no_id && location.offset <= stretches_[row].end + network_->tolerance();
    return inside ? row : no_id;
}

double Surface::on_edge(Location location) const {
    const std::uint32_t row = row_at(location);
    return row == no_id ? 0.0 : values_[row];
}

double Surface::at(Location location) const {
    const VertexId vertex = network_->vertex_at(location);
    if (vertex == no_id) return on_edge(location);
    double sum = 0.0;
    for (const Arc& arc : network_->arcs(vertex)) {
        sum += on_edge({arc.edge(), arc.is_forward() ? 0.0 : arc.length});
    }
    return sum / as_double(network_->degree(vertex));
}

std::vector<double> Surface::at(std::span<const Location> locations) const {
    std::vector<double> values;
    values.reserve(locations.size());
    for (const Location location : locations) values.push_back(at(location));
    return values;
}

double Surface::integral_to(Location location) const {
    const std::uint32_t row = stretch_before(location);
    if (row == no_id) return 0.0;
    const Stretch& stretch = stretches_[row];
    return integral_before_[row] +
           values_[row] * (std::min(location.offset, stretch.end) - stretch.start);
}

double Surface::integral(const Stretch& over) const {
    return integral_to({over.edge, over.end}) - integral_to({over.edge, over.start});
}

}  // namespace lnet
