#include "site_columns.hpp"

#include <algorithm>
#include <map>
#include <numbers>
#include <unordered_map>

#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/miles.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/directions.hpp"
#include "columns/road_features.hpp"
#include "ingest/names.hpp"
#include "streets/measures.hpp"

namespace lnet::remedies {
namespace {

constexpr std::array<std::string_view, 4> rank_names{"local", "collector", "arterial", "motorway"};

constexpr double near_radius = 500.0, district_radius = 2000.0;
constexpr double least_telling = 10.0;  // accidents, for their rate to tell of a road

/// Kilometres of road in a square kilometre. Streets 300 m apart each way make nearly 7, and one
/// road across a district makes 0.3.
struct Densities {
    double most_rural, most_in_rural_district, least_urban;
};
constexpr Densities of_all_roads{3.5, 3.0, 7.0}, of_main_roads{3.0, 0.8, 3.0};

bool has_meaning(std::string_view meaning, std::string_view text) {
    return is_word_for(meaning, join(name_words(text), "_")) ||
           is_word_for(meaning, level_key(text)) || has_word_for(meaning, text);
}

/// Such as "Schuylkill Expy", "I-90", "M621" or "A1(M)".
bool names_motorway(std::string_view name) {
    const std::vector<std::string> words = name_words(name);
    if (has_word_for("not_motorway", name)) return false;
    return has_word_for("motorway_name", name) || name.ends_with("(M)") ||
           (words.size() > 1 && is_digit(words[1][0]) &&
            (words[0] == "i" || (words[0] == "m" && is_digit(name[1]))));
}

/// A number, or yes or no; missing for anything else.
double number_or_flag(const Column& column, std::size_t row) {
    if (column.is_numeric()) return column.numbers()[row];
    const std::string word = level_key(column.text(row));
    if (is_one_of(word, {"yes", "y", "true"})) return 1.0;
    return is_one_of(word, {"no", "n", "false"}) ? 0.0 : parse_number(word).value_or(missing);
}

std::string heading_for(const std::string& meaning, const Table& table) {
    for (const std::string& heading : table.names()) {
        if (is_word_for(meaning, join(name_words(heading), "_"))) return heading;
    }
    return {};
}

/// The value below which lies a share of the weight.
double weighted_level(std::vector<std::pair<double, double>> values, double share) {
    std::ranges::sort(values);
    double left = 0.0;
    for (const auto& [value, weight] : values) left += share * weight;
    for (const auto& [value, weight] : values) {
        left -= weight;
        if (left <= 0.0) return value;
    }
    return missing;
}

/// For each event, 1 if a column's text has a word of the meaning, 0 if that is denied, and
/// `otherwise` if it has no such word.
std::vector<double> reports_in(const Column& column, const std::string& meaning, double otherwise) {
    std::map<std::string_view, double> known;
    std::vector<double> reports;
    for (std::size_t row = 0; row < column.size(); ++row) {
        const std::string_view text = column.text(row);
        const auto [entry, is_new] = known.try_emplace(text, missing);
        if (is_new && !text.empty() && !has_word(text, {"unknown", "other"}))
            entry->second = has_word_for(meaning, text) ? as_double(!has_word_for("site:not", text))
                                                        : otherwise;
        reports.push_back(entry->second);
    }
    return reports;
}

/// For each event, whether its record says that there were signals; empty if no column does.
std::vector<double> reported_signals(const Table& events) {
    for (const auto& [heading, column] : events.entries()) {
        std::vector<double> reports;
        if (is_word_for("site:signals", level_key(heading))) {
            for (std::size_t row = 0; row < column.size(); ++row)
                reports.push_back(number_or_flag(column, row));
        } else if (!column.is_numeric() && has_word_for("site:control", heading)) {
            reports = reports_in(column, "site:signals", 0.0);
        }
        if (std::ranges::count(reports, 1.0) > 0 &&
            std::ranges::none_of(reports, [](double report) { return report > 1.0; }))
            return reports;
    }
    return {};
}

}  // namespace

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

/// By link. Routes miss some busy streets, as where a grid offers many as short. Their accidents
/// give them away, and those are the very streets that a programme would pick.
std::vector<SiteColumns::Rank> SiteColumns::ranks_by_use() const {
    constexpr double local_share = 0.6, arterial_share = 0.15;
    const StreetLinks& links = units_.links();
    const std::vector<double> routes = study_.routes().far;
    std::vector<double> counts(links.size(), 0.0);
    for (const std::uint32_t event : evidence_)
        ++counts[links.place_of(document_.events()[event]).link];
    const double rate = as_double(evidence_.size()) / units_.network().total_length();

    std::vector<std::pair<double, double>> lengths;
    std::vector<risk::Tally> of_stroke(units_.strokes().size());
    std::map<std::string_view, risk::Tally> of_name;
    const auto name_of = [&](std::uint32_t link) {
        return study_.names().of(links.edge_at({link, true}));
    };
    for (std::uint32_t link = 0; link < links.size(); ++link) {
        lengths.emplace_back(routes[link], links[link].length);
        const risk::Tally own{counts[link], rate * links[link].length};
        of_stroke[units_.strokes().of_link(link)].add(own);
        if (!name_of(link).empty()) of_name[name_of(link)].add(own);
    }
    const double most_local = weighted_level(lengths, local_share);
    const double most_collector = weighted_level(lengths, 1.0 - arterial_share);
    std::vector<Rank> ranks;
    for (std::uint32_t link = 0; link < links.size(); ++link) {
        Rank rank = rank_of(routes[link], most_local, most_collector);
        for (const risk::Tally street :
             {of_stroke[units_.strokes().of_link(link)], of_name[name_of(link)]}) {
            if (street.observed >= least_telling)
                rank = std::max(rank, rank_of(street.observed / street.expected, 1.0, 2.0));
        }
        if (counts[link] >= std::max(least_telling, rate * links[link].length))
            rank = std::max(rank, collector);
        ranks.push_back(rank);
    }
    return ranks;
}

SiteColumns::Rank SiteColumns::rank_of(double use, double most_local, double most_collector) {
    return use > most_collector ? arterial : use > most_local ? collector : local;
}

void SiteColumns::rank_roads() {
    constexpr double most_local_traffic = 2000.0, most_collector_traffic = 8000.0;
    const Column* const classes = document_.table("edges").find(study_.options().road_class);
    std::unordered_map<std::string, std::optional<Rank>> of_class;
    std::unordered_map<std::string_view, bool> is_motorway;
    std::vector<Rank> by_use;  // costly, and often not needed
    double local_length = 0.0;
    for (EdgeId edge = 0; edge < units_.network().edge_count(); ++edge) {
        const auto [stated, is_new_class] =
            of_class.try_emplace(classes != nullptr ? classes->as_text(edge) : "");
        for (const Rank rank : {local, collector, arterial, motorway}) {
            if (is_new_class &&
                has_meaning(fmt::format("hierarchy:{}", rank_names.at(rank)), stated->first) &&
                (rank != motorway || !has_word_for("not_motorway", stated->first)))
                stated->second = rank;
        }
        const auto [named, is_new_name] = is_motorway.try_emplace(study_.names().of(edge));
        if (is_new_name) named->second = names_motorway(named->first);

        Rank rank = named->second ? motorway
                                  : stated->second.value_or(lacks_minor_roads_ ? collector : local);
        if (traffic_[edge] > 0.0) {
            rank =
                std::max(rank, rank_of(traffic_[edge], most_local_traffic, most_collector_traffic));
        } else if (!stated->second) {
            if (by_use.empty()) by_use = ranks_by_use();
            rank = std::max(rank, by_use[units_.links().place_of({edge, 0.0}).link]);
        }
        ranks_.push_back(rank);
        if (rank == local) local_length += units_.network().edge(edge).length;
    }
    // A country district's roads are sparse even when the file has them all.
    if (local_length > units_.network().total_length() / 4.0) lacks_minor_roads_ = false;
}

/// Arms that leave the same way, as the two halves of a dual carriageway do, count as one.
void SiteColumns::describe_junction(std::uint32_t complex) {
    constexpr double least_angle = 30.0 / degrees_per_radian, full_turn = 2.0 * std::numbers::pi;
    const StreetLinks& links = units_.links();
    std::vector<std::pair<double, LinkEnd>> ends;
    for (const VertexId vertex : complexes_.junctions(complex)) {
        for (const LinkEnd end : links.ends_at(vertex)) {
            if (complexes_.of_edge(links.edge_at(end)) != complex)
                ends.emplace_back(links.heading(end, 2.0 * units_.junction_radius()), end);
        }
    }
    Junction& junction = junctions_.emplace_back();
    if (ends.empty()) return;
    std::ranges::stable_sort(ends, {}, [](const auto& end) { return end.first; });

    const auto weight_of = [&](const auto& end) {
        const EdgeId edge = links.edge_at(end.second);
        return std::pair(ranks_[edge], std::fmax(0.0, traffic_[edge]));
    };
    const LinkEnd main = std::ranges::max(ends, {}, weight_of).second;
    junction.main_road = links.location_at(links.inside(main, units_.reach(main) / 2.0));

    std::vector<Rank> arms;
    std::vector<EdgeId> edges;
    for (std::size_t at = 0; at < ends.size(); ++at) {
        if (at == 0 || ends[at].first - ends[at - 1].first > least_angle) arms.push_back(local);
        arms.back() = std::max(arms.back(), weight_of(ends[at]).first);
        edges.push_back(links.edge_at(ends[at].second));
    }
    if (arms.size() > 1 && ends.front().first + full_turn - ends.back().first <= least_angle) {
        arms.front() = std::max(arms.front(), arms.back());
        arms.pop_back();
    }
    std::ranges::sort(arms, std::greater());
    junction.arms = as_double(arms.size());
    junction.is_divided = ends.size() > arms.size();
    junction.side_road = arms[std::min<std::size_t>(2, arms.size() - 1)];
    if (traffic_[junction.main_road.edge] > 0.0)
        junction.traffic = traffic_.entering(edges).traffic;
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

Column SiteColumns::given(const std::string& name) const {
    if (const auto heading = match_name(document_.table("vertices").names(), name);
        heading && !is_coordinate(*heading)) {
        // A signal at any junction of a complex is a signal at the whole.
        const Column& column = document_.table("vertices")[*heading];
        const auto strength = [&](VertexId vertex) {
            return std::pair(std::fmax(0.0, number_or_flag(column, vertex)),
                             !column.is_null(vertex));
        };
        std::vector<std::size_t> rows(units_.size(), no_row);
        for (std::uint32_t unit = 0; unit < units_.junction_count(); ++unit) {
            if (complex_of(unit) != no_id)
                rows[unit] = std::ranges::max(complexes_.junctions(complex_of(unit)), {}, strength);
        }
        return column.select(rows);
    }
    const std::string heading = match_name(document_.table("edges").names(), name).value_or(name);
    if (document_.has_column("edges", heading) || document_.has_column("lixels", heading) ||
        is_coordinate(heading) || is_road_feature(document_, heading))
        return covariate_at(document_, heading, places_);
    return Column(Column::Kind::text).select(std::vector(units_.size(), no_row));
}

std::vector<double> SiteColumns::given_as(const std::string& meaning) const {
    std::vector<double> values(units_.size(), missing);
    for (const char* table : {"vertices", "edges"}) {
        const std::string heading = heading_for("site:" + meaning, document_.table(table));
        if (heading.empty()) continue;
        const Column column = given(heading);
        for (std::size_t unit = 0; unit < values.size(); ++unit) {
            if (const double value = number_or_flag(column, unit); value >= 0.0)
                values[unit] = std::fmax(values[unit], value);
        }
    }
    return values;
}

std::vector<double> SiteColumns::agreed(const std::vector<double>& reports) const {
    constexpr double least_reports = 2.0, least_agreement = 2.0 / 3.0;
    const auto group_of = [&](std::uint32_t unit) {
        return complex_of(unit) != no_id ? complex_of(unit)
                                         : complexes_.size() + units_.place_of(unit).link;
    };
    std::vector<double> values(units_.size(), missing);
    if (reports.empty()) return values;
    std::vector<std::array<double, 2>> votes(complexes_.size() + units_.links().size());
    for (const std::uint32_t event : evidence_) {
        if (reports[event] >= 0.0)
            ++votes[group_of(units_.unit_of(study_.cell_of(event)))].at(reports[event] > 0.0 ? 1
                                                                                             : 0);
    }
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        const auto [without, with] = votes[group_of(unit)];
        if (std::max(without, with) >= std::max(least_reports, least_agreement * (without + with)))
            values[unit] = as_double(with > without);
    }
    return values;
}

std::vector<double> SiteColumns::signals() const {
    for (const std::string& heading : document_.table("vertices").names()) {
        if (!has_word_for("site:signals", heading)) continue;
        const Column column = given(heading);
        std::vector<double> values(units_.size());
        for (std::size_t unit = 0; unit < values.size(); ++unit) {
            const double count = number_or_flag(column, unit);
            values[unit] = std::isnan(count) ? missing : as_double(count > 0.0);
        }
        return values;
    }
    return agreed(reported_signals(document_.table("events")));
}

std::vector<double> SiteColumns::lighting() const {
    std::vector<double> values = given_as("lit");
    for (const std::string& heading :
         document_.summary("build").member("vocabulary").texts("light")) {
        const Column* const column = document_.table("events").find(heading);
        if (column == nullptr || column->is_numeric()) continue;
        const std::vector<double> reported = agreed(reports_in(*column, "site:lamps", missing));
        for (std::size_t unit = 0; unit < values.size(); ++unit) {
            if (std::isnan(values[unit])) values[unit] = reported[unit];
        }
    }
    return values;
}

/// Limits in kilometres an hour seldom end in 5, and those in miles often do.
std::vector<double> SiteColumns::speed_limits() const {
    std::vector<double> limits = given_as("speed_limit");
    double known = 0.0, in_fives = 0.0;
    for (double& limit : limits) {
        if (limit == 0.0) limit = missing;
        known += as_double(limit > 0.0);
        in_fives += as_double(limit > 20.0 && std::fmod(limit, 10.0) == 5.0);
    }
    const std::string heading = heading_for("site:speed_limit", document_.table("edges"));
    if (has_word(heading, {"mph"}) ||
        (!has_word(heading, {"kmh", "maxspeed"}) && in_fives > known / 5.0)) {
        for (double& limit : limits) limit *= metres_per_mile / 1000.0;
    }
    return limits;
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
