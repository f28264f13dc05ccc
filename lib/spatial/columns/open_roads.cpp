#include "columns/open_roads.hpp"

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "columns/period_lengths.hpp"
#include "network/lixels.hpp"

namespace lnet {
namespace {

/// Beyond any date, and safe to add to.
constexpr int forever = 100'000'000;

/// For warnings that lnet-build or the caller has already given.
void ignore(const std::string& /*warning*/) {}

std::vector<int> read_days(const Document& document, const std::string& name, bool takes_last) {
    std::vector<int> days(document.network().edge_count(), takes_last ? forever : -forever);
    const Column* const column = document.table("edges").find(name);
    for (std::size_t edge = 0; column != nullptr && edge < days.size(); ++edge) {
        if (column->is_null(edge)) continue;
        const std::optional<Moment> date = parse_moment(column->as_text(edge));
        if (!date)
            throw DataError("edges, row {}: {} is {}, and not YYYY, YYYY-MM or YYYY-MM-DD", edge,
                            name, in_quotes(column->as_text(edge)));
        days[edge] = takes_last ? date->last_day() : date->day;
    }
    return days;
}

bool has_shut_roads(const Document& document) {
    return document.has_column("edges", open_column) &&
           std::ranges::any_of(document.numbers("edges", open_column),
                               [](double share) { return share != 1.0; });
}

}  // namespace

bool has_road_dates(const Document& document) {
    return document.has_column("edges", opened_column) ||
           document.has_column("edges", closed_column);
}

std::vector<int> days_between(int first, int last) {
    std::vector<int> days(static_cast<std::size_t>(std::max(0, last - first + 1)));
    std::iota(days.begin(), days.end(), first);
    return days;
}

OpenRoads::OpenRoads(const Document& document) : network_(&document.network()) {
    const std::vector<int> first = read_days(document, opened_column, false);
    const std::vector<int> last = read_days(document, closed_column, true);
    for (std::size_t edge = 0; edge < first.size(); ++edge)
        days_.push_back({first[edge], last[edge]});
}

bool OpenRoads::is_open(EdgeId edge, Moment time) const {
    return days_[edge].has_any({time.day, time.last_day()});
}

bool OpenRoads::is_open(Location place, Moment time) const {
    const VertexId vertex = network_->vertex_at(place);
    if (vertex == no_id) return is_open(place.edge, time);
    return std::ranges::any_of(network_->arcs(vertex),
                               [&](const Arc& arc) { return is_open(arc.edge(), time); });
}

std::vector<double> OpenRoads::shares(std::span<const int> days) const {
    std::vector<double> shares;
    shares.reserve(days_.size());
    for (EdgeId edge = 0; edge < days_.size(); ++edge) {
        // Where a road reopens, this is minus the days on which it is shut.
        const auto between = std::upper_bound(days.begin(), days.end(), days_[edge].last) -
                             std::lower_bound(days.begin(), days.end(), days_[edge].first);
        shares.push_back((as_double(between) + (reopens(edge) ? as_double(days.size()) : 0.0)) /
                         as_double(days.size()));
    }
    return shares;
}

std::optional<Surface> open_shares(const Document& document, const Warn& warn) {
    if (!has_road_dates(document)) return {};
    const TimeSpan span(event_times(document, ignore));
    if (span.empty() && !document.has_column("edges", open_column)) {
        warn("the events have no times, so the roads count as if they were always open");
        return {};
    }
    Surface shares(document.network(), whole_edges(document.network()),
                   span.empty() ? non_negative_column(document, "edges", open_column)
                                : OpenRoads(document).shares(days_between(span.first, span.last)));
    for (std::size_t event = 0; event < document.events().size(); ++event) {
        if (!(shares.at(document.events()[event]) > 0.0)) refuse_closed_road(event);
    }
    return shares;
}

std::vector<double> open_shares_at(const Document& document, std::span<const Location> places,
                                   std::span<const std::size_t> of_places, const std::string& mark,
                                   const std::optional<Categories>& types) {
    const std::optional<Surface> whole = open_shares(document, ignore);
    if (!whole) return {};
    const OpenRoads roads(document);
    std::vector<std::vector<double>> of_types;
    if (types) {
        for (const std::vector<int>& days : period_days(document, mark, *types, ignore))
            of_types.push_back(days.empty() ? whole->values() : roads.shares(days));
    }
    std::vector<double> shares;
    shares.reserve(places.size());
    for (std::size_t row = 0; row < places.size(); ++row) {
        const std::vector<double>& of_edges =
            of_types.empty() ? whole->values() : of_types[of_places[row]];
        shares.push_back(std::max(hardly_open, of_edges[places[row].edge]));
    }
    return shares;
}

void refuse_closed_road(std::size_t event) {
    throw DataError(
        "events, row {}: its road was not open at any time in the period. lnet-build drops such "
        "events, and lnet-sim --intensity {} makes none",
        event, open_column);
}

void warn_of_road_dates(const Document& document, const Warn& warn) {
    if (has_shut_roads(document)) warn(undated_null_warning);
}

void warn_of_all_roads(const Document& document, const std::string& measures, const Warn& warn) {
    if (has_shut_roads(document))
        warn(fmt::format("{} are taken on all the roads together, open or not", measures));
}

}  // namespace lnet
