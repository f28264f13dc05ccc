#include "linkage/count_stations.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <queue>
#include <tuple>

#include "linkage/station_places.hpp"
#include "streets/strokes.hpp"

namespace lnet {
namespace {

constexpr double carriageway_alignment = 0.7;  // the cosine of the angle at which carriageways part

/// Which edges are one street, and go on into each other.
class Continuations {
public:
    explicit Continuations(const LinkRoads& roads)
        : roads_(roads), strokes_(roads.network, roads.shapes, roads.names, roads.reach / 2.0) {}

    [[nodiscard]] bool are_one(EdgeId a, EdgeId b) const {
        return roads_.names.of(a) == roads_.names.of(b) &&
               (!roads_.names.of(a).empty() || stroke_of(a) == stroke_of(b));
    }

    /// Of two arcs that leave a vertex. A street keeps to its stroke, and takes in the carriageways
    /// of its name that part from it, but no side road of that name.
    [[nodiscard]] bool continues(const Arc& a, const Arc& b) const {
        return are_one(a.edge(), b.edge()) &&
               (stroke_of(a.edge()) == stroke_of(b.edge()) ||
                std::abs(std::cos(heading(a) - heading(b))) > carriageway_alignment);
    }

    [[nodiscard]] CountSite site_of(std::size_t row, Location location) const {
        const StrokePlace place = strokes_.place_of(location);
        return {row, place.stroke, location.edge, place.position};
    }

private:
    [[nodiscard]] std::uint32_t stroke_of(EdgeId edge) const {
        return strokes_.place_of(Location{edge, 0.0}).stroke;
    }

    [[nodiscard]] double heading(const Arc& arc) const {
        const double step = std::min(arc.length, roads_.reach / 2.0);
        const auto point = [&](double along) {
            return roads_.shapes.point_at(
                {arc.edge(), arc.is_forward() ? along : arc.length - along});
        };
        return angle_between(point(0.0), point(step)) / degrees_per_radian;
    }

    const LinkRoads& roads_;
    Strokes strokes_;
};

/// The stations of one edge.
struct Counted {
    std::vector<std::size_t> rows;
    std::vector<std::size_t> one_way;     ///< these count only if there is nothing else
    double first = infinity, last = 0.0;  ///< offsets
};

/// A value on its way out of an edge, by the end from which an arc leads back into that edge.
struct SpreadingCount {
    double distance, value;
    std::uint32_t arc;
    EdgeId source;

    bool operator<(const SpreadingCount& other) const {
        return std::tie(distance, value) > std::tie(other.distance, other.value);
    }
};

/// Gives each edge that is reached its value, and in `sources` the counted edge that it is from.
void spread(const Network& network, const Continuations& streets,
            std::priority_queue<SpreadingCount> fronts, CarriedValues& carried,
            std::vector<std::size_t>& sources) {
    while (!fronts.empty()) {
        const SpreadingCount front = fronts.top();
        fronts.pop();
        const Edge& left = network.edge(front.arc / 2);
        const Arc back{0, front.arc, left.length};
        for (const Arc& arc : network.arcs(back.is_forward() ? left.from : left.to)) {
            if (!std::isnan(carried.of_edges[arc.edge()]) || !streets.continues(back, arc))
                continue;
            carried.of_edges[arc.edge()] = front.value;
            sources[arc.edge()] = front.source;
            carried.farthest = std::max(carried.farthest, front.distance);
            fronts.push({front.distance + arc.length, front.value, arc.id ^ 1U, front.source});
        }
    }
}

}  // namespace

CarriedValues carry_along_streets(const LinkRoads& roads, LinkedLayer& stations,
                                  std::span<const Point> points, const CovariateValues& values,
                                  CountDirections& directions) {
    const Continuations streets(roads);
    const StationPlaces places = place_stations(
        roads, stations, points, [&](EdgeId a, EdgeId b) { return streets.are_one(a, b); });
    CarriedValues carried{std::vector(roads.network.edge_count(), missing), 0.0,
                          places.street_column, places.under_other_names};
    std::vector<CountSite> sites;
    for (const std::size_t row : stations.rows_with(Miss::none))
        sites.push_back(streets.site_of(row, places.locations[row]));
    std::vector<double> totals = values.of_rows();
    std::vector<bool> is_one_way(totals.size(), false);
    for (const std::size_t row : directions.add_opposites(sites, roads.reach, totals))
        is_one_way[row] = true;

    std::map<EdgeId, Counted> counted;
    for (const CountSite& site : sites) {
        const Location location = places.locations[site.row];
        Counted& on_edge = counted[location.edge];
        (is_one_way[site.row] ? on_edge.one_way : on_edge.rows).push_back(site.row);
        on_edge.first = std::min(on_edge.first, location.offset);
        on_edge.last = std::max(on_edge.last, location.offset);
    }

    const auto value_of = [&](const Counted& on_edge) {
        std::vector<double> own;
        for (const std::size_t row : on_edge.rows.empty() ? on_edge.one_way : on_edge.rows)
            own.push_back(totals[row]);
        std::ranges::sort(own);  // so that rounding ignores the rows' order
        return values.are_text() ? commonest_of(own) : mean_of(own);
    };
    std::priority_queue<SpreadingCount> fronts;
    std::vector<std::size_t> sources(carried.of_edges.size(), no_row);
    for (const auto& [edge, on_edge] : counted) {
        const double value = carried.of_edges[edge] = value_of(on_edge);
        sources[edge] = edge;
        fronts.push({on_edge.first, value, forward_arc(edge), edge});
        fronts.push(
            {roads.network.edge(edge).length - on_edge.last, value, backward_arc(edge), edge});
    }
    spread(roads.network, streets, std::move(fronts), carried, sources);
    for (auto& [year, of_rows] : fill_years(values, sites, directions)) {
        totals = std::move(of_rows);
        CountDirections(directions).add_opposites(sites, roads.reach, totals);
        std::vector<double> of_counted(sources.size(), missing);
        for (const auto& [edge, on_edge] : counted) of_counted[edge] = value_of(on_edge);
        carried.by_year[year] = Column(std::move(of_counted)).select(sources).numbers();
    }
    return carried;
}

}  // namespace lnet
