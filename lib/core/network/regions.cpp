#include "network/regions.hpp"

#include <algorithm>

#include "base/numbers.hpp"

namespace lnet {
namespace {

struct Item {
    Point middle;
    double weight;
    EdgeId edge;
};

/// Recursive bisection across the longer side.
// NOLINTNEXTLINE(misc-no-recursion): the count halves each time
void bisect(std::span<Item> items, std::size_t first, std::size_t count,
            std::vector<std::uint32_t>& regions) {
    if (count == 1 || items.empty()) {
        for (const Item& item : items) regions[item.edge] = static_cast<std::uint32_t>(first);
        return;
    }
    const auto spread = [&](double Point::*axis) {
        const auto [least, most] = std::minmax_element(
            items.begin(), items.end(),
            [&](const Item& a, const Item& b) { return a.middle.*axis < b.middle.*axis; });
        return most->middle.*axis - least->middle.*axis;
    };
    double Point::*const axis = spread(&Point::x) >= spread(&Point::y) ? &Point::x : &Point::y;
    std::sort(items.begin(), items.end(), [&](const Item& a, const Item& b) {
        return std::pair(a.middle.*axis, a.edge) < std::pair(b.middle.*axis, b.edge);
    });
    double due = 0.0;
    for (const Item& item : items) due += item.weight;
    const std::size_t half = count / 2;
    due *= as_double(half) / as_double(count);
    std::size_t cut = 0;
    while (cut < items.size() && due > items[cut].weight / 2.0) due -= items[cut++].weight;
    bisect(items.first(cut), first, half, regions);
    bisect(items.subspan(cut), first + half, count - half, regions);
}

}  // namespace

std::vector<std::uint32_t> split_into_regions(const Network& network,
                                              std::span<const Location> events, std::size_t count) {
    std::vector<Item> items;
    items.reserve(network.edge_count());
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
        const Edge& edge = network.edge(id);
        items.push_back({between(network.vertices()[edge.from], network.vertices()[edge.to], 0.5),
                         as_double(events.size()), id});
    }
    for (const Location event : events) items[event.edge].weight += as_double(items.size());
    std::vector<std::uint32_t> regions(items.size());
    bisect(items, 0, count, regions);
    return regions;
}

}  // namespace lnet
