#include "topology/levels.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace lnet {
namespace {

/// One way out of a point that lines share. A line that goes on through the point has two.
struct Arm {
    std::uint32_t line_level = 0;  ///< of the whole line
    std::uint32_t level_here = 0;  ///< of the line at this point, or no_id if that is not known
    Point heading;
    bool goes_through = false;
};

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

/// Equal numbers for the arms that meet.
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

/// An arm, and where it starts in Chains::points.
using PlacedArm = std::pair<Arm, std::uint32_t>;

Groups<PlacedArm> arms_by_point(const Chains& lines, std::span<const Point> places) {
    return {places.size(), [&](const auto& add) {
                for (const Chains::Chain& chain : lines.chains) {
                    const auto add_arm = [&](std::uint32_t at, std::uint32_t next) {
                        const bool is_first = at == chain.start;
                        const bool is_last = at + 1 == chain.end;
                        const Origin& origin = chain.origin;
                        const Point a = places[lines.points[at]];
                        const Point b = places[lines.points[next]];
                        const Arm arm{origin.level,
                                      is_first  ? origin.from_level
                                      : is_last ? origin.to_level
                                                : origin.inner_level(),
                                      {b.x - a.x, b.y - a.y},
                                      !is_first && !is_last};
                        add(lines.points[at], PlacedArm{arm, at});
                    };
                    for (std::uint32_t at = chain.start + 1; at < chain.end; ++at) {
                        add_arm(at - 1, at);
                        add_arm(at, at - 1);
                    }
                }
            }};
}

}  // namespace

std::size_t part_levels(Chains& lines, std::vector<Point>& places) {
    const Groups<PlacedArm> by_point = arms_by_point(lines, places);
    std::size_t parted = 0;
    std::vector<Arm> arms;
    for (std::uint32_t point = 0; point < by_point.size(); ++point) {
        const std::span<const PlacedArm> here = by_point[point];
        if (here.size() < 2 || here[0].second == here.back().second) continue;
        arms.clear();
        for (const PlacedArm& arm : here) arms.push_back(arm.first);
        const std::vector<std::uint64_t> groups = meeting_arms(arms);
        std::map<std::uint64_t, std::uint32_t> copies{{groups[0], point}};
        const Point place = places[point];
        for (std::size_t arm = 1; arm < here.size(); ++arm) {
            const auto [copy, is_new] = copies.try_emplace(groups[arm], places.size());
            if (is_new) places.push_back(place);
            lines.points[here[arm].second] = copy->second;
        }
        if (copies.size() > 1) ++parted;
    }
    return parted;
}

}  // namespace lnet
