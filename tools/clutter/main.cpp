#include "cli/tool.hpp"
#include "clutter.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    clutter::Options request;
    ClutterOptions& options = request.options;

    cli::Tool tool{
        "clutter", "Separate the events of dense zones from the background clutter.",
        "lnet-clutter roads.geojson crashes.csv | lnet-export events -o classified.gpkg"};
    tool.count_or_auto("--k", options.k, 1, 1000, "Judge each event by its K-th neighbour");
    tool.choice("--k-rule", options.rule,
                {{"separation", NeighbourRule::separation}, {"entropy", NeighbourRule::entropy}},
                "How K is chosen");
    tool.count("--k-max", options.k_max, 1, 1000, "Largest K to choose; never over n / 4");
    tool.count_or_auto("--components", options.components, 2, max_components,
                       "Levels of intensity; the densest is the feature");
    tool.default_rule("--components", "2, or 1 and no features if two fit little better");
    tool.text("--lambda", "COLUMN", request.background,
              "Allow for this uneven background, a column of lixels or edges");
    tool.duration(
        "--duration", request.duration,
        "Find zones that last about this long, as in 30d or 6h, and are unusual for their place");
    tool.monte_carlo_options(request.monte_carlo);
    tool.advise("a longer --duration or a lower --k would shorten it");

    return tool.filter(argc, argv, [&](const Document& document) {
        request.states_components = tool.given("--components");
        return clutter::analyse(document, request, tool);
    });
}
