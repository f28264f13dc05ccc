#include "linkage/placement.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "assemble/link_flags.hpp"
#include "base/text.hpp"
#include "ingest/measures.hpp"
#include "ingest/names.hpp"
#include "linkage/mileposts.hpp"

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
          roads_(document, flags_.road_name),
          mileposts_(document.network(), roads_, in_metres_ ? milepost_slack : 0.0) {}

    Placement place(EventFile& file) {
        const std::size_t rows = file.fates.size();
        Placement done{std::vector<ByMilepost>(rows), std::vector<ByStreet>(rows), {}};
        if (rows == 0) return done;
        const Table& cells = file.layer.sheet.cells;
        StreetColumn streets(cells, flags_.street, roads_);
        StreetColumn crosses(cells, flags_.cross_street, roads_);
        const std::vector<double> measures =
            flags_.milepost.empty()
                ? std::vector<double>()
                : read_measures(cells[require_column(cells, flags_.milepost, "--milepost")],
                                file.style);
        for (std::size_t row = 0; row < rows; ++row) {
            Fate& fate = file.fates[row];
            if (fate != Fate::kept && fate < Fate::no_position) continue;
            const StreetColumn::Name& street = streets[row];
            if (street.streets.empty() && !street.text.empty())
                done.unknown_names.push_back(street.text);
            if (!measures.empty()) {
                done.by_milepost[row] = by_milepost(file, row, street.streets, measures[row]);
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

    ByMilepost by_milepost(EventFile& file, std::size_t row, Streets routes, double measure) const {
        if (std::isnan(measure)) return ByMilepost::no_milepost;
        if (routes.empty()) return ByMilepost::unknown_route;
        const std::vector<Location> places = mileposts_.places(routes, measure);
        if (places.empty()) return ByMilepost::off_route;

        // Coordinates choose among several places. Without them, those must be close together.
        const Fate fate = file.fates[row];
        const bool has_position = fate != Fate::no_position && fate != Fate::placeholder;
        Box box;
        std::tuple best{infinity, Point{}, places[0]};
        for (const Location place : places) {
            const Point point = shapes_.point_at(place);
            box.cover(point);
            best = std::min(best, {has_position ? distance(point, file.reading.points[row]) : 0.0,
                                   point, place});
        }
        if (!has_position && box.extent() > snapper_.limit()) return ByMilepost::several_places;
        keep(file, row, {std::get<Location>(best), 0.0});
        return in_metres_ && std::get<double>(best) > far_from_milepost
                   ? ByMilepost::far_from_position
                   : ByMilepost::placed;
    }

    ByStreet by_street(EventFile& file, std::size_t row, const StreetColumn::Name& street) const {
        if (street.text.empty()) return ByStreet::no_street;
        if (street.streets.empty()) return ByStreet::unknown_street;
        const Snap nearest = file.snaps[row];
        const auto is_named = [&](EdgeId edge) { return roads_.is_on(edge, street.streets); };
        const Point point = file.reading.points[row];
        const std::optional<Snap> named =
            is_named(nearest.location.edge) ? nearest : snapper_.snap_among(point, is_named);
        if (!named ||
            (drops_beyond_end_ && snapper_.overshoot(point, named->location) > longest_overshoot))
            return ByStreet::street_not_near;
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
        keep(file, row, {places[0], 0.0});
        return ByStreet::junction;
    }

    const Shapes& shapes_;
    const Snapper& snapper_;
    LinkFlags flags_;
    bool in_metres_, drops_beyond_end_;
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
