#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "network/point.hpp"

namespace lnet {

/// One way out of a point that lines share. A line that goes on through the point has two.
struct Arm {
    std::uint32_t line_level = 0;  ///< of the whole line
    std::uint32_t level_here = 0;  ///< of the line at this point, or no_id if that is not known
    Point heading;
    bool goes_through = false;
};

/// Which arms meet: equal numbers for those that do. Arms meet only if their levels at the point
/// agree. Whole lines' levels part them only where roads pass through on two levels or more, so a
/// road goes on where its bridge ends. Any other arm takes the first level that is there.
[[nodiscard]] std::vector<std::uint64_t> meeting_arms(std::span<const Arm> arms);

}  // namespace lnet
