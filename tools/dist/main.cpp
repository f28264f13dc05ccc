#include "cli/tool.hpp"
#include "dist.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    dist::Options request;

    cli::Tool tool{"dist", "List the distances between events, or from events to other places.",
                   "lnet-dist roads.shp crashes.csv --targets schools.csv --csv"};
    tool.count("--nearest", request.nearest, 1, 1'000'000,
               "So many nearest others of each event (default 1)");
    tool.length("--within", request.within,
                "The others within this distance; with --nearest, at most so many",
                cli::Zero::allowed);
    tool.flag("--pairs", request.pairs, "All pairs");
    tool.exclusive("--pairs", "--nearest");
    tool.exclusive("--pairs", "--within");
    tool.text("--targets", "FILE", request.targets,
              "Measure to these places, or to 'junctions', and map the distance to the nearest");
    tool.encoding_option();
    tool.length("--lixel", request.lixel,
                "Longest piece of road on that map (default: about a tenth of an edge)");
    tool.metric_option(request.metric, "How distance is measured, from the event");

    return tool.filter(argc, argv, request, dist::analyse);
}
