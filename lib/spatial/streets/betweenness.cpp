#include "streets/betweenness.hpp"

#include <algorithm>
#include <deque>
#include <mutex>
#include <queue>

#include "base/parallel.hpp"

namespace lnet {
namespace {

constexpr std::size_t near_reach = 200, far_reach = 3000;
constexpr std::size_t visits_per_node = 60, least_visits = 1'000'000;
constexpr double fixed_point = 1024.0;  // whole numbers add up alike in any order

struct LinkArc {
    std::uint32_t head, link;
    std::uint64_t cost;
};

/// Junctions and dead ends, numbered in the links' order. Integer costs make ties exact.
Groups<LinkArc> ways_of(const StreetLinks& links, std::span<const double> costs) {
    std::vector<std::uint32_t> node(links.network().vertex_count(), no_id);
    std::uint32_t nodes = 0;
    for (std::uint32_t link = 0; link < links.size(); ++link) {
        for (const VertexId end : {links[link].from, links[link].to}) {
            if (node[end] == no_id) node[end] = nodes++;
        }
    }
    const double step = round_down_nicely(median({costs.begin(), costs.end()}) / 73.0);
    return {nodes, [&](const auto& add) {
                for (std::uint32_t link = 0; link < links.size(); ++link) {
                    const auto cost =
                        static_cast<std::uint64_t>(std::clamp(costs[link] / step + 0.63, 1.0, 4e7));
                    add(node[links[link].from], LinkArc{node[links[link].to], link, cost});
                    add(node[links[link].to], LinkArc{node[links[link].from], link, cost});
                }
            }};
}

class RouteTree {
public:
    explicit RouteTree(const Groups<LinkArc>& ways) : ways_(ways), nodes_(ways.size()) {}

    /// Calls add(link, trips) for the links on the routes to so many nodes.
    template <typename Add>
    void grow(std::uint32_t source, std::size_t reach, const Add& add) {
        search(source, reach);
        for (auto at = settled_.rbegin(); at != settled_.rend(); ++at) {
            const Node& here = nodes_[*at];
            for (const LinkArc& way : ways_[*at]) {
                Node& before = nodes_[way.head];
                if (before.cost == unreached || before.cost + way.cost != here.cost) continue;
                const double trips = before.routes / here.routes * (1.0 + here.onward);
                before.onward += trips;
                add(way.link, trips);
            }
        }
        for (const std::uint32_t node : touched_) nodes_[node] = {};
    }

private:
    static constexpr std::uint64_t unreached = ~std::uint64_t{0};
    static constexpr unsigned node_bits = 26;  // a queue entry is a cost, then a node
    struct Node {
        std::uint64_t cost = unreached;
        double routes = 0.0, onward = 0.0;
    };

    void search(std::uint32_t source, std::size_t reach) {
        std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> queue;
        settled_.clear();
        touched_.assign(1, source);
        nodes_[source] = {0, 1.0, 0.0};
        queue.push(source);
        while (!queue.empty() && settled_.size() < reach) {
            const std::uint64_t cost = queue.top() >> node_bits;
            const auto at = static_cast<std::uint32_t>(queue.top() - (cost << node_bits));
            queue.pop();
            if (cost != nodes_[at].cost) continue;
            settled_.push_back(at);
            for (const LinkArc& way : ways_[at]) {
                Node& next = nodes_[way.head];
                if (next.cost == unreached) touched_.push_back(way.head);
                if (cost + way.cost < next.cost) {
                    next = {cost + way.cost, 0.0, 0.0};
                    queue.push(next.cost << node_bits | way.head);
                }
                if (cost + way.cost == next.cost)
                    next.routes = std::min(1e200, next.routes + nodes_[at].routes);
            }
        }
    }

    const Groups<LinkArc>& ways_;
    std::vector<Node> nodes_;
    std::vector<std::uint32_t> settled_, touched_;
};

/// Trips from an even sample of the nodes, each to so many of the nearest.
struct Trips {
    Trips(const Groups<LinkArc>& ways, std::size_t farthest, std::size_t visits)
        : nodes(ways.size()),
          reach(std::min(farthest, nodes)),
          sources(std::clamp<std::size_t>(visits / reach, 1, nodes)) {}

    [[nodiscard]] std::uint32_t source(std::size_t number) const {
        return static_cast<std::uint32_t>((2 * number + 1) * nodes / (2 * sources));
    }
    /// So that a link to a dead end gets about 1, from the trips that end there.
    [[nodiscard]] std::vector<double> scaled(std::span<const double> counts) const {
        const double scale = fixed_point * as_double(sources * reach) / as_double(nodes);
        std::vector<double> values(counts.begin(), counts.end());
        for (double& value : values) value /= scale;
        return values;
    }

    std::size_t nodes, reach, sources;
};

/// Adds those that start beside a marked edge; if there are no marks, all.
void count_trips(const StreetLinks& links, const Groups<LinkArc>& ways, const Trips& trips,
                 const std::vector<bool>& is_own, std::span<double> counts) {
    struct Worker {
        RouteTree tree;
        std::vector<std::uint64_t>& sum;
    };
    std::mutex lock;
    std::deque<std::vector<std::uint64_t>> sums;
    const auto worker = [&] {
        const std::lock_guard guard(lock);
        return Worker{RouteTree(ways), sums.emplace_back(links.size(), 0)};
    };
    parallel_for(trips.sources, worker, [&](Worker& own, std::size_t number) {
        const std::uint32_t source = trips.source(number);
        if (!is_own.empty() && !is_own[links.edge_at({ways[source].front().link, true})]) return;
        own.tree.grow(source, trips.reach, [&](std::uint32_t link, double share) {
            own.sum[link] += static_cast<std::uint64_t>(std::llround(share * fixed_point));
        });
    });
    for (const std::vector<std::uint64_t>& sum : sums) {
        for (std::size_t link = 0; link < links.size(); ++link)
            counts[link] += as_double(sum[link]);
    }
}

}  // namespace

Betweenness betweenness(const StreetLinks& links, std::span<const double> costs,
                        const Regions& regions) {
    const Groups<LinkArc> ways = ways_of(links, costs);
    const std::size_t visits = std::max(least_visits, visits_per_node * ways.size());
    const Trips near(ways, near_reach, visits / 2), far(ways, far_reach, visits);
    const std::size_t width = std::size_t{2} * links.size();
    const Regions::Part part = [&](const std::vector<bool>& is_own) {
        std::vector<double> both(width, 0.0);
        count_trips(links, ways, near, is_own, std::span(both).first(links.size()));
        count_trips(links, ways, far, is_own, std::span(both).last(links.size()));
        return both;
    };
    const std::vector<double> counts = regions.count > 0 ? regions.sum(width, part) : part({});
    return {near.scaled(std::span(counts).first(links.size())),
            far.scaled(std::span(counts).last(links.size()))};
}

}  // namespace lnet
