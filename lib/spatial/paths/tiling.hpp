#pragma once

#include <span>
#include <vector>

#include "paths/nearest_source.hpp"
#include "paths/rays.hpp"

namespace lnet {

/// The Voronoi tiles of some seeds by shortest path, cut exactly inside edges. What is equally
/// near to several seeds goes to the first. Components with no seed make one more tile, the last.
class Tiling {
public:
    struct Piece {
        Ray ray;  ///< its distance is from the seed; infinite in the last tile
        std::uint32_t tile = 0;
    };

    /// The network must outlive the tiling.
    Tiling(const Network& network, std::span<const Location> seeds);

    [[nodiscard]] std::size_t size() const { return size_; }
    /// In order of edge and offset.
    [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
    /// Those of an edge that reach as far as a place on it, or beyond; at least one.
    [[nodiscard]] std::span<const Piece> pieces_from(Location location) const;
    [[nodiscard]] std::uint32_t tile_of(Location location) const;
    /// Infinite in the last tile.
    [[nodiscard]] double distance_to_seed(Location location) const {
        const Ray& ray = pieces_from(location).front().ray;
        return ray.distance + std::max(0.0, ray.along(location.offset));
    }
    /// Each tile's length or, given a surface, its integral there.
    [[nodiscard]] std::vector<double> lengths(const Surface* surface = nullptr) const;
    [[nodiscard]] std::vector<double> counts(std::span<const Location> events) const;

private:
    const Network* network_;
    std::uint32_t seed_count_;
    std::size_t size_;
    NearestSource nearest_;
    std::vector<Piece> pieces_;
    std::vector<std::uint32_t> first_piece_{0};
};

}  // namespace lnet
