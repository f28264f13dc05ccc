#pragma once

#include <vector>

#include "network/shapes.hpp"

namespace lnet::test {

/// The definitions, computed the slow and plain way, sharing no code with the library's searches.
class BruteForce {
public:
    /// Distances closer than this are the same distance.
    static constexpr double tie = 1e-10;

    explicit BruteForce(const Network& network);

    [[nodiscard]] double distance(Location a, Location b) const;
    /// The number of distinct places exactly r from the centre; at 0, of directions.
    [[nodiscard]] int perimeter(Location centre, double r) const;
    /// Stretches that do not overlap, and cover all within r of the centre.
    [[nodiscard]] std::vector<Stretch> disc(Location centre, double r) const;
    [[nodiscard]] double disc_length(Location centre, double r) const;

private:
    /// The edges, with the centre's own cut in two there.
    [[nodiscard]] std::vector<Stretch> pieces(Location centre) const;

    const Network& network_;
    std::vector<std::vector<double>> between_;
};

}  // namespace lnet::test
