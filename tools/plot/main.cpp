#include <unistd.h>

#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/output.hpp"
#include "cli/tool.hpp"
#include "report/report.hpp"
#include "safety/side_by_side.hpp"
#include "zoom/zoom.hpp"

namespace lnet {
namespace {

picture::Scene draw(const Document& document, const views::View& view, const std::string& title,
                    const picture::MapOptions& options) {
    if (view.chart) {
        if (options.zoom || options.style != picture::MapStyle::colour)
            throw UsageError("--zoom and --show-as are for maps, and this is a chart");
        picture::Chart chart = view.chart();
        if (!title.empty()) chart.heading.title = title;
        return draw_chart(chart);
    }
    picture::Map map = view.map();
    if (!title.empty()) map.heading.title = title;
    return draw_map(map, document.shapes().lines(), options);
}

views::Published publish(const Document& whole, const views::Disclosure& disclosure,
                         const Warn& tell) {
    views::Published published(whole, disclosure);
    if (!published.withheld_columns.empty())
        tell(fmt::format("Conditions and labels are withheld unless --columns names: {}.",
                         list_names(published.withheld_columns)));
    return published;
}

std::string write_report(const Document& whole, const views::Disclosure& disclosure,
                         report::Options options, const std::string& zoom, const Warn& tell) {
    std::optional<views::Published> published;
    std::optional<report::Report> report;
    views::EveryPlace places;
    std::string problem;
    safety::side_by_side(
        [&] {
            published.emplace(publish(whole, disclosure, tell));
            report::add_trend(whole, options);
            if (!zoom.empty()) options.zoom = read_zoom(published->document, zoom);
            report.emplace(*published, options);
        },
        [&] {
            try {
                places = views::EveryPlace(whole, disclosure);
            } catch (const DataError& error) {
                problem = error.what();
            }
        });
    if (!problem.empty()) tell("Only listed places have sheets: " + problem);
    places.match(published.value());
    return report.value().with(places, tell);
}

}  // namespace
}  // namespace lnet

int main(int argc, char** argv) {
    using namespace lnet;
    using picture::MapStyle;
    std::string title, zoom, format;
    double dpi = 144.0;
    picture::MapOptions options;
    cli::Tool tool{"plot",
                   "Draw the last result or, given first, RESULT, RESULT:VIEW or TABLE.COLUMN; or "
                   "write a report of all.",
                   "lnet-density roads.shp crashes.csv | lnet-plot -o density.png"};
    tool.leading_words("RESULT",
                       "A result, RESULT:VIEW or TABLE.COLUMN (default: the last result)");
    tool.input_arguments();
    tool.choice<std::string>(
        "--format", format, {{"svg", ".svg"}, {"png", ".png"}, {"pdf", ".pdf"}, {"html", ".html"}},
        "The format, if there is no extension to tell it (default on standard output: svg)");
    tool.choice<MapStyle>(
        "--show-as", options.style,
        {{"colour", MapStyle::colour}, {"width", MapStyle::width}, {"surface", MapStyle::surface}},
        "How a map shows values: by colour, line width, or the height of a wall");
    tool.text("--zoom", "AREA", zoom,
              "XMIN,YMIN,XMAX,YMAX in the document's x and y, or a place by name");
    tool.text("--title", "TEXT", title, "In place of the usual one");
    tool.number("--dpi", dpi, {36.0, 600.0}, "Resolution of a PNG");
    bool has_no_events = false;
    views::Disclosure disclosure;
    tool.heading("Personal data");
    tool.custom(
        "--columns", "COLUMNS",
        [&](const std::string& value) {
            disclosure.columns = value == "none" ? std::vector<std::string>() : split(value, ',');
        },
        "Columns of events to show, besides place, month, weekday, hour and severity");
    tool.flag("--no-events", has_no_events,
              "A report with no single accident, and no count under five");
    return tool.run(argc, argv, [&] {
        const std::string& output = tool.output_path();
        const bool is_piped = output.empty() || output == "-";
        if (is_piped && isatty(STDOUT_FILENO) != 0)
            throw UsageError("name a file for the picture, as in -o map.png");
        if (format.empty())
            format =
                is_piped ? ".svg" : to_lower(std::filesystem::path(output).extension().string());
        if (format != ".svg" && format != ".png" && format != ".pdf" && format != ".html")
            throw UsageError("-o must end in .svg, .png, .pdf or .html");
        const std::string name = tool.take_leading_word();
        if (format == ".html" && !name.empty())
            throw UsageError("{} is not a file, and a report holds every result", in_quotes(name));
        if (format != ".html" && has_no_events)
            throw UsageError("--no-events is for a report, as in -o report.html");
        disclosure.has_events = !has_no_events;
        Document whole = tool.read_input();
        whole.forget_text();
        // To ask for a map of TABLE.COLUMN is to name that column.
        if (const std::size_t dot = name.find('.');
            dot != std::string::npos && whole.find_table(name.substr(0, dot)) != nullptr)
            disclosure.columns.push_back(name.starts_with("events.") ? name.substr(dot + 1) : name);
        const Warn tell = [&](const std::string& words) { tool.note(words); };
        std::string bytes;
        if (format == ".html") {
            bytes = write_report(whole, disclosure, {.title = title, .is_literal = tool.literal()},
                                 zoom, tell);
        } else {
            const views::Published published = publish(whole, disclosure, tell);
            whole = Document();
            const Document& document = published.document;
            options.is_in_metres = document.unit() == Unit::metre;
            options.shows_miles = views::is_in_miles(document);
            if (!zoom.empty()) options.zoom = read_zoom(document, zoom);
            const picture::Scene scene =
                draw(document, views::find_view(published, name), title, options);
            bytes = format == ".svg"   ? to_svg(scene)
                    : format == ".pdf" ? to_pdf(scene)
                                       : to_png(scene, dpi / 72.0);
        }
        cli::write_output(output, [&](const Sink& sink) { sink(bytes); });
    });
}
