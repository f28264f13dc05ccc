#include "columns/dated_events.hpp"

#include "columns/directions.hpp"
#include "columns/intensity.hpp"
#include "columns/open_roads.hpp"

namespace lnet {

std::unique_ptr<DatedEvents> read_dated_events(const Document& document, const Warn& warn,
                                               const NamedMetric* metric) {
    if (!has_road_dates(document)) return {};
    const std::vector<std::optional<Moment>> times =
        event_times(document, [](const std::string& /*said by lnet-build*/) {});
    const TimeSpan span(times);
    if (span.empty()) {
        if (metric == nullptr || metric->name != "euclidean")
            warn("the events have no times, so distances are along all the roads, open or not");
        return {};
    }
    const Network& network = document.network();
    const Days period{span.first, span.last};
    auto dated = std::make_unique<DatedEvents>(
        DatedEvents{{network, OpenRoads(document).days(), period}, {}, {}});
    const ChangingRoads& roads = dated->roads;
    bool any_changes = false;
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) any_changes |= roads.changes(edge);
    if (!any_changes) return {};

    for (std::size_t event = 0; event < times.size(); ++event) {
        const std::optional<Moment>& time = times[event];
        dated->days.push_back(time ? Days{time->day, time->last_day()} : period);
        if (roads.is_open(document.events()[event], dated->days.back())) continue;
        if (!time) refuse_closed_road(event);
        throw DataError(
            "events, row {}: its road was shut on {}; pass the document through lnet-build, which "
            "drops such events",
            event, moment_text(*time));
    }
    if (metric == nullptr) {
        dated->paths.emplace(roads);
    } else if (const std::optional<PathGraph> graph = metric->metric->path_graph()) {
        dated->paths.emplace(roads, *graph);
    } else if (metric->name == "directed") {
        dated->paths.emplace(roads, PathGraph{network, network, {}}, edge_directions(document));
    } else if (metric->name == "resistance") {
        warn_of_all_roads(document, "resistances", warn);
    }
    return dated;
}

bool is_rate_while_open(const Document& document, const std::string& column) {
    return column != open_column && !IntensityOrigin(document, column).is_from_events;
}

Surface over_period(const ChangingRoads& roads, const Surface& rate) {
    std::vector<double> values = rate.values();
    for (std::size_t row = 0; row < values.size(); ++row)
        values[row] *= roads.share(rate.stretches()[row].edge);
    return {roads.network(), rate.stretches(), std::move(values)};
}

}  // namespace lnet
