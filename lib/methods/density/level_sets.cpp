#include "methods/density/level_sets.hpp"

#include <algorithm>
#include <numeric>

#include "base/groups.hpp"
#include "network/network.hpp"

namespace lnet::density {
namespace {

using Nodes = std::vector<std::uint32_t>;

class Solver {
public:
    Solver(const MassGraph& graph, double penalty)
        : graph_(graph),
          tiny_(1e-11 * penalty),
          residual_(2 * graph.links.size(), penalty),
          surplus_(graph.mass),
          level_(surplus_.size(), 0.0),
          height_(surplus_.size(), 0),
          is_queued_(surplus_.size(), false),
          arcs_(surplus_.size(), [&](const auto& add) {
              for (std::uint32_t link = 0; link < graph.links.size(); ++link) {
                  add(graph.links[link].first, FlowArc{graph.links[link].second, 2 * link});
                  add(graph.links[link].second, FlowArc{graph.links[link].first, 2 * link + 1});
              }
          }) {}

    std::vector<double> run() {
        Nodes all(surplus_.size());
        std::iota(all.begin(), all.end(), 0U);
        std::vector<Nodes> waiting;
        add_connected_parts(all, waiting);
        while (!waiting.empty()) {
            const Nodes region = std::move(waiting.back());
            waiting.pop_back();
            if (!balance(region)) continue;
            route(region);
            if (cut(region)) add_connected_parts(region, waiting);
        }
        return std::move(level_);
    }

private:
    struct FlowArc {
        std::uint32_t head, id;
    };

    /// A link that has been cut has no residual capacity in either direction.
    [[nodiscard]] bool is_open(const FlowArc& arc) const {
        return residual_[arc.id] + residual_[arc.id ^ 1U] > 0.0;
    }

    void add_connected_parts(const Nodes& nodes, std::vector<Nodes>& parts) {
        for (const std::uint32_t node : nodes) height_[node] = no_id;
        for (const std::uint32_t seed : nodes) {
            if (std::exchange(height_[seed], 0) == 0) continue;
            Nodes& part = parts.emplace_back(1, seed);
            for (std::size_t at = 0; at < part.size(); ++at) {
                for (const FlowArc& arc : arcs_[part[at]]) {
                    if (is_open(arc) && std::exchange(height_[arc.head], 0) != 0)
                        part.push_back(arc.head);
                }
            }
        }
    }

    /// Moves the region to its mean level. False if it has no length.
    bool balance(const Nodes& region) {
        double surplus = 0.0;
        double length = 0.0;
        for (const std::uint32_t node : region) {
            surplus += surplus_[node];
            length += graph_.length[node];
        }
        if (length == 0.0) return false;
        for (const std::uint32_t node : region) {
            level_[node] = std::max(0.0, level_[node] + surplus / length);
            surplus_[node] -= surplus / length * graph_.length[node];
        }
        return true;
    }

    /// Global relabelling: each height becomes the number of links to a deficit, or no_id. Returns
    /// the nodes that have a surplus to move.
    Nodes survey(const Nodes& region) {
        Nodes queue;
        for (const std::uint32_t node : region) {
            height_[node] = surplus_[node] < -tiny_ ? 0 : no_id;
            is_queued_[node] = false;
            if (height_[node] == 0) queue.push_back(node);
        }
        Nodes active;
        for (std::size_t at = 0; at < queue.size(); ++at) {
            for (const FlowArc& arc : arcs_[queue[at]]) {
                if (residual_[arc.id ^ 1U] <= tiny_ || height_[arc.head] != no_id) continue;
                height_[arc.head] = height_[queue[at]] + 1;
                queue.push_back(arc.head);
                if (surplus_[arc.head] > tiny_) active.push_back(arc.head);
                is_queued_[arc.head] = surplus_[arc.head] > tiny_;
            }
        }
        std::reverse(active.begin(), active.end());
        return active;
    }

    /// Discharges a node: pushes its surplus downhill, and relabels it while any is left. Returns
    /// the number of relabellings.
    std::size_t discharge(std::uint32_t node, Nodes& active) {
        for (std::size_t relabels = 0;; ++relabels) {
            std::uint32_t lowest = no_id;
            for (const FlowArc& arc : arcs_[node]) {
                if (residual_[arc.id] <= tiny_) continue;
                if (height_[arc.head] >= height_[node]) {
                    lowest = std::min(lowest, height_[arc.head]);
                    continue;
                }
                const double amount = std::min(surplus_[node], residual_[arc.id]);
                residual_[arc.id] -= amount;
                residual_[arc.id ^ 1U] += amount;
                surplus_[node] -= amount;
                if ((surplus_[arc.head] += amount) > tiny_ && !is_queued_[arc.head]) {
                    is_queued_[arc.head] = true;
                    active.push_back(arc.head);
                }
                if (surplus_[node] <= tiny_) return relabels;
            }
            height_[node] = lowest == no_id ? no_id : lowest + 1;
            if (lowest == no_id) return relabels;
        }
    }

    void route(const Nodes& region) {
        for (Nodes active = survey(region); !active.empty(); active = survey(region)) {
            std::size_t relabels = 0;
            for (std::size_t at = 0; at < active.size() && relabels < region.size() / 2 + 8; ++at) {
                is_queued_[active[at]] = false;
                relabels += discharge(active[at], active);
            }
        }
    }

    /// The minimum cut: separates the nodes that can reach no deficit, if they hold a surplus.
    bool cut(const Nodes& region) {
        double trapped = 0.0;
        bool has_lower = false;
        for (const std::uint32_t node : region) {
            trapped += height_[node] == no_id ? surplus_[node] : 0.0;
            has_lower = has_lower || height_[node] != no_id;
        }
        if (!has_lower || trapped <= 1e4 * tiny_) return false;
        for (const std::uint32_t node : region) {
            for (const FlowArc& arc : arcs_[node]) {
                if (height_[node] == no_id && height_[arc.head] != no_id)
                    residual_[arc.id] = residual_[arc.id ^ 1U] = 0.0;
            }
        }
        return true;
    }

    const MassGraph& graph_;
    double tiny_;
    std::vector<double> residual_, surplus_, level_;
    std::vector<std::uint32_t> height_;
    std::vector<std::uint8_t> is_queued_;
    Groups<FlowArc> arcs_;
};

}  // namespace

std::vector<double> fuse_levels(const MassGraph& graph, double penalty) {
    return Solver(graph, penalty).run();
}

}  // namespace lnet::density
