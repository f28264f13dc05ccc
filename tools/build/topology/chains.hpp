#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "ingest/road_lines.hpp"

namespace lnet {

/// Lines as runs of point numbers.
struct Chains {
    struct Chain {
        std::uint32_t start, end;
        Origin origin;
    };

    std::vector<std::uint32_t> points;
    std::vector<Chain> chains;

    [[nodiscard]] std::span<const std::uint32_t> of(const Chain& chain) const {
        return {points.data() + chain.start, points.data() + chain.end};
    }

    /// Adds a line without its back-to-back repeats, unless that leaves a single point.
    bool add(std::span<const std::uint32_t> line, Origin origin) {
        const auto start = static_cast<std::uint32_t>(points.size());
        std::unique_copy(line.begin(), line.end(), std::back_inserter(points));
        if (points.size() < start + 2) {
            points.resize(start);
            return false;
        }
        chains.push_back({start, static_cast<std::uint32_t>(points.size()), origin});
        return true;
    }

    [[nodiscard]] Polylines drawn_at(std::span<const Point> places) const {
        Polylines lines;
        for (const Chain& chain : chains) {
            for (const std::uint32_t point : of(chain)) lines.add_point(places[point]);
            lines.end_line();
        }
        return lines;
    }
};

}  // namespace lnet
