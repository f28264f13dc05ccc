#include "analyses/hotspots/hotspots.hpp"
#include "base/calendar.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/tool.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    hotspots::Options request;
    bool signals_news = false;
    bool has_news = false;
    cli::Tool tool{
        "hotspots", "Rank junctions and sections of road, by name, and say what has changed.",
        "lnet-build roads.shp crashes.csv | lnet-hotspots --exposure aadt --top 20 --csv"};
    tool.text("--name", "COLUMN", request.name,
              "Street names, of edges (default: a column that looks like them)");
    tool.text("--exposure", "COLUMN", request.exposure, "Traffic, of edges");
    tool.text("--class", "COLUMN", request.road_class, "Class of road, of edges");
    tool.text("--weight", "COLUMN", request.weight, "Severity, of events");
    tool.text("--id", "COLUMN", request.id,
              "Identifiers, of events (default: the column id, or row numbers)");
    tool.length("--junction-radius", request.junction_radius,
                "How far a junction reaches along the roads (default 20 m)");
    tool.length("--window", request.window, "Length of the sliding window (default 100 m)");
    tool.choice<std::string>(
        "--rank", request.rank,
        {{"excess", "excess"}, {"estimate", "estimate"}, {"observed", "observed"}},
        "What orders the list (default excess)");
    tool.count("--top", request.top, 1, 100'000'000, "List only so many sites");
    tool.alpha_option(request.alpha);
    tool.mark_options(request.type.mark, request.type.from, request.type.to,
                      "Also find where the first type is over-represented");
    tool.heading("Change");
    tool.count("--months", request.months, 1, 12'000,
               "Count only the last so many calendar months");
    tool.custom(
        "--until", "DATE",
        [&](const std::string& value) {
            const std::optional<Moment> date = parse_moment(value);
            if (!date)
                throw UsageError("--until: {} is not YYYY-MM-DD, YYYY-MM or YYYY",
                                 in_quotes(value));
            request.until = date->last_day();
        },
        "The last day or month that counts (default: that of the latest event)");
    tool.text("--previous", "DOCUMENT", request.previous, "An earlier run to compare with");
    tool.flag("--exit-if-new", signals_news, "Exit with status 3 if a site is new or rising");
    tool.monte_carlo_options(request.monte_carlo);
    const int status = tool.filter(argc, argv, [&](const Document& document) {
        if (signals_news && request.previous.empty())
            throw UsageError("--exit-if-new needs --previous");
        Findings findings = hotspots::analyse(document, request, tool);
        has_news =
            findings.result.summary.number("new") + findings.result.summary.number("rising") > 0.0;
        return findings;
    });
    return status == 0 && signals_news && has_news && !tool.given("--shard") ? 3 : status;
}
