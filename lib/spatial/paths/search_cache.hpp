#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "paths/edge_survey.hpp"

namespace lnet {

/// The survey of an edge, kept so that a source on it needs no search.
class StoredSearch {
public:
    using Reading = std::array<std::span<const std::byte>, 3>;

    /// The more pieces the edge is cut into, the more memory and the quicker each count.
    StoredSearch(const EdgeSurvey& survey, std::size_t pieces);

    /// For BoundedSearch::recall. Where most are near, it is all of the network's, in order.
    [[nodiscard]] std::span<const NearbyVertex> vertices() const { return vertices_; }
    /// For Perimeter::build.
    [[nodiscard]] std::span<const NearbyStep> steps() const { return steps_; }
    /// Replaces each distance from the source of a recalled search by its Perimeter::count.
    /// Meanwhile it prefetches the memory of the next source, if that is given.
    void count_perimeters(const BoundedSearch& search, std::span<double> distances,
                          const Reading& next = {}) const;
    [[nodiscard]] Reading reading_from(double offset) const;
    /// Whether, for this many distances, that is quicker than building a Perimeter.
    [[nodiscard]] bool is_quicker(const BoundedSearch& search, std::size_t distances) const;
    [[nodiscard]] std::size_t bytes() const;

    /// Four steps. `changes` holds `at` times 2^32, plus `after` less `at`.
    struct alignas(64) Block {
        std::array<double, 4> via_from, via_to, fixed;
        std::array<std::int64_t, 4> changes;
    };
    /// A range of distances from a piece's middle: the block of its first step, and the count
    /// before that block.
    struct DistanceBin {
        std::uint32_t block;
        int before;
    };

private:
    struct StepTable {
        StepTable(std::span<const NearbyStep> steps, double its_middle, double length);

        double middle;
        std::vector<Block> blocks;  ///< in order of distance from there
        std::vector<DistanceBin> bins;
        double cells_per_unit = 0.0;
    };
    [[nodiscard]] const StepTable& piece_at(double offset) const;

    std::vector<NearbyVertex> vertices_;
    std::vector<NearbyStep> steps_;
    std::vector<StepTable> pieces_;
};

/// Stored searches for the edges from which simulations will search most often.
class SearchCache {
public:
    /// `searches` is the expected number from each edge. Edges that repay the cost are stored,
    /// busiest first, until the memory limit is about reached. The choice does not depend on the
    /// threads.
    SearchCache(const Network& network, double radius, std::span<const double> searches,
                double budget = 128e6);

    [[nodiscard]] double radius() const { return radius_; }
    /// Null unless it is stored.
    [[nodiscard]] const StoredSearch* find(EdgeId edge) const { return edges_[edge].get(); }

private:
    double radius_;
    std::vector<std::unique_ptr<const StoredSearch>> edges_;
};

/// The expected number of searches from each edge. It follows a sample of their sources on the
/// edges that recur in it, and is proportional to length elsewhere.
[[nodiscard]] std::vector<double> searches_by_edge(const Network& network, double count,
                                                   std::span<const Location> sample);

}  // namespace lnet
