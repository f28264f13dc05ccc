#include "methods/voronoi/seeds.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace lnet {
namespace {

/// Slanted, so that no street of a grid lies along a cut.
constexpr std::array<Point, 2> axes{
    {{0.9950371902099892, 0.09950371902099893}, {-0.09950371902099893, 0.9950371902099892}}};

double along(Point axis, Point point) { return axis.x * point.x + axis.y * point.y; }

/// A segment's projection on an axis.
struct ProjectedSegment {
    double low, high, mass;

    [[nodiscard]] double mass_below(double cut) const {
        return cut >= high ? mass : cut <= low ? 0.0 : mass * (cut - low) / (high - low);
    }
};

/// Finds by bisection the cut that has `wanted` mass below it. Projections that lie outside the
/// bracket are dropped.
double find_cut(std::vector<ProjectedSegment> projections, double low, double high, double wanted) {
    for (int halving = 0; halving < 60; ++halving) {
        const double middle = (low + high) / 2.0;
        double below = 0.0;
        for (const ProjectedSegment& projection : projections)
            below += projection.mass_below(middle);
        (below < wanted ? low : high) = middle;
        std::size_t kept = 0;
        for (const ProjectedSegment& projection : projections) {
            wanted -= projection.high <= low ? projection.mass : 0.0;
            projections[kept] = projection;
            kept += projection.high > low && projection.low < high ? 1U : 0U;
        }
        projections.resize(kept);
    }
    return (low + high) / 2.0;
}

struct SeedCell {
    std::vector<Segment> segments;
    std::size_t seeds = 1;
};

class Divider {
public:
    explicit Divider(const Surface& surface) : values_(surface.values()) {}

    [[nodiscard]] Location seed_of(const SeedCell& cell) const {
        const Point centre = centre_of(cell);
        Location best;
        double least = infinity;
        for (const Segment& segment : cell.segments) {
            const double share = closest_share(segment.from, segment.to, centre);
            const double gap = squared_distance(between(segment.from, segment.to, share), centre);
            if (gap < least) best = segment.location_at(share);
            least = std::min(least, gap);
        }
        return best;
    }

    /// Keeps the upper part in the cell, and returns the lower.
    [[nodiscard]] SeedCell divide(SeedCell& cell) const {
        const Point axis = wider_axis(cell);
        SeedCell lower{{}, cell.seeds / 2};
        const double cut = cut_along(axis, cell, as_double(lower.seeds) / as_double(cell.seeds));
        cell.seeds -= lower.seeds;
        lower.segments.reserve(cell.segments.size());
        std::size_t kept = 0;
        for (const Segment segment : cell.segments) {
            const double from = along(axis, segment.from) - cut;
            const double to = along(axis, segment.to) - cut;
            if (from * to < 0.0) {
                const double share = from / (from - to);
                lower.segments.push_back(from < 0.0 ? segment.part(0, share)
                                                    : segment.part(share, 1));
                cell.segments[kept++] =
                    from < 0.0 ? segment.part(share, 1) : segment.part(0, share);
            } else if (from + to < 0.0) {
                lower.segments.push_back(segment);
            } else {
                cell.segments[kept++] = segment;
            }
        }
        cell.segments.resize(kept);
        return lower;
    }

private:
    [[nodiscard]] double mass(const Segment& segment) const {
        return values_[segment.row] * segment.stretch.length();
    }

    [[nodiscard]] Point centre_of(const SeedCell& cell) const {
        Point sum;
        double total = 0.0;
        for (const Segment& segment : cell.segments) {
            sum.x += mass(segment) * (segment.from.x + segment.to.x) / 2.0;
            sum.y += mass(segment) * (segment.from.y + segment.to.y) / 2.0;
            total += mass(segment);
        }
        return {sum.x / total, sum.y / total};
    }

    [[nodiscard]] Point wider_axis(const SeedCell& cell) const {
        const Point centre = centre_of(cell);
        std::array<double, 2> spread{};
        for (const Segment& segment : cell.segments) {
            for (std::size_t axis = 0; axis < 2; ++axis) {
                const double a = along(axes[axis], segment.from) - along(axes[axis], centre);
                const double b = along(axes[axis], segment.to) - along(axes[axis], centre);
                spread[axis] += mass(segment) * (a * a + a * b + b * b);
            }
        }
        return axes[spread[1] > 1.001 * spread[0] ? 1
                                                  : 0];  // a square does not leave it to rounding
    }

    [[nodiscard]] double cut_along(Point axis, const SeedCell& cell, double share) const {
        std::vector<ProjectedSegment> projections;
        projections.reserve(cell.segments.size());
        ProjectedSegment all{infinity, -infinity, 0.0};
        for (const Segment& segment : cell.segments) {
            const double from = along(axis, segment.from);
            const double to = along(axis, segment.to);
            const ProjectedSegment& projection = projections.emplace_back(
                ProjectedSegment{std::min(from, to), std::max(from, to), mass(segment)});
            all = {std::min(all.low, projection.low), std::max(all.high, projection.high),
                   all.mass + projection.mass};
        }
        // Just short of the share, so that rounding does not decide a cut between equal islands.
        return find_cut(std::move(projections), all.low, all.high, (share - 1e-7) * all.mass);
    }

    const std::vector<double>& values_;
};

}  // namespace

std::vector<Location> spread_seeds(const Shapes& shapes, const Surface& surface,
                                   std::size_t count) {
    const Divider divider(surface);
    std::vector<SeedCell> waiting;
    waiting.push_back({shapes.segments(surface.stretches()), count});
    std::erase_if(waiting[0].segments,
                  [&](const Segment& segment) { return surface.values()[segment.row] <= 0.0; });
    std::vector<Location> seeds;
    while (!waiting.empty()) {
        if (waiting.back().seeds > 1 && !waiting.back().segments.empty()) {
            waiting.push_back(divider.divide(waiting.back()));
            continue;
        }
        if (!waiting.back().segments.empty()) seeds.push_back(divider.seed_of(waiting.back()));
        waiting.pop_back();
    }
    return seeds;
}

std::size_t default_tile_count(std::size_t events) {
    const auto classes = static_cast<std::size_t>(2.0 * std::pow(as_double(events), 0.4));
    return std::max<std::size_t>(2, std::min(classes, events / 10));
}

}  // namespace lnet
