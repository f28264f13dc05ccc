#include "metrics/perimeter_weights.hpp"
#include "network/segment_index.hpp"
#include "paths/perimeter.hpp"

namespace lnet {
namespace {

struct MappedSites {
    MappedSites(const Shapes& shapes, const Sites& sites)
        : points(Polylines::of_points(shapes.points_at(sites.locations))), index(points) {}

    Polylines points;
    SegmentIndex index;
};

/// From a point to the line through a and b.
double distance_aside(Point a, Point b, Point point) {
    return std::abs((point.x - a.x) * (b.y - a.y) - (point.y - a.y) * (b.x - a.x)) / distance(a, b);
}

class EuclideanFinder : public WideningFinder {
public:
    EuclideanFinder(const Network& network, const Shapes& shapes, const SegmentIndex& roads,
                    const Sites& sites, std::shared_ptr<const MappedSites> mapped)
        : WideningFinder(sites, network.typical_edge_length(),
                         2.0 * bounding_box(shapes.lines().points()).extent()),
          network_(network),
          shapes_(shapes),
          roads_(roads),
          mapped_(std::move(mapped)),
          perimeter_(network) {}

    std::span<Pair> within(Location source, double radius, Weighing weighing) override {
        const Point centre = shapes_.point_at(source);
        const double limit = std::min(radius, 1e100) + tolerance();
        mapped_->index.find(Box{centre, centre}.widened(limit), found_);
        pairs_.clear();
        double farthest = 0.0;
        for (const SegmentId site : found_) {
            const double gap = distance(centre, mapped_->points.points()[site.point]);
            if (gap > limit) continue;
            pairs_.push_back({gap > tolerance() ? gap : 0.0, 1.0, site.line});
            farthest = std::max(farthest, gap);
        }
        if (weighing == Weighing::none) return pairs_;
        perimeter_.start(pairs_, tolerance());
        roads_.find(Box{centre, centre}.widened(farthest + tolerance()), found_);
        for (const SegmentId segment : found_) add_crossings(segment, centre);
        perimeter_.finish(directions_from(network_, source));
        for (Pair& pair : pairs_) pair.weight = is_tangent(pair, centre) ? 0.0 : pair.weight;
        return pairs_;
    }

    [[nodiscard]] double tolerance() const override { return network_.tolerance(); }

private:
    /// If the circle only touches the road at the site, the pair's weight is zero in the limit.
    [[nodiscard]] bool is_tangent(const Pair& pair, Point centre) const {
        const Location site = sites().locations[pair.site];
        if (pair.distance == 0.0 || network_.vertex_at(site) != no_id) return false;
        const Point* const ends = shapes_.lines().points().data() + shapes_.segment_at(site);
        return distance_aside(ends[0], ends[1], centre) >= pair.distance - tolerance();
    }

    /// The distance rises both ways from the point of the segment nearest the centre.
    void add_crossings(SegmentId segment, Point centre) {
        const Point a = shapes_.lines().points()[segment.point];
        const Point b = shapes_.lines().points()[segment.point + 1];
        const double length = distance(a, b);
        if (length == 0.0) return;
        const double aside = distance_aside(a, b, centre);
        const double low = distance(centre, between(a, b, closest_share(a, b, centre)));
        const double ground =
            (shapes_.offset_of(segment.point + 1) - shapes_.offset_of(segment.point)) / length;
        for (const std::uint32_t end : {segment.point, segment.point + 1}) {
            const double high = distance(centre, shapes_.lines().points()[end]);
            if (high <= low + tolerance()) continue;
            perimeter_.add(low, high, {segment.line, shapes_.offset_of(end)},
                           {.a = 0.0, .b = ground, .c = -aside, .d = 1.0, .e = aside, .f = 1.0});
        }
    }

    const Network& network_;
    const Shapes& shapes_;
    const SegmentIndex& roads_;
    std::shared_ptr<const MappedSites> mapped_;
    PerimeterWeights perimeter_;
    std::vector<SegmentId> found_;
    std::vector<Pair> pairs_;
};

class EuclideanMetric : public Metric {
public:
    EuclideanMetric(const Network& network, const Shapes& shapes)
        : Metric(network), shapes_(shapes), roads_(shapes.lines()) {}

    [[nodiscard]] FinderFactory finders(const Sites& sites, double /*radius*/) const override {
        return [this, &sites, mapped = std::make_shared<const MappedSites>(shapes_, sites)] {
            return std::make_unique<EuclideanFinder>(network(), shapes_, roads_, sites, mapped);
        };
    }

private:
    const Shapes& shapes_;
    SegmentIndex roads_;
};

}  // namespace

std::unique_ptr<Metric> euclidean_metric(const Network& network, const Shapes& shapes) {
    return std::make_unique<EuclideanMetric>(network, shapes);
}

}  // namespace lnet
