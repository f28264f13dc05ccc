#include "safety/rates.hpp"

#include <algorithm>

#include "base/calendar.hpp"
#include "base/miles.hpp"
#include "base/parallel.hpp"
#include "columns/marks.hpp"
#include "ingest/traffic.hpp"

namespace lnet::safety {
namespace {

constexpr double million = 1e6;

/// Numbers the values of a column of edges. With no such column, all are of one class.
std::vector<std::uint32_t> classes_of_edges(const Document& document, const std::string& name) {
    if (!document.has_column("edges", name))
        return std::vector<std::uint32_t>(document.network().edge_count(), 0);
    Categories classes(document.table("edges")[name]);
    std::ranges::replace(classes.of_row, no_id, static_cast<std::uint32_t>(classes.names.size()));
    return std::move(classes.of_row);
}

}  // namespace

Rates::Rates(const Study& study, const Complexes& complexes)
    : study_(study),
      complexes_(complexes),
      traffic_(study.traffic()),
      unit_length_(study.document().unit() != Unit::metre ? 1.0
                   : study.options().is_in_miles()        ? metres_per_mile
                                                          : 1000.0) {
    if (traffic_.empty()) return;
    classes_ = classes_of_edges(study.document(), study.options().road_class);
    totals_.resize(*std::ranges::max_element(classes_) + 1);
    add_up_junctions();
    add_up_roads();
}

std::vector<Part> Rates::arms_of(std::uint32_t complex) const {
    const Network& network = study_.units().network();
    std::vector<Part> arms;
    for (const VertexId junction : complexes_.junctions(complex)) {
        for (const Arc& arc : network.arcs(junction)) {
            const EdgeId edge = arc.edge();
            if (complexes_.of_edge(edge) == complex) continue;
            const double at = network.edge(edge).from == junction ? 0.0 : network.edge(edge).length;
            arms.push_back({{edge, at, at}, traffic_[edge] > 0.0 ? traffic_[edge] : 1.0});
        }
    }
    return arms;
}

std::vector<Part> Rates::parts_of(const Measured& place) const {
    if (place.complex != no_id) return arms_of(place.complex);
    std::vector<Part> parts;
    for (const Stretch& stretch : place.road) {
        if (stretch.length() > 0.0) parts.push_back({stretch, stretch.length()});
    }
    return parts;
}

/// Missing unless the traffic of every arm is known.
double Rates::entering(std::span<const Part> arms) const {
    std::vector<EdgeId> edges;
    for (const Part& arm : arms) edges.push_back(arm.stretch.edge);
    const Traffic::Entering sum = traffic_.entering(edges);
    return sum.is_whole ? sum.traffic : missing;
}

std::uint32_t Rates::main_class(std::span<const Part> arms) const {
    return classes_[std::ranges::max_element(arms, {}, &Part::weight)->stretch.edge];
}

/// On which the road was open and its accidents were recorded; missing with no dates.
double Rates::days_at(std::uint32_t unit) const {
    const Period& period = study_.period();
    if (!period.first || !period.last) return missing;
    const Recording& recording = study_.recording();
    return recording.days(unit, *period.first, *period.last) * study_.units().open_share(unit) /
           recording.exposure(unit);
}

double Rates::days_at(std::span<const std::uint32_t> cells) const {
    const Units& units = study_.units();
    double sum = 0.0;
    double length = 0.0;
    for (const std::uint32_t cell : cells) {
        sum += units.cell_length(cell) * days_at(units.unit_of(cell));
        length += units.cell_length(cell);
    }
    return sum > 0.0 ? std::round(million * sum / length) / million : missing;
}

void Rates::add_up_junctions() {
    const Units& units = study_.units();
    std::vector<double> counts(complexes_.size(), 0.0);
    for (const std::uint32_t event : study_.events()) {
        const std::uint32_t cell = study_.cell_of(event);
        const std::uint32_t complex =
            units.is_junction(cell) ? complexes_.of_vertex(units.vertex(cell))
                                    : complexes_.of_edge(study_.document().events()[event].edge);
        if (complex != no_id) ++counts[complex];
    }
    for (std::uint32_t complex = 0; complex < complexes_.size(); ++complex) {
        const std::vector<Part> arms = arms_of(complex);
        const double exposure =
            entering(arms) * days_at(units.node_at(complexes_.junctions(complex)[0])) / million;
        if (!(exposure > 0.0)) continue;
        Totals& totals = totals_[main_class(arms)][junctions];
        totals.events += counts[complex];
        totals.exposure += exposure;
    }
}

void Rates::add_up_roads() {
    const Units& units = study_.units();
    const auto add = [&](EdgeId edge, bool is_at_junction, double Totals::*total, double amount) {
        if (std::isnan(traffic_[edge])) return;
        totals_[classes_[edge]][whole_roads].*total += amount;
        if (!is_at_junction && complexes_.of_edge(edge) == no_id)
            totals_[classes_[edge]][between_junctions].*total += amount;
    };
    for (const std::uint32_t event : study_.events())
        add(study_.document().events()[event].edge, units.is_junction(study_.cell_of(event)),
            &Totals::events, 1.0);
    std::vector<Stretch> stretches;
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        stretches.clear();
        units.add_stretches(units.cells_of(unit), stretches);
        const double scale = days_at(unit) / unit_length_ / million;
        for (const Stretch& stretch : stretches)
            add(stretch.edge, units.is_junction(unit), &Totals::exposure,
                traffic_[stretch.edge] * stretch.length() * scale);
    }
}

Rates::Passage Rates::passage(const Measured& place, std::span<const Part> parts,
                              double days) const {
    const auto average = [&](std::uint32_t road_class, Like like) {
        const Totals& totals = totals_[road_class].at(like);
        return totals.exposure > 0.0 ? totals.events / totals.exposure : missing;
    };
    if (place.complex != no_id) {
        const double traffic = entering(parts);
        if (std::isnan(traffic)) return {};
        return {traffic, traffic * days / million, average(main_class(parts), junctions)};
    }
    const bool has_junction = std::ranges::any_of(
        place.cells, [&](std::uint32_t cell) { return study_.units().is_junction(cell); });
    double length = 0.0, known = 0.0, travel = 0.0, usual = 0.0;
    for (const Part& part : parts) {
        const EdgeId edge = part.stretch.edge;
        length += part.weight;
        if (std::isnan(traffic_[edge])) continue;
        known += part.weight;
        travel += part.weight * traffic_[edge];
        usual += part.weight * traffic_[edge] *
                 average(classes_[edge], has_junction ? whole_roads : between_junctions);
    }
    if (!(known > length / 2.0)) return {};
    const double traffic = travel / known;
    return {traffic, traffic * length / unit_length_ * days / million, usual / travel};
}

void Rates::add_columns(std::span<const Measured> measured,
                        std::span<const std::vector<Part>> parts, Table& table) const {
    const std::string along = study_.document().unit() != Unit::metre ? "million vehicle-units"
                              : study_.options().is_in_miles()        ? "million vehicle-miles"
                                                                      : "million vehicle-km";
    const bool is_daily = names_daily_traffic(study_.options().exposure);
    std::vector<double> days_of(measured.size());
    std::vector<Passage> passages(measured.size());
    parallel_for(measured.size(), [&](std::size_t row) {
        days_of[row] = days_at(measured[row].cells);
        if (!traffic_.empty()) passages[row] = passage(measured[row], parts[row], days_of[row]);
    });
    Column years, per_year, traffic, exposure, rate, average, critical, unit(Column::Kind::text);
    for (std::size_t row = 0; row < measured.size(); ++row) {
        const Measured& place = measured[row];
        const double days = days_of[row];
        const double observed = as_double(place.events.size());
        years.push_number(days / days_per_year);
        per_year.push_number(observed * days_per_year / days);
        if (traffic_.empty()) continue;
        Passage passed = passages[row];
        if (place.is_suspect) passed = {passed.traffic};
        traffic.push_number(passed.traffic);
        exposure.push_number(passed.exposure);
        // As multiples of the average, the rates are the same in any unit of traffic.
        const double scale = is_daily ? 1.0 : passed.average > 0.0 ? passed.average : missing;
        rate.push_number(observed / passed.exposure / scale);
        average.push_number(passed.average / scale);
        critical.push_number(critical_rate(passed.average, passed.exposure) / scale);
        if (std::isnan(passed.exposure * scale))
            unit.push_null();
        else if (is_daily)
            unit.push_text("per " + (place.complex == no_id ? along : "million entering vehicles"));
        else
            unit.push_text("times the average");
    }
    table.set("years", std::move(years));
    table.set("per_year", std::move(per_year));
    if (traffic_.empty()) return;
    table.set("traffic", std::move(traffic));
    if (is_daily) table.set("exposure", std::move(exposure));
    table.set("rate", std::move(rate));
    table.set("average_rate", std::move(average));
    table.set("critical_rate", std::move(critical));
    table.set("rate_unit", std::move(unit));
}

}  // namespace lnet::safety
