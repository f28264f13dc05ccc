// Whether a site is in a town, on its fringe or in the country.
#include "site_columns.hpp"

#include <algorithm>
#include <numbers>

#include "base/text.hpp"

namespace lnet::remedies {
namespace {

constexpr double near_radius = 500.0, district_radius = 2000.0;

/// Kilometres of road in a square kilometre. Streets 300 m apart each way make nearly 7, and one
/// road across a district makes 0.3.
struct Densities {
    double most_rural, most_in_rural_district, least_urban;
};
constexpr Densities of_all_roads{3.5, 3.0, 7.0}, of_main_roads{3.0, 0.8, 3.0};

}  // namespace

void SiteColumns::measure_density() {
    constexpr double densest_of_main_roads = 9.0;
    density_ = density_within(near_radius);
    std::vector<std::pair<double, double>> at_junctions;
    for (std::uint32_t unit = 0; unit < units_.junction_count(); ++unit)
        at_junctions.emplace_back(density_[unit], 1.0);
    lacks_minor_roads_ = !(weighted_level(at_junctions, 0.9) >= densest_of_main_roads);
}

std::vector<double> SiteColumns::density_within(double radius) const {
    std::vector<risk::Tally> roads;
    roads.reserve(units_.size());
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit)
        roads.push_back({0.0, units_.length(unit)});
    const std::vector<risk::Tally> around = plane_.sums(roads, radius);
    std::vector<double> densities;
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        const std::uint32_t own = leader_of(unit);
        densities.push_back(1000.0 * (around[own].expected + units_.length(own)) /
                            (std::numbers::pi * radius * radius));
    }
    return densities;
}

/// Where one highway is all that the file has of a town, only its accidents show it.
std::vector<bool> SiteColumns::has_town_accidents() const {
    constexpr double least_walkers = 2.0, walkers_share = 0.1, most_rural_per_km_year = 4.0;
    constexpr double accidents_per_injury = 3.0;  // many places record only injuries
    const Column* const severities = document_.table("events").find("build_severity");
    const Column* const users = document_.table("events").find("build_user");
    std::vector<risk::Tally> walkers(units_.size()), rates(units_.size());
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        if (ranks_[places_[unit].edge] != motorway) rates[unit].expected = units_.length(unit);
    }
    for (const std::uint32_t event : evidence_) {
        const std::uint32_t unit = units_.unit_of(study_.cell_of(event));
        walkers[unit].add(
            {as_double(users != nullptr && contains(users->as_text(event), "pedestrian")), 1.0});
        const std::string severity = severities != nullptr ? severities->as_text(event) : "";
        if (rates[unit].expected > 0.0 && severity != "damage")
            rates[unit].observed += severity.empty() ? 1.0 : accidents_per_injury;
    }
    // The rate leaves out the unit's own accidents, so that a rural black spot stays rural.
    std::vector<risk::Tally> around = plane_.sums(walkers, near_radius);
    const std::vector<risk::Tally> near = plane_.sums(rates, near_radius);
    const std::vector<risk::Tally> district = plane_.sums(rates, district_radius);
    const double most_rate = most_rural_per_km_year * study_.period().years() / 1000.0;
    const auto is_busy = [&](risk::Tally rate) {
        return rate.observed >= least_telling && rate.observed > most_rate * rate.expected;
    };
    std::vector<bool> has(units_.size());
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        around[unit].add(walkers[unit]);
        has[unit] = around[unit].observed >=
                        std::max(least_walkers, walkers_share * around[unit].expected) ||
                    is_busy(near[unit]) || is_busy(district[unit]);
    }
    return has;
}

/// A road is rural only if nothing speaks against it: rural remedies must stay out of towns.
Column SiteColumns::settings() const {
    constexpr double town_limit = 50.0, most_urban_share = 2.0 / 3.0;
    const Densities bounds = lacks_minor_roads_ ? of_main_roads : of_all_roads;
    const std::vector<double> stated = given_as("built_up"), limits = speed_limits();
    const std::vector<double> district = density_within(district_radius);
    const std::vector<bool> in_town = has_town_accidents();
    // Density falls where a city's file ends, but the share of its roads that are urban does not.
    std::vector<risk::Tally> urban;
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit)
        urban.push_back({density_[unit] >= bounds.least_urban ? units_.length(unit) : 0.0,
                         units_.length(unit)});
    urban = plane_.sums(urban, district_radius);
    Column column(Column::Kind::text);
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        if (stated[unit] == 0.0 || stated[unit] == 1.0) {
            column.push_text(stated[unit] == 1.0 ? "urban" : "rural");
        } else if (std::isnan(density_[unit])) {
            column.push_null();
        } else if (density_[unit] >= bounds.least_urban) {
            column.push_text("urban");
        } else {
            const risk::Tally around = urban[leader_of(unit)];
            const bool is_fringe = density_[unit] > bounds.most_rural ||
                                   district[unit] > bounds.most_in_rural_district ||
                                   around.observed > most_urban_share * around.expected ||
                                   limits[unit] <= town_limit || in_town[leader_of(unit)];
            column.push_text(is_fringe ? "fringe" : "rural");
        }
    }
    return column;
}

}  // namespace lnet::remedies
