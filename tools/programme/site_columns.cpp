#include "site_columns.hpp"

#include <algorithm>

#include "base/folding.hpp"
#include "base/text.hpp"
#include "columns/directions.hpp"
#include "ingest/names.hpp"
#include "streets/measures.hpp"

namespace lnet::remedies {

SiteColumns::SiteColumns(const safety::Study& study, const Complexes& complexes)
    : study_(study),
      complexes_(complexes),
      document_(study.document()),
      units_(study.units()),
      plane_(study.plane()),
      traffic_(study.traffic()),
      density_(units_.size(), missing) {
    if (!study.period().is_literal) evidence_ = study.period().events;
    if (document_.unit() == Unit::metre) measure_density();
    rank_roads();
    for (std::uint32_t complex = 0; complex < complexes.size(); ++complex)
        describe_junction(complex);
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit)
        places_.push_back(complex_of(unit) != no_id
                              ? junctions_[complex_of(unit)].main_road
                              : units_.links().location_at(units_.place_of(unit)));
}

double SiteColumns::weighted_level(std::vector<std::pair<double, double>> values, double share) {
    std::ranges::sort(values);
    double left = 0.0;
    for (const auto& [value, weight] : values) left += share * weight;
    for (const auto& [value, weight] : values) {
        left -= weight;
        if (left <= 0.0) return value;
    }
    return missing;
}

std::uint32_t SiteColumns::complex_of(std::uint32_t unit) const {
    return units_.is_junction(unit) ? complexes_.of_vertex(units_.vertex(unit)) : no_id;
}

std::uint32_t SiteColumns::leader_of(std::uint32_t unit) const {
    const std::uint32_t complex = complex_of(unit);
    return complex == no_id ? unit : units_.node_at(complexes_.junctions(complex)[0]);
}

std::vector<double> SiteColumns::of_junctions(const auto& value) const {
    std::vector<double> values(units_.size(), missing);
    for (std::uint32_t unit = 0; unit < units_.junction_count(); ++unit) {
        if (complex_of(unit) != no_id) values[unit] = value(complex_of(unit));
    }
    return values;
}

Column SiteColumns::column(const std::string& name) const {
    const std::string key = level_key(name);
    if (key == "setting") return settings();
    if (key == "signals") return signals();
    if (key == "speed_limit") return speed_limits();
    if (key == "lit") return lighting();
    if (key == "lanes") return given_as(key);
    if (key == "divided") {
        std::vector<double> values = given_as(key);
        for (std::uint32_t unit = 0; unit < units_.size(); ++unit)
            values[unit] =
                as_double(values[unit] > 0.0 ||
                          (complex_of(unit) != no_id && junctions_[complex_of(unit)].is_divided));
        return values;
    }
    if (key == "roundabout")
        return of_junctions([&](std::uint32_t at) { return as_double(complexes_.is_ring(at)); });

    const bool is_rank = key == "hierarchy" || key == "side_road";
    if (!is_rank && !is_one_of(key, {"arms", "traffic", "bend", "one_way", "road_density"}))
        return given(name);
    const std::vector<Direction> directions = edge_directions(document_, true);
    Column values(is_rank ? Column::Kind::text : Column::Kind::number);
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        const std::uint32_t complex = complex_of(unit);
        const Junction* const junction = complex == no_id ? nullptr : &junctions_[complex];
        const EdgeId edge = places_[unit].edge;
        if (key == "side_road" && junction == nullptr) {
            values.push_null();
        } else if (is_rank) {
            values.push_text(
                rank_names.at(key == "hierarchy" ? ranks_[edge] : junction->side_road));
        } else if (key == "arms") {
            values.push_number(junction != nullptr ? junction->arms : 0.0);
        } else if (key == "traffic") {
            values.push_number(junction != nullptr ? junction->traffic : traffic_[edge]);
        } else if (key == "one_way") {
            values.push_number(as_double(directions[edge] != Direction::both));
        } else if (key == "bend") {
            values.push_number(units_.is_node(unit)
                                   ? 0.0
                                   : std::round(bend_of(units_, unit) * degrees_per_radian));
        } else {
            values.push_number(std::round(density_[unit]));
        }
    }
    return values;
}

}  // namespace lnet::remedies
