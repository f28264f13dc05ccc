#include "linkage/station_places.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <unordered_map>
#include <unordered_set>

#include "ingest/street_key.hpp"

namespace lnet {
namespace {

// As shares of the reach.
constexpr double reach_if_named = 3.0;
constexpr double on_the_road = 1.0 / 3.0;
constexpr double as_near = 1.0 / 30.0;

constexpr std::size_t rows_tried = 50;

/// The roads near a point, and their names.
class NearbyRoads {
public:
    explicit NearbyRoads(const LinkRoads& roads) : roads_(roads) {}

    /// Nearest first.
    [[nodiscard]] std::vector<Foot> feet_near(Point point, double share_of_reach) const {
        std::vector<Foot> feet;
        roads_.index.feet_within(point, share_of_reach * roads_.reach, feet);
        std::sort(feet.begin(), feet.end(), [](const Foot& a, const Foot& b) {
            return std::tie(a.distance, a.point) < std::tie(b.distance, b.point);
        });
        return feet;
    }

    [[nodiscard]] const Foot* first_named(const std::vector<Foot>& feet, const StreetKey& name) {
        const auto found = std::find_if(feet.begin(), feet.end(), [&](const Foot& foot) {
            const StreetKey& road = key_of(foot.segment.line);
            return !name.whole.empty() && (name.whole == road.whole || name.whole == road.stem);
        });
        return found == feet.end() ? nullptr : &*found;
    }

    [[nodiscard]] bool has_street(const StreetKey& name) {
        if (all_streets_.empty()) {
            for (EdgeId edge = 0; edge < roads_.network.edge_count(); ++edge)
                all_streets_.insert(key_of(edge).whole);
        }
        return all_streets_.contains(name.whole);
    }

private:
    const StreetKey& key_of(EdgeId edge) {
        const std::string_view name = roads_.names.of(edge);
        return keys_.try_emplace(name, name).first->second;
    }

    const LinkRoads& roads_;
    std::unordered_map<std::string_view, StreetKey> keys_;
    std::unordered_set<std::string> all_streets_;
};

/// The column that, in over half of a sample of rows, names a street near the station. Where both
/// the street and a cross street do, it is the one whose streets are nearer.
std::string find_street_column(NearbyRoads& gazetteer, const LinkedLayer& stations,
                               std::span<const Point> points) {
    std::vector<std::size_t> rows = stations.rows_with(Miss::none);
    std::sort(rows.begin(), rows.end(),
              [&](std::size_t a, std::size_t b) { return points[a] < points[b]; });
    std::map<std::size_t, std::vector<Foot>> sample;
    for (std::size_t at = 0; at < rows.size(); at += 1 + rows.size() / rows_tried)
        sample[rows[at]] = gazetteer.feet_near(points[rows[at]], reach_if_named);

    std::pair<double, std::string> best{infinity, ""};
    for (const Table::Entry& entry : stations.layer.sheet.cells.entries()) {
        if (entry.column.is_numeric()) continue;
        std::vector<double> distances;
        for (const auto& [row, feet] : sample) {
            if (feet.empty() || entry.column.is_null(row)) continue;
            const Foot* const foot = gazetteer.first_named(feet, StreetKey(entry.column.text(row)));
            distances.push_back(foot != nullptr ? foot->distance : infinity);
        }
        std::sort(distances.begin(), distances.end());
        if (!distances.empty())
            best = std::min(best, {distances[distances.size() / 2], entry.name});
    }
    return best.second;
}

}  // namespace

StationPlaces place_stations(const LinkRoads& roads, LinkedLayer& stations,
                             std::span<const Point> points, const AreOneStreet& are_one) {
    NearbyRoads gazetteer(roads);
    StationPlaces places{
        std::vector<Location>(points.size()),
        roads.names.empty() ? "" : find_street_column(gazetteer, stations, points)};
    const Column* const names = stations.layer.sheet.cells.find(places.street_column);
    for (const std::size_t row : stations.rows_with(Miss::none)) {
        const StreetKey name(names != nullptr ? names->text(row) : "");
        const bool is_named = !name.whole.empty();
        const std::vector<Foot> feet =
            gazetteer.feet_near(points[row], is_named ? reach_if_named : 1.0);
        if (const Foot* const foot = gazetteer.first_named(feet, name)) {
            places.locations[row] = location_of(roads.shapes, *foot);
            continue;
        }
        if (feet.empty() || feet[0].distance > roads.reach) {
            stations.miss(row, Miss::too_far);
            continue;
        }
        const auto is_alone_within = [&](double radius) {
            return feet[0].distance <= radius &&
                   std::all_of(feet.begin(), feet.end(), [&](const Foot& foot) {
                       return foot.distance > radius ||
                              are_one(feet[0].segment.line, foot.segment.line);
                   });
        };
        // Roads have several names, and clerks misspell them.
        if (is_named && (!is_alone_within(on_the_road * roads.reach) || gazetteer.has_street(name)))
            stations.miss(row, Miss::other_street);
        if (!is_alone_within(feet[0].distance + as_near * roads.reach))
            stations.miss(row, Miss::between_streets);
        if (is_named && stations.is_used(row)) ++places.under_other_names;
        places.locations[row] = location_of(roads.shapes, feet[0]);
    }
    return places;
}

}  // namespace lnet
