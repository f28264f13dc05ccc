#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "base/groups.hpp"
#include "paths/bounded_search.hpp"

namespace lnet {

struct Neighbour {
    double distance = 0.0;
    std::uint32_t site = 0;
};

/// Finds the sites that a finished search has reached, with their distances.
class SiteIndex {
public:
    /// The sites must be canonical and sorted, as find_sites gives them, and outlive the index.
    SiteIndex(const Network& network, std::span<const Location> sites);

    /// Every site within the search's radius, once, in no particular order. A site at the source
    /// is among them.
    void find(const BoundedSearch& search, std::vector<Neighbour>& found) const;

    /// Whether the sites are few enough for find_by_table.
    [[nodiscard]] bool has_few_sites() const { return !ends_.empty(); }
    /// The same as find, given every vertex in order. Of the search only the source and the limit
    /// are used.
    void find_by_table(const BoundedSearch& search, std::span<const NearbyVertex> vertices,
                       std::vector<Neighbour>& found) const;

private:
    /// A site as seen from one end of its edge.
    struct SiteFromEnd {
        double along;
        double along_from_other;
        VertexId other;
        std::uint32_t site;
        EdgeId edge;  ///< no_id for a site on the vertex itself
        bool wins_ties;
    };

    struct Ends {
        double to_from, to_to;
        VertexId from, to;
    };
    static constexpr std::size_t few_sites = 4096;

    /// Quicker where a search has reached more vertices than there are sites.
    template <typename Distance>
    void try_each(const BoundedSearch& search, const Distance& to_vertex,
                  std::vector<Neighbour>& found) const;
    void find_on_source_edge(const BoundedSearch& search, std::vector<Neighbour>& found) const;

    std::span<const Location> sites_;
    Groups<SiteFromEnd> from_ends_;
    std::vector<Ends> ends_;  // of each site, if they are few
};

}  // namespace lnet
