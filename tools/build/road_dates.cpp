#include "road_dates.hpp"

#include <map>

#include "assemble/road_measures.hpp"
#include "base/text.hpp"
#include "columns/open_roads.hpp"
#include "columns/place_names.hpp"
#include "document/network_tables.hpp"
#include "ingest/times.hpp"
#include "network/lixels.hpp"

namespace lnet::build {
namespace {

/// As the document writes them; empty for none.
std::vector<std::string> read_dates(const Table& table, const std::string& wanted,
                                    const std::string& flag, const EventRequest& request) {
    if (wanted.empty()) return std::vector<std::string>(table.rows());
    const Column& column = table[road_column(table, wanted, flag)];
    const DayOrder order = request.day_first     ? DayOrder::day_first
                           : request.month_first ? DayOrder::month_first
                                                 : DayOrder::unknown;
    std::map<std::string, std::string> known;
    std::vector<std::string> dates;
    dates.reserve(column.size());
    for (std::size_t row = 0; row < column.size(); ++row) {
        const std::string text(trim(column.as_text(row)));
        const auto [entry, is_new] = known.try_emplace(text);
        if (is_new && !is_null_word(text) && text != "0" && !contains(text, "9999")) {
            try {
                Moment date = read_date(text, order);
                date.seconds.reset();
                entry->second = moment_text(date);
            } catch (const DataError&) {
                throw DataError(
                    "{}: {} in {} is not a date, a month or a year, or could be read two ways; "
                    "write it as YYYY-MM-DD, or give --day-first or --month-first",
                    flag, in_quotes(text), in_quotes(wanted));
            }
        }
        dates.push_back(entry->second);
    }
    return dates;
}

struct Dates {
    Dates(const Table& table, const BuildRequest& request)
        : opened(read_dates(table, request.roads.opened, "--opened", request.events)),
          closed(read_dates(table, request.roads.closed, "--closed", request.events)) {}

    /// Lines on one course are versions of one road, open from the first's start to the last's end.
    void add_version(std::size_t edge, const std::string& from, const std::string& until) {
        opened[edge] = std::min(opened[edge], from);
        const auto last_day = [](const std::string& date) {
            return parse_moment(date).value_or(Moment{}).last_day();
        };
        if (until.empty() || (!closed[edge].empty() && last_day(until) > last_day(closed[edge])))
            closed[edge] = until;
    }

    std::vector<std::string> opened, closed;
};

Column with_nulls(const std::vector<std::string>& texts) {
    Column column(Column::Kind::text);
    for (const std::string& text : texts)
        text.empty() ? column.push_null() : column.push_text(text);
    return column;
}

bool names_its_road(const std::vector<Placement>& placements, std::size_t file, std::size_t row) {
    return !placements.empty() && placements[file].by_street[row] <= ByStreet::junction;
}

}  // namespace

void read_road_dates(Roads& roads, const BuildRequest& request, const Warn& warn) {
    if (request.roads.opened.empty() && request.roads.closed.empty()) return;
    Document& document = roads.document;
    Dates dates(document.table("edges"), request);
    if (const Table* const shared = document.find_table(shared_edges)) {
        const Dates versions(*shared, request);
        const auto edges = read_row_numbers(*shared, shared_edges, "edge", dates.opened.size());
        for (std::size_t row = 0; row < edges.size(); ++row)
            dates.add_version(edges[row], versions.opened[row], versions.closed[row]);
    } else if (roads.kept_as_built && roads.summary.number("duplicates") > 0.0) {
        warn(
            "the dates of the duplicate lines that were dropped are lost; build from the file of "
            "roads to keep them");
    }
    document.drop_results();
    if (!request.roads.opened.empty())
        document.set_column("edges", opened_column, with_nulls(dates.opened));
    if (!request.roads.closed.empty())
        document.set_column("edges", closed_column, with_nulls(dates.closed));
}

void avoid_closed_roads(std::vector<EventFile>& files, const std::vector<Placement>& placements,
                        const Document& document, const Target& target, const EventRequest& request,
                        const Warn& warn) {
    if (!has_road_dates(document)) return;
    const OpenRoads roads(document);
    std::vector<double> distances;
    std::string first;
    for (std::size_t at = 0; at < files.size(); ++at) {
        EventFile& file = files[at];
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            const std::optional<Moment> time = parse_moment(file.times.as_text(row));
            if (!time || roads.is_open(file.snaps[row].location, *time)) continue;
            const Point point = file.reading.points[row];
            const std::optional<Snap> snap =
                names_its_road(placements, at, row)
                    ? std::nullopt
                    : target.snapper.snap_among(
                          point, [&](EdgeId edge) { return roads.is_open(edge, *time); });
            if (!snap || (target.crs && !request.keep_beyond_end &&
                          target.snapper.overshoot(point, snap->location) > longest_overshoot)) {
                file.fates[row] = Fate::closed_road;
                continue;
            }
            file.snaps[row] = *snap;
            distances.push_back(snap->distance);
            if (first.empty())
                first = fmt::format("row {} of {}", file.layer.sheet.lines[row], file.name);
        }
    }
    if (distances.empty()) return;
    warn(fmt::format(
        "{} nearest to a road that was closed at the time, and went to the nearest open one, "
        "typically {} away; the first is {}",
        count_of(distances.size(), "event was", "events were"),
        length_text(median(distances), document.unit()), first));
}

std::size_t drop_from_closed_roads(Document& document, const Warn& warn) {
    if (!has_road_dates(document)) return 0;
    const OpenRoads roads(document);
    const std::vector<std::optional<Moment>> times = event_times(document, warn);
    std::vector<std::size_t> kept;
    for (std::size_t row = 0; row < times.size(); ++row) {
        const std::optional<Moment>& time = times[row];
        if (!time || roads.is_open(document.events()[row], *time)) kept.push_back(row);
    }
    const std::size_t dropped = times.size() - kept.size();
    if (dropped == 0) return 0;
    document.drop_results();
    document.replace_events(document.table("events").select(kept));
    warn(fmt::format("dropped {} {}; name the EVENTS file too, to try the roads that were open",
                     count_of(dropped, "event"), fate_words(Fate::closed_road)));
    return dropped;
}

void assess_road_dates(Document& document, Quality& quality, const Warn& warn) {
    if (!has_road_dates(document)) return;
    const std::vector<std::optional<Moment>> times =
        event_times(document, [](const std::string& /*said already*/) {});
    const TimeSpan span(times);
    if (span.empty()) {
        if (times.empty()) return;
        warn(document.has_column("edges", open_column)
                 ? "the events have no times, so roads count as open for the same share as in the "
                   "earlier build"
                 : "the events have no times, so the roads' dates have no effect");
        return;
    }
    const OpenRoads roads(document);
    const Network& network = document.network();
    const Surface shares(network, whole_edges(network),
                         roads.shares(days_between(span.first, span.last)));
    double partly = 0.0;
    double never = 0.0;
    std::vector<Location> reopened;
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
        const double share = shares.values()[edge];
        if (share < 1.0) (share > 0.0 ? partly : never) += network.edge(edge).length;
        if (roads.reopens(edge)) reopened.push_back({edge, 0.0});
    }
    if (!reopened.empty()) {
        warn(
            fmt::format("{} before opening, which is read as being shut between the two dates; the "
                        "first is {}",
                        count_of(reopened.size(), "edge closes", "edges close"),
                        describe_place(document, reopened.front())));
    }
    document.set_column("edges", open_column, shares.values());
    quality.summary.set("road_dates", Record().set("partly_open", partly).set("never_open", never));
    quality.report.push_back(fmt::format(
        "From {} to {}, {} of road was open for only part of the time, and {} for none of it.",
        date_text(span.first), date_text(span.last), length_text(partly, document.unit()),
        length_text(never, document.unit())));
}

}  // namespace lnet::build
