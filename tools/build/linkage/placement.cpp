#include "linkage/placement.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "base/text.hpp"
#include "ingest/measures.hpp"
#include "ingest/names.hpp"
#include "linkage/mileposts.hpp"
#include "positions/link_flags.hpp"

namespace lnet {
namespace {

// In metres; planar numbers get none of these allowances.
constexpr double junction_width = 60.0;
constexpr double milepost_slack = 20.0;
constexpr double far_from_milepost = 1000.0;

/// A column of street names, each of which is looked up once.
class StreetColumn {
public:
    struct Name {
        std::string text;
        Streets streets;
    };

    StreetColumn(const Table& cells, const std::string& wanted, const NamedRoads& roads)
        : column_(wanted.empty() ? nullptr : &cells[require_column(cells, wanted, "--match")]),
          roads_(roads) {}

    const Name& operator[](std::size_t row) {
        const auto [entry, is_new] =
            names_.try_emplace(column_ == nullptr ? "" : column_->as_text(row));
        if (is_new && !is_null_word(entry->first))
            entry->second = {std::string(trim(entry->first)), roads_.find(entry->first)};
        return entry->second;
    }

private:
    const Column* column_;
    const NamedRoads& roads_;
    std::unordered_map<std::string, Name> names_;
};

class Placer {
public:
    Placer(const Document& document, const EventRequest& request, const Snapper& snapper)
        : shapes_(document.shapes()),
          snapper_(snapper),
          flags_(request),
          in_metres_(document.unit() == Unit::metre),
          drops_beyond_end_(in_metres_ && !request.keep_beyond_end),
          literal_(request.literal),
          roads_(document, flags_.road_name),
          mileposts_(document.network(), roads_, in_metres_ ? milepost_slack : 0.0) {}

    Placement place(EventFile& file) {
        const std::size_t rows = file.fates.size();
        Placement done{std::vector<ByMilepost>(rows), std::vector<ByStreet>(rows), {}};
        if (rows == 0) return done;
        const Table& cells = file.layer.sheet.cells;
        StreetColumn streets(cells, flags_.street, roads_);
        StreetColumn crosses(cells, flags_.cross_street, roads_);
        std::vector<double> measures =
            flags_.milepost.empty()
                ? std::vector<double>()
                : read_measures(cells[require_column(cells, flags_.milepost, "--milepost")],
                                file.style);
        std::vector<bool> is_distrusted(rows, true);
        if (!measures.empty() && !literal_) {
            blank_zeros(file, streets, measures);
            is_distrusted = find_default_points(file, streets, measures);
        }
        for (std::size_t row = 0; row < rows; ++row) {
            Fate& fate = file.fates[row];
            if (!is_open(fate)) continue;
            const StreetColumn::Name& street = streets[row];
            if (street.streets.empty() && !street.text.empty())
                done.unknown_names.push_back(street.text);
            if (!measures.empty()) {
                done.by_milepost[row] =
                    by_milepost(file, row, street.streets, measures[row], !is_distrusted[row]);
                if (done.by_milepost[row] <= ByMilepost::far_from_position) continue;
            }
            if (fate == Fate::kept || fate == Fate::beyond_end) {
                done.by_street[row] = by_street(file, row, street);
            } else if (fate != Fate::too_far && !street.text.empty() &&
                       !crosses[row].text.empty()) {
                done.by_street[row] = by_junction(file, row, street.streets, crosses[row].streets);
            }
            if (fate == Fate::no_position && done.by_milepost[row] > ByMilepost::no_milepost)
                fate = Fate::off_route;
        }
        return done;
    }

private:
    static void keep(EventFile& file, std::size_t row, const Snap& snap) {
        file.fates[row] = Fate::kept;
        file.snaps[row] = snap;
    }

    static bool has_position(const EventFile& file, std::size_t row) {
        return file.fates[row] != Fate::no_position && file.fates[row] != Fate::placeholder;
    }
    static bool is_open(Fate fate) { return fate == Fate::kept || fate >= Fate::no_position; }

    /// The place of a row's milepost that is nearest to its coordinates, if it has any.
    struct MilepostMatch {
        Snap snap{{}, missing};  ///< the distance is from the coordinates
        Box places = {};         ///< all that have the measure
    };

    MilepostMatch find_post(const EventFile& file, std::size_t row, Streets routes,
                            double measure) const {
        MilepostMatch post;
        if (std::isnan(measure)) return post;
        std::tuple best{infinity, Point{}, Location{}};
        for (const Location place : mileposts_.places(routes, measure)) {
            const Point point = shapes_.point_at(place);
            const std::tuple own{
                has_position(file, row) ? distance(point, file.reading.points[row]) : 0.0, point,
                place};
            best = post.places.empty() ? own : std::min(best, own);
            post.places.cover(point);
        }
        if (post.places.empty()) return post;
        post.snap = {std::get<Location>(best),
                     has_position(file, row) ? std::get<double>(best) : missing};
        return post;
    }

    [[nodiscard]] bool is_far(const MilepostMatch& post) const {
        return post.snap.distance > (in_metres_ ? far_from_milepost : 10.0 * snapper_.limit());
    }

    /// Makes missing each milepost 0 that stands for "not known". A row's own coordinates tell; for
    /// a row with none, those of the other zeros do, or else a large excess of zeros.
    void blank_zeros(const EventFile& file, StreetColumn& routes,
                     std::vector<double>& measures) const {
        std::vector<std::size_t> unsure;
        std::size_t far = 0, near = 0;
        for (std::size_t row = 0; row < measures.size(); ++row) {
            if (measures[row] != 0.0 || !is_open(file.fates[row])) continue;
            const MilepostMatch post = find_post(file, row, routes[row].streets, 0.0);
            if (std::isnan(post.snap.distance)) {
                unsure.push_back(row);
            } else if (is_far(post)) {
                measures[row] = missing;
                ++far;
            } else {
                ++near;
            }
        }
        if (unsure.empty() ||
            (far + near >= 3 ? far <= near : !is_heaped(unsure.size(), routes, measures)))
            return;
        for (const std::size_t row : unsure) measures[row] = missing;
    }

    static bool is_heaped(std::size_t zeros, StreetColumn& routes,
                          std::span<const double> measures) {
        if (zeros < 10 || 20 * zeros < measures.size()) return false;
        std::map<std::pair<const std::uint32_t*, double>, std::size_t> stacks;
        std::size_t at_zero = 0, elsewhere = 0;
        for (std::size_t row = 0; row < measures.size(); ++row) {
            if (std::isnan(measures[row])) continue;
            std::size_t& most = measures[row] == 0.0 ? at_zero : elsewhere;
            most = std::max(most, ++stacks[{routes[row].streets.data(), measures[row]}]);
        }
        return at_zero > 5 * elsewhere;
    }

    /// The rows whose coordinates are a geocoder's default, such as the middle of a town: those
    /// that share a point with rows of several other mileposts far from it.
    std::vector<bool> find_default_points(const EventFile& file, StreetColumn& routes,
                                          std::span<const double> measures) const {
        std::map<Point, std::set<double>> far_measures;
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            if (is_far(find_post(file, row, routes[row].streets, measures[row])))
                far_measures[file.reading.points[row]].insert(measures[row]);
        }
        std::erase_if(far_measures, [](const auto& point) { return point.second.size() < 3; });
        std::vector<bool> is_default(measures.size(), false);
        for (const std::size_t row : file.rows_with(Fate::kept))
            is_default[row] = far_measures.contains(file.reading.points[row]);
        return is_default;
    }

    /// Coordinates choose among several places. Without them, those must be close together.
    ByMilepost by_milepost(EventFile& file, std::size_t row, Streets routes, double measure,
                           bool trusts_position) const {
        if (std::isnan(measure)) return ByMilepost::no_milepost;
        if (routes.empty()) return ByMilepost::unknown_route;
        const MilepostMatch post = find_post(file, row, routes, measure);
        if (post.places.empty()) return ByMilepost::off_route;
        if (trusts_position && snap_to_street(file, row, routes))
            return is_far(post) ? ByMilepost::contradicted : ByMilepost::on_route;
        if (!has_position(file, row) && post.places.extent() > snapper_.limit())
            return ByMilepost::several_places;
        keep(file, row, post.snap);
        return is_far(post) ? ByMilepost::far_from_position : ByMilepost::placed;
    }

    /// Nothing unless the row's coordinates lie on that street.
    [[nodiscard]] std::optional<Snap> snap_to_street(const EventFile& file, std::size_t row,
                                                     Streets street) const {
        if (file.fates[row] != Fate::kept && file.fates[row] != Fate::beyond_end)
            return std::nullopt;
        const auto is_named = [&](EdgeId edge) { return roads_.is_on(edge, street); };
        const Point point = file.reading.points[row];
        const std::optional<Snap> named = is_named(file.snaps[row].location.edge)
                                              ? file.snaps[row]
                                              : snapper_.snap_among(point, is_named);
        if (named && drops_beyond_end_ &&
            snapper_.overshoot(point, named->location) > longest_overshoot)
            return std::nullopt;
        return named;
    }

    ByStreet by_street(EventFile& file, std::size_t row, const StreetColumn::Name& street) const {
        if (street.text.empty()) return ByStreet::no_street;
        if (street.streets.empty()) return ByStreet::unknown_street;
        const Snap nearest = file.snaps[row];
        const std::optional<Snap> named = snap_to_street(file, row, street.streets);
        if (!named) return ByStreet::street_not_near;
        keep(file, row, *named);
        // At a junction the two are one place, but for the last digits of the coordinates.
        const double shift =
            distance(shapes_.point_at(named->location), shapes_.point_at(nearest.location));
        return shift > (in_metres_ ? 1.0 : 0.0) ? ByStreet::moved : ByStreet::nearest;
    }

    ByStreet by_junction(EventFile& file, std::size_t row, Streets street, Streets cross) {
        file.fates[row] = Fate::no_junction;
        if (street.empty() || cross.empty()) return ByStreet::unknown_street;
        const auto [entry, is_new] = junctions_.try_emplace({street.data(), cross.data()});
        std::vector<Location>& places = entry->second;
        if (is_new) places = roads_.junctions(street, cross, in_metres_ ? junction_width : 0.0);
        if (places.empty()) return ByStreet::streets_never_meet;
        if (places.size() > 1) return ByStreet::streets_meet_twice;
        keep(file, row, {places[0], missing});
        return ByStreet::junction;
    }

    const Shapes& shapes_;
    const Snapper& snapper_;
    LinkFlags flags_;
    bool in_metres_, drops_beyond_end_, literal_;
    NamedRoads roads_;
    Mileposts mileposts_;
    std::map<std::pair<const std::uint32_t*, const std::uint32_t*>, std::vector<Location>>
        junctions_;
};

}  // namespace

std::vector<Placement> place_by_names(std::vector<EventFile>& files, const Document& document,
                                      const EventRequest& request, const Snapper& snapper) {
    if (request.match.empty()) return {};
    Placer placer(document, request, snapper);
    std::vector<Placement> placements;
    placements.reserve(files.size());
    for (EventFile& file : files) {
        try {
            placements.push_back(placer.place(file));
        } catch (const DataError& error) {
            throw DataError("{}: {}", file.name, error.what());
        }
    }
    return placements;
}

}  // namespace lnet
