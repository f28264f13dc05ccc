#include <map>

#include "base/text.hpp"
#include "site_list.hpp"

namespace lnet::hotspots {
namespace {

safety::Section section_of(const SiteList& list, const ListedSite& site) {
    const SearchLine::Extent extent = list.line.extent_of(site.slots);
    return {extent.stroke, extent.start, extent.end};
}

std::vector<Stretch> stretches_of(const SiteList& list, const ListedSite& site) {
    const safety::Section section = section_of(list, site);
    return list.study.units().strokes().stretches(section.stroke, section.start, section.end);
}

/// From the place, in steps of about ten metres. A section's is that of the fixed window in which
/// it has its middle, so that it stays as the section grows.
std::vector<std::string> ids_of(const SiteList& list) {
    const Units& units = list.study.units();
    std::vector<Point> anchors;
    anchors.reserve(list.sites.size());
    for (const ListedSite& site : list.sites) {
        const std::uint32_t middle = (site.slots.first + site.slots.end - 1) / 2;
        anchors.push_back(
            site.is_junction()
                ? site.centre
                : units.centre(units.unit_of(list.line.cells_of({middle, middle + 1}).front())));
    }
    const std::vector<Point> in_degrees = safety::lon_lat(list.study.document(), anchors);
    std::vector<std::string> ids;
    for (std::size_t row = 0; row < anchors.size(); ++row) {
        const bool is_planar = !is_finite(in_degrees[row]);
        const Point place = is_planar ? anchors[row] : in_degrees[row];
        const double step = is_planar ? round_down_nicely(units.junction_radius() / 10.0) : 1e-4;
        // Round coordinates are common, so the steps fall between them.
        ids.push_back(fmt::format("{}{:.0f}_{:.0f}", list.sites[row].is_junction() ? 'J' : 'S',
                                  std::floor(place.x / step + 0.37),
                                  std::floor(place.y / step + 0.37)));
    }
    return ids;
}

template <typename Rename>
void rename_namesakes(std::vector<ListedSite>& sites, const Rename& rename) {
    std::map<std::string, int> uses;
    for (const ListedSite& site : sites) ++uses[site.name];
    for (ListedSite& site : sites) {
        if (uses[site.name] > 1) site.name = rename(site);
    }
}

}  // namespace

void name_sites(SiteList& list, const Warn& warn) {
    const safety::Places& places = list.places;
    std::vector<Point> centres;
    for (ListedSite& site : list.sites) {
        site.centre = site.is_junction() ? places.centre(site.complex)
                                         : places.centre(section_of(list, site));
        site.name =
            site.is_junction() ? places.name(site.complex) : places.name(section_of(list, site));
        centres.push_back(site.centre);
    }
    centres = safety::lon_lat(list.study.document(), std::move(centres));
    const std::vector<std::string> ids = ids_of(list);
    UniqueIds taken;
    std::size_t unnamed = 0;
    for (std::size_t row = 0; row < list.sites.size(); ++row) {
        ListedSite& site = list.sites[row];
        site.lon_lat = centres[row];
        site.id = taken.claim(ids[row]);
        const bool is_bare = !site.is_junction() &&
                             site.name == places.gazetteer().street_of(stretches_of(list, site));
        if (is_bare && !site.name.empty())
            site.name += " at " + places.coordinates(site.centre, site.lon_lat);
        if (!site.name.empty()) continue;
        ++unnamed;
        const char* const kind = !site.is_junction()                        ? "Section"
                                 : places.complexes().is_ring(site.complex) ? "Roundabout"
                                                                            : "Junction";
        site.name = fmt::format("{} at {}", kind, places.coordinates(site.centre, site.lon_lat));
    }
    rename_namesakes(list.sites, [&](const ListedSite& site) {
        const std::string precise =
            site.is_junction() ? "" : places.name(section_of(list, site), true);
        return contains(precise, ",") ? precise : site.name;
    });
    rename_namesakes(list.sites, [&](const ListedSite& site) {
        return site.name + " at " + places.coordinates(site.centre, site.lon_lat);
    });
    rename_namesakes(list.sites,
                     [](const ListedSite& site) { return site.name + " (" + site.id + ")"; });
    if (unnamed > 0)
        warn(fmt::format("with no street name, and so named by coordinates: {}{}",
                         count_of(unnamed, "site"),
                         list.study.names().empty() ? "; --name gives the column of names" : ""));
}

}  // namespace lnet::hotspots
