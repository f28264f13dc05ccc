#include "network/scale.hpp"

namespace lnet {

double default_r_max(const Network& network) {
    // A block runs between vertices that are more than bends, so splitting a line changes nothing.
    double block_ends = 0.0;
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
        if (network.degree(vertex) != 2) block_ends += as_double(network.degree(vertex));
    }
    const double block = network.total_length() / std::max(1.0, block_ends / 2.0);
    const double extent = std::max(network.box().extent(), block / 4.0);
    return round_down_nicely(std::min(5.0 * block, extent / 4.0) * (1.0 + 1e-9));
}

}  // namespace lnet
