#include <filesystem>

#include "assemble/rejects.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "build.hpp"
#include "check.hpp"
#include "cli/inputs.hpp"
#include "cli/output.hpp"
#include "cli/tool.hpp"
#include "document/table_writer.hpp"
#include "shapes.hpp"

namespace {

using namespace lnet;

void road_options(cli::Tool& tool, BuildRequest& request) {
    RoadRequest& roads = request.roads;
    tool.heading("Roads");
    tool.text("--crs", "CRS", roads.crs,
              "The roads' CRS, such as EPSG:27700, or none for plain planar numbers");
    tool.text("--roads-layer", "NAME", roads.layer, "The layer to read, if the file has several");
    tool.text("--roads-where", "SQL", roads.where, "Keep the roads that satisfy this condition");
    tool.length(
        "--join", roads.join,
        "Close gaps: move each dead end to a vertex this near or, if there is none, to a line",
        cli::Zero::allowed);
    tool.flag("--node-crossings", roads.node_crossings, "Join lines wherever they cross");
    tool.text("--level", "COLUMNS", roads.level,
              "Roads that cross on different levels, by these columns, do not join");
    tool.text("--end-levels", "FROM,TO", roads.end_levels,
              "Each line's level at its two ends; ends join only at the same level");
    tool.flag("--largest-component", request.largest_component,
              "Keep only the longest connected part");
    tool.text("--oneway", "COLUMN", roads.oneway, "Read directions of travel from this column");
    tool.text("--oneway-values", "LIST", roads.oneway_values,
              "What its values mean, as in F=forward,T=backward,B=both");
    tool.heading("Road dates");
    tool.text("--opened", "COLUMN", roads.opened,
              "Each road's first day, month or year; it counts only while it is open");
    tool.text("--closed", "COLUMN", roads.closed, "Each road's last day, month or year");
    tool.heading("Covariates");
    tool.texts("--covariate", "NAME=FILE", request.covariates,
               "Values from a raster, polygons, lines or count stations; FILE:COLUMN picks a "
               "column or band");
    tool.texts("--junction-covariate", "NAME=FILE", request.junction_covariates,
               "Mark the junctions that have one of these points, such as a signal");
    tool.texts("--series", "FILE", request.series,
               "A table of dates and values for the whole area, such as the weather by day");
    tool.length("--link-distance", request.link_distance,
                "How far a covariate's lines and points may lie from a road (default: 30 m; if "
                "planar, a quarter of the median road between junctions)");
    tool.texts("--estimate", "COLUMN", request.estimates,
               "Estimate this column of the roads, such as traffic, where it is not known");
}

void event_options(cli::Tool& tool, EventRequest& events) {
    tool.heading("Events");
    tool.text("--events-crs", "CRS", events.crs,
              "The events' CRS (default: the layer's own, else the roads' or lon/lat, whichever "
              "puts them on the roads)");
    tool.text("--events-layer", "NAME", events.layer, "The layer, sheet or zipped file to read");
    tool.text("--x", "COLUMN", events.x,
              "Eastings or longitudes; alone, a column of whole positions");
    tool.text("--y", "COLUMN", events.y, "Northings or latitudes");
    tool.choice("--decimal", events.decimal,
                {{"point", DecimalMark::point}, {"comma", DecimalMark::comma}},
                "The decimal mark, if the file leaves it in doubt");
    tool.texts("--alias", "NAME=OTHER[,OTHER]", events.aliases,
               "These headings are one column, called NAME");
    tool.heading("Encoding");
    tool.encoding_option(&events.encodings);
    tool.heading("Times");
    tool.text("--time", "COLUMNS", events.time,
              "A date; or date,time; or year[,month[,day[,hour[,minute]]]]");
    tool.text("--time-zone", "AREA/CITY", events.time_zone,
              "Put times that carry a zone on this clock");
    tool.flag("--day-first", events.day_first, "03/04/2025 is in April");
    tool.flag("--month-first", events.month_first, "03/04/2025 is in March");
    tool.exclusive("--day-first", "--month-first");
    tool.heading("Events");
    tool.text("--where", "SQL", events.where, "Keep the events that satisfy this condition");
    tool.heading("Casualties");
    tool.text(
        "--unique-by", "COLUMNS", events.unique_by,
        "Keep one event per key, from the newest export (default: an id, with the day and place)");
    tool.text("--severity", "COLUMNS", events.severity,
              "The columns of severity, as words or counts (default: those that are known)");
    tool.text("--severity-values", "LIST", events.severity_values,
              "What its codes mean, as in 1=fatal,2=serious,3=slight");
    tool.needs("--severity-values", "--severity");
    tool.text("--labels", "FILE", events.labels, "A code book: a table of column,code,label");
    tool.texts("--define", "KIND:WORD=SQL", events.definitions,
               "Give a word of lnet-vocabulary(7) to the rows that satisfy a condition");
    tool.texts("--attach", "NAME=FILE", events.attach, "Join a table of casualties or vehicles");
    tool.texts("--attach-by", "KEY[=ITS_KEY]", events.attach_by,
               "The columns that join it (default: those of --unique-by)");
    tool.heading("Events");
    tool.length(
        "--snap", events.snap,
        "Drop events farther than this from a road (default: 100 m, or 20 m if side streets "
        "are missing; if planar, a twentieth of the extent)",
        cli::Zero::allowed);
    tool.length("--vertex-snap", events.vertex_snap,
                "Move events this near a junction onto it (default: 0.1 m; if planar, 0)",
                cli::Zero::allowed);
    tool.heading("Streets and mileposts");
    tool.text("--match", "COLUMN[,CROSS]=ROAD_COLUMN", events.match,
              "Put each event on the road that it names, or where its two streets meet (default: "
              "columns that do)");
    tool.text("--milepost", "[COLUMN]=FROM,TO", events.milepost,
              "Place events between the measures FROM and TO of the route that --match names");
    tool.heading("Events");
    tool.flag("--as-places", events.are_places,
              "Read EVENTS as other tools read a file of places: keep every row, or fail");
    tool.flag("--keep-beyond-end", events.keep_beyond_end,
              "Keep events that lie over 20 m past a dead end");
    tool.number("--max-dropped", events.max_dropped, {0.0, 1.0},
                "Fail if more than this share of the events is dropped");
}

/// Writes the rejects even if the build fails, for that is when they are wanted most.
NewDocument build_with_rejects(cli::Tool& tool, BuildRequest request, const std::string& path) {
    request.inspect_roads = [&](const Document& roads) {
        for (const std::string& output : {tool.output_path(), path})
            cli::check_earlier_inputs(output, roads, cli::file_digest(request.roads.path).empty());
    };
    if (path.empty()) return build::from_files(request, tool);

    cli::check_output(path, build::input_paths(request));
    cli::check_output(path, {tool.settings_file()});
    const auto resolved = [](const std::string& name) {
        return std::filesystem::weakly_canonical(std::filesystem::absolute(name));
    };
    if (resolved(path) == resolved(tool.output_path().empty() ? "-" : tool.output_path()))
        throw UsageError("--rejects and the output need a file each");
    std::vector<Table> rejects;
    request.events.take_rejects = [&](const Table& rows) { rejects.push_back(rows); };
    const auto write = [&] {
        if (rejects.empty()) return;
        cli::write_output(path, [&](const Sink& sink) { write_csv(stack_rejects(rejects), sink); });
    };
    std::optional<NewDocument> made;
    try {
        made = build::from_files(request, tool);
    } catch (const DataError&) {
        write();
        throw;
    }
    write();
    return std::move(*made);
}

void print_checkup(cli::Tool& tool, const BuildRequest& request) {
    Context context;
    context.set_literal(tool.literal());
    const NewDocument made = build::from_files(request, context);
    const build::Checkup checkup = build::check(made, context.warnings(), request,
                                                tool.recorded().as_arguments(), tool.output_path());
    if (!tool.output_path().empty())
        cli::write_output(tool.output_path(), [&](const Sink& sink) { sink(checkup.settings); });
    const std::string page = cli::format_report({join(checkup.report, "\n")}, context.warnings()) +
                             "\nRun:\n  " + join(checkup.commands, "\n  ") + "\n";
    cli::write_output("", [&](const Sink& sink) { sink(printable(page)); });
}

}  // namespace

int main(int argc, char** argv) {
    BuildRequest request;
    cli::Tool tool{"build", "Make a network from a file of roads, and place events on it.",
                   "lnet-build roads.shp crashes.csv --time date,time -o city.json"};
    tool.argument("ROADS", "FILE", request.roads.path, "Lines in a GIS format, or a document");
    tool.record_arguments(request.events.paths);
    tool.arguments("EVENTS", request.events.paths,
                   "Tables or layers of points; - is standard input");
    road_options(tool, request);
    event_options(tool, request.events);
    bool shapes = false;
    tool.flag("--shapes", shapes,
              "Read one file of points, lines or polygons as lnet-place does; ROADS is a document");
    std::string rejects;
    tool.heading("Checks");
    tool.set_recording(false);
    tool.text("--rejects", "FILE", rejects,
              "Write the dropped and unlinked rows, with reasons, as CSV");
    bool check = false;
    tool.flag(
        "--check", check,
        "Say how the files are read, and save nothing; with -o, write that as a settings file");
    tool.output_options();
    for (const char* other : {"--rejects", "--csv", "--table", "--summary"})
        tool.exclusive("--check", other);
    return tool.run(argc, argv, [&] {
        tool.will_read(build::input_paths(request));
        if (shapes) {
            if (request.events.paths.size() != 1) throw UsageError("--shapes reads one file");
            const std::string& roads = request.roads.path;
            return tool.deliver(build::with_shapes(
                Document::parse(read_file(roads), input_name(roads)), request.events.paths[0],
                request.events.encodings, tool.warner()));
        }
        if (check) return print_checkup(tool, request);
        NewDocument made = build_with_rejects(tool, request, rejects);
        for (const std::string& line : made.report) tool.note(line);
        tool.deliver(std::move(made));
    });
}
