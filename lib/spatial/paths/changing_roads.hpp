#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "base/rng.hpp"
#include "network/network.hpp"

namespace lnet {

/// From 1970-01-01, both included. A date that gives only the month covers all its days.
struct Days {
    int first = 0, last = 0;

    [[nodiscard]] int count() const { return std::max(0, last - first + 1); }
};

/// A road is open from `first` to `last`. If it closes before it opens, it is shut only between
/// the two.
struct OpenDays {
    int first = 0, last = 0;

    [[nodiscard]] bool reopens() const { return last < first; }
    [[nodiscard]] bool has_any(Days days) const {
        const bool has_opened = days.last >= first, is_yet_to_close = days.first <= last;
        return reopens() ? has_opened || is_yet_to_close : has_opened && is_yet_to_close;
    }
    /// Of some days, of which there is at least one.
    [[nodiscard]] double share_of(Days days) const;
};

/// A network whose roads open and close in the course of a period.
class ChangingRoads {
public:
    /// The network must outlive it.
    ChangingRoads(const Network& network, std::vector<OpenDays> of_edges, Days period);

    [[nodiscard]] const Network& network() const { return *network_; }
    [[nodiscard]] Days period() const { return period_; }

    /// On any of the days. A vertex is open while any of its arms is.
    [[nodiscard]] bool is_open(EdgeId edge, Days days) const { return open_[edge].has_any(days); }
    [[nodiscard]] bool is_open(Location place, Days days) const;
    /// Whether it is shut at any time in the period.
    [[nodiscard]] bool changes(EdgeId edge) const { return shares_[edge] < 1.0; }

    /// The share of the period, or of other days, for which it is open.
    [[nodiscard]] double share(EdgeId edge) const { return shares_[edge]; }
    [[nodiscard]] double share(EdgeId edge, Days days) const { return open_[edge].share_of(days); }
    [[nodiscard]] double share(Location place) const { return share(place, period_); }
    [[nodiscard]] double share(Location place, Days days) const;
    /// Over the length of the network.
    [[nodiscard]] double mean_share() const { return mean_share_; }

    /// Shuffles dates among places, so that each place is open at the date that it gets, as it
    /// must be to begin with. `donors` says which of the `days` each has.
    void shuffle(std::span<const Location> places, std::span<const Days> days,
                 std::span<std::uint32_t> donors, Rng& rng) const;

private:
    const Network* network_;
    std::vector<OpenDays> open_;
    Days period_;
    std::vector<double> shares_;
    double mean_share_ = 0.0;
};

}  // namespace lnet
