#include "build.hpp"

#include <algorithm>
#include <utility>

#include "assemble/event_tables.hpp"
#include "assemble/roads.hpp"
#include "assemble/total_rows.hpp"
#include "base/text.hpp"
#include "columns/place_names.hpp"
#include "conditions/sql_filter.hpp"
#include "document/event_details.hpp"
#include "document/network_tables.hpp"
#include "estimated_columns.hpp"
#include "ingest/time_zone.hpp"
#include "linkage/covariates.hpp"
#include "linkage/placement_report.hpp"
#include "linkage/row_links.hpp"
#include "linkage/series.hpp"
#include "placing.hpp"
#include "positions/link_flags.hpp"
#include "quality.hpp"
#include "recording.hpp"
#include "road_columns.hpp"
#include "road_dates.hpp"

namespace lnet::build {
namespace {

void check_crs_option(const std::string& flag, const std::string& text) {
    try {
        if (!text.empty() && to_lower(text) != "none") static_cast<void>(gis::Crs::parse(text));
    } catch (const DataError& error) {
        throw UsageError("{}: {}", flag, error.what());
    }
}

void check_request(const BuildRequest& request) {
    const EventRequest& events = request.events;
    if (events.x.empty() && !events.y.empty()) throw UsageError("--y needs --x");
    if (!request.roads.end_levels.empty() && split(request.roads.end_levels, ',').size() != 2)
        throw UsageError("--end-levels takes two columns, as in F_ZLEV,T_ZLEV");
    if (!request.roads.oneway_values.empty() && request.roads.oneway.empty())
        throw UsageError("--oneway-values needs --oneway");
    if (split(events.time, ',').size() > 5)
        throw UsageError("--time takes at most year,month,day,hour,minute");
    check_encodings(events.encodings);
    if (!events.time_zone.empty()) static_cast<void>(local_clock(events.time_zone));
    static_cast<void>(LinkFlags(events));
    check_crs_option("--crs", request.roads.crs);
    check_crs_option("--events-crs", events.crs);
    const std::vector<std::string> inputs = input_paths(request);
    if (std::count(inputs.begin(), inputs.end(), "-") > 1)
        throw UsageError("only one input can be standard input");
}

/// Returns each old edge's new number, or no_id.
std::vector<EdgeId> keep_largest_component(Roads& roads) {
    const Components components = find_components(roads.document.network());
    const std::uint32_t longest = components.longest();
    std::vector<EdgeId> new_number(components.of_edge.size(), no_id);
    std::vector<std::size_t> kept;
    for (std::size_t edge = 0; edge < new_number.size(); ++edge) {
        if (components.of_edge[edge] != longest) continue;
        new_number[edge] = static_cast<EdgeId>(kept.size());
        kept.push_back(edge);
    }
    roads.summary.set("components_dropped", components.size() - 1);
    keep_edges(roads.document, kept);
    renumber_coverage(roads.document, new_number);
    return new_number;
}

void renumber_events(std::vector<EventFile>& files, const std::vector<EdgeId>& new_number) {
    for (EventFile& file : files) {
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            EdgeId& edge = file.snaps[row].location.edge;
            edge = new_number[edge];
            if (edge == no_id) file.fates[row] = Fate::other_component;
        }
    }
}

/// A whole file that misses the roads is a fault even among good ones.
std::string find_total_loss(const std::vector<EventFile>& files, const Target& target,
                            const EventRequest& request) {
    for (const EventFile& file : files) {
        const auto dropped = static_cast<std::size_t>(
            std::count_if(file.fates.begin(), file.fates.end(), is_dropped));
        if (dropped == 0 || !file.rows_with(Fate::kept).empty()) continue;
        if (!file.rows_with(Fate::closed_road).empty())
            return file.name +
                   ": every row was dropped, some or all for lying on a road that was "
                   "closed at the time; check --opened and --closed";
        if (!file.rows_with(Fate::beyond_end).empty())
            return file.name +
                   ": every row was dropped; --keep-beyond-end keeps those past a dead end";
        if (!file.rows_with(Fate::off_route).empty() || !file.rows_with(Fate::no_junction).empty())
            return file.name +
                   ": every row was dropped: --match and --milepost place none; check that "
                   "their columns spell names and measures as the roads do";
        const bool is_ragged = file.rows_with(Fate::malformed).size() == dropped;
        return fmt::format("{}: every row was dropped: {}", file.name,
                           is_ragged ? "each has more cells than the header; look for unquoted "
                                       "separators or decimal commas"
                                     : diagnose(file.reading, target, request));
    }
    return {};
}

void check_losses(const std::vector<EventFile>& files, const EventRequest& request,
                  const std::string& total_loss) {
    if (request.take_rejects) request.take_rejects(rejected_rows(files));
    if (!total_loss.empty()) throw DataError("{}", total_loss);
    const FateCounts tally(files);
    const std::size_t offered = tally.dropped() + tally[Fate::kept];
    if (tally.dropped() > 0 && tally[Fate::kept] == 0)
        throw DataError("every row was dropped: {}", tally.reasons());
    if (as_double(tally.dropped()) > request.max_dropped * as_double(offered) * (1.0 + 1e-12)) {
        const auto file = std::find_if(files.begin(), files.end(), [](const EventFile& f) {
            return std::any_of(f.fates.begin(), f.fates.end(), is_dropped);
        });
        const auto row = static_cast<std::size_t>(
            std::find_if(file->fates.begin(), file->fates.end(), is_dropped) - file->fates.begin());
        throw DataError(
            "{} of {} were dropped ({}){}; the first is row {} of {}", with_commas(tally.dropped()),
            count_of(offered, "row"), tally.reasons(),
            request.advice(fmt::format(", more than --max-dropped {} allows", request.max_dropped)),
            file->layer.sheet.lines[row], file->name);
    }
}

double snap_limit(const Document& document, const EventRequest& request) {
    if (request.snap) return *request.snap;
    return document.unit() == Unit::metre
               ? 100.0
               : bounding_box(document.shapes().lines().points()).extent() / 20.0;
}

/// `events` is the request as it is carried out, with the snap and the links that the data chose.
std::vector<EventFile> read_events(Roads& roads, const BuildRequest& request, EventRequest& events,
                                   RowLinks& links, std::vector<Placement>& placements,
                                   const Warn& warn) {
    std::vector<EventFile> files;
    std::string total_loss;
    {
        const Document& document = roads.document;
        const Snapper snapper(document.network(), document.shapes(), snap_limit(document, events));
        const Target target{snapper, bounding_box(document.shapes().lines().points()), roads.crs(),
                            roads.source_crs(), !request.roads.crs.empty() || roads.kept_as_built};
        files = place_events(
            request.events, target, warn, [&](EventFile& file, const Warn& warn_of_file) {
                if (!request.events.literal) {
                    for (const std::size_t row :
                         find_total_rows(file.layer.sheet, file.style, warn_of_file))
                        file.fates[row] = Fate::filtered;
                }
                links.link(file);
            });
        std::optional<Snapper> tighter;
        if (!events.literal && !events.are_places) {
            if (!events.snap && target.crs) events.snap = drop_side_streets(files, snapper);
            if (events.snap != request.events.snap)
                tighter.emplace(document.network(), document.shapes(), *events.snap);
            if (events.match.empty()) infer_links(files, roads, events, warn);
        }
        const Target narrowed{tighter ? *tighter : snapper, target.box, target.crs,
                              target.source_crs, target.stated_planar};
        placements = place_by_names(files, document, events, narrowed.snapper);
        avoid_closed_roads(files, placements, document, narrowed, events, warn);
        total_loss = find_total_loss(files, target, request.events);
    }
    roads.document.replace_events({});
    if (request.largest_component) renumber_events(files, keep_largest_component(roads));
    check_losses(files, request.events, total_loss);
    return files;
}

Table event_table(const Document& document, const std::vector<EventFile>& files, double vertex_snap,
                  Record& summary, const Warn& warn) {
    std::vector<Location> locations;
    std::vector<double> distances;
    for (const EventFile& file : files) {
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            locations.push_back(file.snaps[row].location);
            distances.push_back(std::fmax(file.snaps[row].distance, 0.0));  // 0 with no position
        }
    }
    summary.set("vertex_snap", vertex_snap)
        .set("moved_to_junctions", snap_to_junctions(document.network(), locations, vertex_snap));
    Table events = location_table(document.shapes(), locations);
    events.set("snap", std::move(distances));
    events.set("time", kept_times(files));
    add_input_columns(events, kept_marks(files, warn));
    add_linked_columns(events, files, warn);
    return events;
}

void add_events(Roads& roads, const BuildRequest& request, Quality& quality, const Warn& warn) {
    Document& document = roads.document;
    const bool in_metres = document.unit() == Unit::metre;
    EventRequest events = request.events;
    std::vector<Placement> placements;
    RowLinks links(request.events, document, warn);
    std::vector<EventFile> files = read_events(roads, request, events, links, placements, warn);
    Quality linked;
    links.finish(files, linked.summary, linked.report, warn);
    Record snapping;
    snapping.set("snap", snap_limit(document, events));
    document.replace_events(event_table(document, files,
                                        request.events.vertex_snap.value_or(in_metres ? 0.1 : 0.0),
                                        snapping, warn));
    links.store_details(document, files, linked.summary);
    if (!placements.empty())
        document.set_column("events", "build_placed_by", placed_by(placements, files));
    if (Table rejected = rejected_places(files); rejected.rows() > 0)
        document.set_table("rejected", std::move(rejected));
    if (std::ranges::any_of(files,
                            [](const EventFile& file) { return file.accidents.id_column.empty(); }))
        document.set_table("file_rows", kept_file_rows(files));
    document.remove_table("coverage");
    store_unplaced(files, document);
    assess_network(document, quality);
    assess_events(document, files, quality, warn);
    assess_reading(files, request.events, events, quality);
    if (request.events.match.empty())
        events.take_rejects = nullptr;  // only dropped rows are asked for
    report_placements(placements, files, events, quality.summary, quality.report, warn);
    quality.summary.merge(snapping).merge(linked.summary);
    quality.report.insert(quality.report.end(), linked.report.begin(), linked.report.end());
}

void filter_events(Document& document, const std::string& condition, Quality& quality,
                   const Warn& warn) {
    const std::vector<bool> is_wanted =
        events_where(document.table("events"), condition, "--where", warn, event_details(document));
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < is_wanted.size(); ++row) {
        if (is_wanted[row]) rows.push_back(row);
    }
    if (rows.size() == is_wanted.size()) return;
    document.drop_results();
    document.replace_events(document.table("events").select(rows));
    quality.summary = Record().set("filtered", is_wanted.size() - rows.size());
    quality.report.push_back(fmt::format("--where kept {} of the document's {}.",
                                         with_commas(rows.size()),
                                         count_of(is_wanted.size(), "event")));
}

/// With no EVENTS, a document keeps its own, less those that --where or their component takes.
void keep_events(Roads& roads, const BuildRequest& request, Quality& quality, const Warn& warn) {
    Document& document = roads.document;
    if (roads.kept_as_built) quality.summary = document.summary("build");
    if (document.events().empty() && !document.has_column("events", "edge")) {
        Record unused;
        document.set_table("events", event_table(document, {}, 0.0, unused, warn));
    }
    if (!document.events().empty() && !request.events.where.empty())
        filter_events(document, request.events.where, quality, warn);
    const std::vector<Location> before(document.events().begin(), document.events().end());
    if (request.largest_component && find_components(document.network()).size() > 1) {
        document.drop_results();
        const std::vector<EdgeId> new_number = keep_largest_component(roads);
        std::vector<std::size_t> rows;
        std::vector<EdgeId> edges;
        for (std::size_t row = 0; row < before.size(); ++row) {
            if (new_number[before[row].edge] == no_id) continue;
            rows.push_back(row);
            edges.push_back(new_number[before[row].edge]);
        }
        Table events = document.table("events").select(rows);
        events.set("edge", Column::of_integers(edges));
        document.replace_events(std::move(events));
        quality.summary = {};
    }
    const std::size_t dropped = before.size() - document.events().size();
    if (dropped > 0)
        warn(fmt::format("dropped {} {}", count_of(dropped, "event"),
                         fate_words(Fate::other_component)));
    const std::size_t on_closed_roads = drop_from_closed_roads(document, warn);
    if (on_closed_roads > 0) quality.summary = {};
    if (const auto lists = document.summary("build").texts("lists"); !lists.empty())
        quality.summary.set("lists", lists);  // conditions on the events still need them
    assess_network(document, quality);
    quality.summary.set("events", document.events().size());
    if (std::isnan(quality.summary.number("dropped")))
        quality.summary.set("dropped", dropped + on_closed_roads);
}

void link_covariates(Roads& roads, const BuildRequest& request, Quality& quality,
                     const Warn& warn) {
    const StreetNames names =
        request.covariates.empty() ? StreetNames() : read_street_names(roads.document);
    const CovariateAccounts accounts = add_covariates(roads, request, names, warn);
    if (accounts.report.empty()) return;
    quality.summary.set("covariates", quality.summary.member("covariates").merge(accounts.summary));
    quality.report.insert(quality.report.end(), accounts.report.begin(), accounts.report.end());
}

/// Records the columns that later tools take for --exposure and --class.
void find_study_columns(const Document& document, bool literal, Quality& quality) {
    const std::string traffic = literal ? "" : traffic_column(document);
    const std::string road_class = literal ? "" : road_class_column(document);
    quality.summary.set_or_null("traffic", traffic).set_or_null("road_class", road_class);
    std::vector<std::string> parts;
    if (!traffic.empty()) parts.push_back(in_quotes(traffic) + " for traffic (--exposure)");
    if (!road_class.empty())
        parts.push_back(in_quotes(road_class) + " for the class of road (--class)");
    if (!parts.empty()) quality.report.push_back("A study takes " + join(parts, " and ") + ".");
}

/// Makes an event of every row of some files of places, or throws DataError.
void add_places(Roads& roads, EventRequest places) {
    places.are_places = places.keep_beyond_end = true;
    places.max_dropped = 0.0;
    Options options;
    options.events = std::move(places);
    Quality unused;
    try {
        add_events(roads, options, unused, [](const std::string& /*warning*/) {});
    } catch (const DataError& error) {
        throw DataError(
            "{}\nA file of places is one layer of points, or a table with x and y in the roads' "
            "CRS, or with lon and lat. Every place must be {} a road.",
            error.what(), roads.document.unit() == Unit::metre ? "within 100 m of" : "near");
    }
}

}  // namespace

std::vector<std::string> input_paths(const Options& options) {
    std::vector<std::string> inputs = options.events.paths;
    inputs.push_back(options.roads.path);
    if (!options.events.labels.empty()) inputs.push_back(options.events.labels);
    for (const std::string& text : options.covariates)
        inputs.push_back(Covariate::parse(text).path);
    for (const std::string& text : options.junction_covariates)
        inputs.push_back(Covariate::parse(text).path);
    inputs.insert(inputs.end(), options.series.begin(), options.series.end());
    for (const Attachment& table : parse_attachments(options.events)) inputs.push_back(table.path);
    return inputs;
}

NewDocument from_files(const Options& given, Context& context) {
    Options options = given;
    options.roads.literal = options.events.literal = context.literal();
    check_request(options);
    const Warn warn = context.warner();
    Roads roads = load_roads(options, warn);
    if (options.inspect_roads) options.inspect_roads(roads.document);
    context.check_units(roads.document.unit());
    if (options.events.are_places) {
        add_places(roads, options.events);
        return {std::move(roads.document), "build", "events", {}};
    }
    read_road_dates(roads, options, warn);
    Quality quality;
    if (options.events.paths.empty()) {
        keep_events(roads, options, quality, warn);
    } else {
        add_events(roads, options, quality, warn);
    }
    assess_road_dates(roads.document, quality, warn);
    assess_recording(roads.document, context.literal(), warn);
    link_covariates(roads, options, quality, warn);
    std::ranges::move(add_series(roads.document, options, warn),
                      std::back_inserter(quality.report));
    add_estimates(roads.document, options.estimates, options.roads.literal, quality, warn);
    find_study_columns(roads.document, options.roads.literal, quality);

    roads.document.set_summary("build", quality.summary.set("roads", roads.summary));
    const bool has_events = !options.events.paths.empty() || !roads.document.events().empty();
    return {std::move(roads.document), "build", has_events ? "events" : "edges",
            std::move(quality.report)};
}

PlacedRows FileContext::read_places(const Document& document, const std::string& path) {
    Roads roads{{}, {}, true};
    roads.document.set_crs(document.crs(), document.source_crs());
    for (const char* name : {"vertices", "edges", "shapes"}) {
        if (const Table* table = document.find_table(name)) roads.document.set_table(name, *table);
    }
    EventRequest places;
    places.paths = {path};
    places.encodings = encodings;
    add_places(roads, std::move(places));
    const Document& placed = roads.document;
    return {{placed.events().begin(), placed.events().end()}, placed.table("events")};
}

}  // namespace lnet::build
