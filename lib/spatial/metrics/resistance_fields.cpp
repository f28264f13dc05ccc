#include "metrics/resistance_fields.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "base/vector_clones.hpp"
#include "sparse/vertex_system.hpp"

namespace lnet {
namespace {

VertexSystem<double> grounded(const Network& network, const FactorPattern& pattern) {
    const Components parts = find_components(network);
    std::vector<double> diagonal(network.vertex_count(), 0.0);
    std::vector<double> by_edge;
    std::uint32_t grounded_parts = 0;
    for (const Edge& edge : network.edges()) {
        const bool is_first = parts.of_edge[by_edge.size()] == grounded_parts;
        by_edge.push_back(edge.from == edge.to ? 0.0 : -1.0 / edge.length);
        diagonal[edge.from] +=
            (is_first ? 1.0 / network.typical_edge_length() : 0.0) - by_edge.back();
        diagonal[edge.to] -= by_edge.back();
        grounded_parts += is_first ? 1U : 0U;
    }
    std::replace(diagonal.begin(), diagonal.end(), 0.0, 1.0 / network.typical_edge_length());
    return {network, pattern, diagonal, by_edge};
}

/// Each column's node, which gets its parent and the end of its subtree.
std::vector<std::uint32_t> lay_out(const FactorPattern& pattern,
                                   std::span<ResistanceTree::TreeNode> nodes) {
    std::vector<std::uint32_t> sizes(pattern.rank.size(), 1);
    for (std::size_t column = 0; column < sizes.size(); ++column) {
        if (!pattern.below(column).empty()) sizes[pattern.below(column)[0]] += sizes[column];
    }
    std::vector<std::uint32_t> node_of(sizes.size());
    std::uint32_t next_root = 0;
    for (std::size_t column = sizes.size(); column-- > 0;) {
        const std::uint32_t parent =
            pattern.below(column).empty() ? no_id : node_of[pattern.below(column)[0]];
        std::uint32_t& next = parent == no_id ? next_root : nodes[parent].end;
        node_of[column] = next;
        nodes[next].parent = parent;
        nodes[next].end = next + 1;
        next += sizes[column];
    }
    return node_of;
}

/// One step of back substitution, in all lanes. Returns two bit masks: in the low bits, the lanes
/// in which twice the node's value reaches its `own` plus the lane's threshold; above them, the
/// lanes in which some node of its subtree may.
LNET_VECTOR_CLONES unsigned solve_node(const ResistanceTree& tree, std::uint32_t at, bool has_value,
                                       const ResistanceFields::Lanes& thresholds,
                                       ResistanceFields::Lanes* values) {
    const ResistanceTree::TreeNode& node = tree.nodes[at];
    Four left{}, right{}, most_left{}, most_right{};
    if (has_value) {
        std::memcpy(&left, values[at].data(), sizeof left);
        std::memcpy(&right, &values[at][4], sizeof right);
        left *= node.pivot;
        right *= node.pivot;
    }
    for (std::size_t row = node.rows; row < tree.nodes[at + 1].rows; ++row) {
        Four one, other;
        std::memcpy(&one, values[tree.rows[row]].data(), sizeof one);
        std::memcpy(&other, &values[tree.rows[row]][4], sizeof other);
        left -= tree.factors[row] * one;
        right -= tree.factors[row] * other;
        most_left = one > most_left ? one : most_left;
        most_right = other > most_right ? other : most_right;
    }
    std::memcpy(values[at].data(), &left, sizeof left);
    std::memcpy(&values[at][4], &right, sizeof right);
    Four threshold_left, threshold_right;
    std::memcpy(&threshold_left, thresholds.data(), sizeof threshold_left);
    std::memcpy(&threshold_right, &thresholds[4], sizeof threshold_right);
    const FourWhole bits{1, 2, 4, 8};
    const FourWhole found = ((2.0 * left >= node.own + threshold_left) & bits) |
                            ((2.0 * right >= node.own + threshold_right) & (bits << 4)) |
                            ((2.0 * most_left >= node.least_own + threshold_left) & (bits << 8)) |
                            ((2.0 * most_right >= node.least_own + threshold_right) & (bits << 12));
    return static_cast<unsigned>(found[0] | found[1] | found[2] | found[3]);
}

}  // namespace

ResistanceTree::ResistanceTree(const Network& network) : nodes(network.vertex_count() + 1) {
    const FactorPattern pattern(network);
    const VertexSystem<double> system = grounded(network, pattern);
    const VertexSystem<double>::Inverse inverse = system.inverse();
    const std::vector<double>& own = inverse.diagonal;
    tolerance = network.tolerance() + 1e-10 * *std::max_element(own.begin(), own.end());

    const std::vector<std::uint32_t> node_of = lay_out(pattern, nodes);
    std::vector<VertexId> vertices(node_of.size());
    for (VertexId vertex = 0; vertex < own.size(); ++vertex)
        vertices[node_of[pattern.rank[vertex]]] = vertex;
    rows.reserve(pattern.rows.size());
    factors.reserve(pattern.rows.size());
    tree_edge_of.assign(network.edge_count(), no_id);
    for (std::uint32_t at = 0; at < vertices.size(); ++at) {
        const std::uint32_t column = pattern.rank[vertices[at]];
        TreeNode& node = nodes[at];
        node.pivot = system.reciprocal_pivot(column);
        node.least_own = node.own = own[vertices[at]];
        for (std::size_t row = pattern.starts[column]; row < pattern.starts[column + 1]; ++row) {
            rows.push_back(node_of[pattern.rows[row]]);
            factors.push_back(system.factor(row));
            node.least_own = std::min(node.least_own, nodes[rows.back()].own);
        }
        for (const Arc& arc : network.arcs(vertices[at])) {
            const EdgeId id = arc.edge();
            if (pattern.rank[arc.head] < column || tree_edge_of[id] != no_id) continue;
            const Edge& edge = network.edge(id);
            const double across = own[edge.from] + own[edge.to] - 2.0 * inverse.by_edge[id];
            tree_edge_of[id] = static_cast<std::uint32_t>(tree_edges.size());
            tree_edges.push_back(
                {edge.length, std::clamp(across / edge.length - 1.0, -1.0, 0.0) / edge.length,
                 node_of[pattern.rank[edge.from]], node_of[pattern.rank[edge.to]], id});
        }
        nodes[at + 1].rows = rows.size();
        nodes[at + 1].edges = static_cast<std::uint32_t>(tree_edges.size());
    }
    for (std::size_t at = vertices.size(); at-- > 0;) {
        if (nodes[at].parent == no_id) continue;
        double& least = nodes[nodes[at].parent].least_own;
        least = std::min(least, nodes[at].least_own);
    }
}

ResistanceFields::ResistanceFields(const ResistanceTree& tree)
    : tree_(tree),
      values_(tree.nodes.size()),
      lanes_through_(tree.nodes.size(), 0),
      lanes_near_(tree.nodes.size(), 0) {}

std::size_t ResistanceFields::lane_of(Location source, double radius) const {
    const auto found = std::find(sources_.begin(), sources_.end(), source);
    return radius <= radius_ && found != sources_.end()
               ? static_cast<std::size_t>(found - sources_.begin())
               : most;
}

inline void ResistanceFields::note_road(std::size_t lane, std::uint32_t tree_edge) {
    const auto to = [&](std::uint32_t node) {
        return own_[lane] + tree_.nodes[node].own - 2.0 * values_[node][lane];
    };
    near_[lane].push_back(
        {to(tree_.tree_edges[tree_edge].from), to(tree_.tree_edges[tree_edge].to), tree_edge});
}

void ResistanceFields::solve(std::span<const Location> sources, double radius) {
    sources_.assign(sources.begin(), sources.end());
    radius_ = radius;
    sweep_up();
    for (std::vector<NearEdge>& tree_edges : near_) tree_edges.clear();
    for (const std::uint32_t node : climbed_) {
        if (tree_.nodes[node].parent == no_id) sweep_down(node);
    }
    for (std::size_t lane = 0; lane < sources_.size(); ++lane) note_road(lane, own_edges_[lane]);
}

/// Forward substitution touches only the sources' ancestors, and gives G(s, s) for each source.
void ResistanceFields::sweep_up() {
    for (const std::uint32_t node : climbed_) lanes_through_[node] = 0;
    climbed_.clear();
    own_.fill(0.0);
    for (std::size_t lane = 0; lane < sources_.size(); ++lane) {
        own_edges_[lane] = tree_.tree_edge_of[sources_[lane].edge];
        const ResistanceTree::TreeEdge& tree_edge = tree_.tree_edges[own_edges_[lane]];
        // One end of an edge is an ancestor of the other.
        for (std::uint32_t node = std::max(tree_edge.from, tree_edge.to); node != no_id;
             node = tree_.nodes[node].parent) {
            if (lanes_through_[node] == 0) values_[climbed_.emplace_back(node)] = {};
            lanes_through_[node] |= static_cast<std::uint8_t>(1U << lane);
        }
        const double share = sources_[lane].offset / tree_edge.length;
        values_[tree_edge.from][lane] += 1.0 - share;
        values_[tree_edge.to][lane] += share;
        own_[lane] = (1.0 - share) * sources_[lane].offset;
    }
    std::sort(climbed_.begin(), climbed_.end(), std::greater());
    for (const std::uint32_t at : climbed_) {
        const Lanes value = values_[at];
        for (std::size_t lane = 0; lane < most; ++lane)
            own_[lane] += value[lane] * value[lane] * tree_.nodes[at].pivot;
        for (std::size_t row = tree_.nodes[at].rows; row < tree_.nodes[at + 1].rows; ++row) {
            const double factor = tree_.factors[row];
            Lanes& above = values_[tree_.rows[row]];
            for (std::size_t lane = 0; lane < most; ++lane) above[lane] -= factor * value[lane];
        }
    }
}

/// A node's rows separate its subtree from the rest. By the maximum principle, no potential in a
/// subtree without a source exceeds theirs. That often puts the whole subtree beyond the radius.
void ResistanceFields::sweep_down(std::uint32_t root) {
    Lanes thresholds;
    for (std::size_t lane = 0; lane < most; ++lane) {
        const bool is_here = (lanes_through_[root] >> lane & 1U) != 0;
        thresholds[lane] = is_here ? own_[lane] - radius_ - tree_.tolerance : infinity;
    }
    for (std::uint32_t node = root; node < tree_.nodes[root].end;) {
        const bool holds_source = lanes_through_[node] != 0;
        const unsigned found = solve_node(tree_, node, holds_source, thresholds, values_.data());
        if (found == 0 && !holds_source) {
            node = tree_.nodes[node].end;
            continue;
        }
        lanes_near_[node] = static_cast<std::uint8_t>(found);
        note_roads(node++);
    }
}

void ResistanceFields::note_roads(std::uint32_t node) {
    for (std::uint32_t at = tree_.nodes[node].edges; at < tree_.nodes[node + 1].edges; ++at) {
        const std::uint32_t from = tree_.tree_edges[at].from, to = tree_.tree_edges[at].to;
        for (unsigned near = lanes_near_[from] | lanes_near_[to]; near != 0; near &= near - 1) {
            const auto lane = static_cast<std::size_t>(std::countr_zero(near));
            if (at != own_edges_[lane]) note_road(lane, at);
        }
    }
}

}  // namespace lnet
