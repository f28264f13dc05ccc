#include "topology/levels.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "network/network.hpp"

namespace lnet {
namespace {

/// Two carriageways that converge on the end of their bridge do not pass through it.
std::set<std::uint32_t> levels_passing(std::span<const Arm> arms) {
    std::map<std::uint32_t, std::vector<Point>> headings;
    std::set<std::uint32_t> passing;
    for (const Arm& arm : arms) {
        if (passing.contains(arm.line_level)) continue;
        std::vector<Point>& earlier = headings[arm.line_level];
        const auto is_opposed = [&](Point other) {
            return other.x * arm.heading.x + other.y * arm.heading.y < 0.0;
        };
        if (arm.goes_through || std::any_of(earlier.begin(), earlier.end(), is_opposed))
            passing.insert(arm.line_level);
        earlier.push_back(arm.heading);
    }
    return passing;
}

}  // namespace

std::vector<std::uint64_t> meeting_arms(std::span<const Arm> arms) {
    std::uint32_t first_here = no_id;
    for (const Arm& arm : arms) first_here = std::min(first_here, arm.level_here);
    const std::set<std::uint32_t> passing = levels_passing(arms);
    const std::uint32_t first_passing = passing.empty() ? 0 : *passing.begin();

    std::vector<std::uint64_t> groups;
    groups.reserve(arms.size());
    for (const Arm& arm : arms) {
        const std::uint64_t here = arm.level_here == no_id ? first_here : arm.level_here;
        groups.push_back(here << 32U |
                         (passing.contains(arm.line_level) ? arm.line_level : first_passing));
    }
    return groups;
}

}  // namespace lnet
