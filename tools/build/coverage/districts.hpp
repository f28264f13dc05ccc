#pragma once

#include <cstdint>
#include <vector>

#include "coverage/change_points.hpp"
#include "network/point.hpp"

// Changes that hold for a part of the area, whose outline the accidents themselves give.
namespace lnet::coverage {

struct Accident {
    Point point;
    std::uint32_t edge = 0;
    std::size_t period = 0;
    bool is_serious = false;
};

/// Discs, each added to or taken from those before it. A very large one is a half-plane.
struct District {
    struct Disc {
        Point centre;
        double radius = 0.0;
        bool is_added = true;
    };
    std::vector<Disc> discs;

    [[nodiscard]] bool holds(Point point) const;
};

struct DistrictChange {
    District district;  ///< with no discs, the whole area
    Segment when;
    double factor = 0.0;
};

/// Districts that fall silent, or nearly, while the rest goes on. The factor is the share of their
/// accidents that was still recorded.
[[nodiscard]] std::vector<DistrictChange> find_silences(std::vector<Accident> accidents,
                                                        std::size_t periods, std::size_t cycle);

/// Steps in the share of accidents that are serious, everywhere or in a district. The factor is
/// relative to the share at the start.
[[nodiscard]] std::vector<DistrictChange> find_regradings(const std::vector<Accident>& graded,
                                                          std::size_t periods, std::size_t cycle);

}  // namespace lnet::coverage
