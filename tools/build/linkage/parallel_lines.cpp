#include "linkage/parallel_lines.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "base/parallel.hpp"
#include "linkage/covariate_values.hpp"

namespace lnet {
namespace {

constexpr double least_alignment = 0.866;  // the cosine of 30 degrees
constexpr double most_probes = 4095.0;
/// The share of the reach within which two drawings of one road are taken to agree.
constexpr double drawing_error = 0.1;

/// A straight piece of a line.
struct LineSegment {
    Point from, to;

    LineSegment(const Polylines& lines, std::size_t first)
        : from(lines.points()[first]), to(lines.points()[first + 1]) {}

    [[nodiscard]] bool is_parallel_to(const LineSegment& other) const {
        const double dot = (to.x - from.x) * (other.to.x - other.from.x) +
                           (to.y - from.y) * (other.to.y - other.from.y);
        return dot * dot > least_alignment * least_alignment * squared_distance(from, to) *
                               squared_distance(other.from, other.to);
    }
    /// How far a point lies beyond either end, in the piece's direction.
    [[nodiscard]] double overshoot(Point point) const {
        const double length = distance(from, to);
        const double along =
            ((point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y)) / length;
        return std::max({0.0, -along, along - length});
    }
};

/// The lines that have a value, with the row of each.
struct ValuedLines {
    Polylines lines;
    std::vector<std::uint32_t> rows;

    explicit ValuedLines(LinkedLayer& linked) {
        const gis::Layer& layer = linked.layer;
        std::vector<bool> has_line(layer.sheet.lines.size(), false);
        for (std::size_t part = 0; part < layer.parts.size(); ++part) {
            const std::span<const Point> line = layer.parts[part];
            const std::uint32_t row = layer.feature_of_part[part];
            if (!linked.is_used(row) || line.size() < 2 ||
                !std::all_of(line.begin(), line.end(), is_finite))
                continue;
            lines.add_line(line);
            rows.push_back(row);
            has_line[row] = true;
        }
        for (std::size_t row = 0; row < has_line.size(); ++row) {
            if (!has_line[row]) linked.miss(row, Miss::no_position);
        }
    }
};

/// Probes edges at even intervals. One for each thread.
class Prober {
public:
    Prober(const LinkRoads& roads, const ValuedLines& valued, const SegmentIndex& index,
           std::span<const double> values)
        : roads_(roads), valued_(valued), index_(index), values_(values) {}

    /// Adds to `rows` those that it finds along the edge, if they cover enough of it.
    double value_along(EdgeId edge, std::vector<std::uint32_t>& rows) {
        const double length = roads_.network.edge(edge).length;
        const int probes =
            static_cast<int>(std::clamp(std::ceil(length / roads_.reach), 3.0, most_probes)) | 1;
        const std::size_t before = rows.size();
        found_.clear();
        for (int at = 0; at < probes; ++at) {
            const std::optional<std::uint32_t> row =
                row_beside({edge, length * (at + 0.5) / probes});
            if (!row) continue;
            found_.push_back(values_[*row]);
            if (rows.size() == before || rows.back() != *row) rows.push_back(*row);
        }
        if (2 * std::ssize(found_) > probes) return commonest_of(found_);
        rows.resize(before);
        return missing;
    }

private:
    std::optional<std::uint32_t> row_beside(Location location) {
        const Point point = roads_.shapes.point_at(location);
        const LineSegment road(roads_.shapes.lines(), roads_.shapes.segment_at(location));
        index_.feet_within(point, roads_.reach, feet_);
        std::erase_if(feet_, [&](const Foot& foot) {
            const LineSegment piece(valued_.lines, foot.segment.point);
            return !piece.is_parallel_to(road) ||
                   piece.overshoot(point) > drawing_error * roads_.reach;
        });
        if (feet_.empty()) return std::nullopt;
        const auto rank = [&](const Foot& foot) {
            return std::pair(foot.distance, values_[valued_.rows[foot.segment.line]]);
        };
        const Foot foot =
            *std::min_element(feet_.begin(), feet_.end(),
                              [&](const Foot& a, const Foot& b) { return rank(a) < rank(b); });
        if (has_nearer_street(foot, location.edge)) return std::nullopt;
        return valued_.rows[foot.segment.line];
    }

    /// A service road beside a highway is near its line too. The two sides of a dual carriageway
    /// are about as near, or have one name.
    bool has_nearer_street(const Foot& foot, EdgeId edge) {
        const double radius = (foot.distance - drawing_error * roads_.reach) / 2.0;
        if (radius <= 0.0) return false;
        const LineSegment piece(valued_.lines, foot.segment.point);
        const std::string_view name = roads_.names.of(edge);
        roads_.index.feet_within(foot.point, radius, feet_);
        return std::any_of(feet_.begin(), feet_.end(), [&](const Foot& rival) {
            return (name.empty() || name != roads_.names.of(rival.segment.line)) &&
                   LineSegment(roads_.shapes.lines(), rival.segment.point).is_parallel_to(piece);
        });
    }

    const LinkRoads& roads_;
    const ValuedLines& valued_;
    const SegmentIndex& index_;
    std::span<const double> values_;
    std::vector<Foot> feet_;
    std::vector<double> found_;
};

}  // namespace

std::vector<double> values_along_edges(const LinkRoads& roads, LinkedLayer& lines,
                                       std::span<const double> values) {
    const ValuedLines valued(lines);
    std::vector<double> of_edges(roads.network.edge_count(), missing);
    if (valued.rows.empty()) return of_edges;
    const SegmentIndex index(valued.lines);
    const Chunks chunks(of_edges.size());
    std::vector<std::vector<std::uint32_t>> used(chunks.size());
    parallel_for(chunks.size(), [&](std::size_t chunk) {
        Prober prober(roads, valued, index, values);
        for (std::size_t edge = chunks.begin(chunk); edge < chunks.end(chunk); ++edge)
            of_edges[edge] = prober.value_along(static_cast<EdgeId>(edge), used[chunk]);
    });

    std::vector<bool> is_along_a_road(values.size(), false);
    for (const std::vector<std::uint32_t>& rows : used) {
        for (const std::uint32_t row : rows) is_along_a_road[row] = true;
    }
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (!is_along_a_road[row]) lines.miss(row, Miss::no_road_along);
    }
    return of_edges;
}

}  // namespace lnet
