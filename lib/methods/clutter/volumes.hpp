#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "network/sites.hpp"
#include "network/surface.hpp"

namespace lnet {

/// For each site and each K in a range, the disc out to an event's K-th nearest neighbour.
class NeighbourVolumes {
public:
    /// A disc's volume is its length or, given a background, the integral of that over it.
    /// Costs one search per site, whatever the number of Ks.
    NeighbourVolumes(const Network& network, const Sites& sites, std::size_t first_k,
                     std::size_t last_k, const Surface* background = nullptr);

    /// An empty table, to be filled with volumes of another kind.
    NeighbourVolumes(std::size_t sites, std::size_t first_k, std::size_t last_k);

    /// From the first K on, as far as the site has neighbours.
    void set(std::size_t site, std::span<const double> radii, std::span<const double> volumes);

    /// One per site. Zero in a stack of more than K events; missing in a component with too few.
    [[nodiscard]] std::span<const double> volumes(std::size_t k) const { return row(volumes_, k); }
    /// Infinite in a component with too few events.
    [[nodiscard]] std::span<const double> radii(std::size_t k) const { return row(radii_, k); }

private:
    [[nodiscard]] std::span<const double> row(const std::vector<double>& values,
                                              std::size_t k) const {
        return std::span(values).subspan((k - first_k_) * sites_, sites_);
    }

    std::size_t sites_;
    std::size_t first_k_;
    std::vector<double> volumes_, radii_;
};

/// All that the mixture is fitted to. A row is a site or, in space and time, an event.
struct Neighbourhoods {
    NeighbourVolumes discs;
    std::vector<std::uint32_t> events;    ///< in each row
    std::vector<std::uint32_t> of_event;  ///< each event's row
    /// By row, for rows with fewer than K neighbours: how many there are, and in what volume.
    std::vector<double> others, whole;
    double total_volume = 0.0;
    bool may_be_rare = false;  ///< as in VolumeSample
};

/// Each component's length or, given a background, the integral of that.
[[nodiscard]] std::vector<double> component_volumes(const Network& network, const Components& parts,
                                                    const Surface* background);

[[nodiscard]] Neighbourhoods spatial_neighbourhoods(const Network& network, Sites sites,
                                                    std::size_t first_k, std::size_t last_k,
                                                    const Surface* background);

}  // namespace lnet
