#include "cli/tool.hpp"
#include "lisna.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    lisna::Options request;

    cli::Tool tool{
        "lisna", "Find where neighbouring vertices or edges have like intensities.",
        "lnet-lisna roads.shp crashes.csv --on edges | lnet-export edges -o clusters.gpkg"};
    tool.choice("--on", request.on_edges, {{"vertices", false}, {"edges", true}},
                "The places: vertices are neighbours if an edge joins them, and edges if they "
                "share a vertex");
    tool.choice("--average", request.averaging,
                {{"mean", Averaging::mean}, {"pooled", Averaging::pooled}},
                "Of a vertex: the mean over its edges, or their count over their length");
    tool.choice("--edge-kind", request.kind,
                {{"all", EdgeKind::all},
                 {"undirected", EdgeKind::undirected},
                 {"incoming", EdgeKind::incoming},
                 {"outgoing", EdgeKind::outgoing},
                 {"directed", EdgeKind::directed}},
                "Which edges count; see lnet-build --oneway");
    tool.text("--value", "COLUMN", request.value,
              "Use this column of the places instead of the intensity");
    tool.count("--order", request.order, 1, 100, "Neighbours are so many steps away");
    tool.flag("--cumulative", request.cumulative, "Neighbours are at most --order steps away");
    tool.choice("--style", request.style,
                {{"binary", WeightStyle::binary}, {"row", WeightStyle::row}},
                "Each neighbour weighs 1, or all together do");
    tool.count("--lags", request.lags, 1, 100, "Orders in the correlogram");
    tool.flag(
        "--moments", request.moments,
        "Add the mean and variance of each local I, under conditional and total randomisation");
    tool.heading("Second order");
    tool.count("--hops", request.hops, 1, 100,
               "Add the K function and covariance up to so many hops");
    tool.texts("--set", "KIND:WHICH", request.sets,
               "A set of edges, such as path:3,9 or incoming:5");
    tool.text("--by", "COLUMN", request.by,
              "A mark or period, such as month, that splits the events for --set");
    tool.monte_carlo_options(request.monte_carlo);
    tool.alpha_option(request.alpha);

    return tool.filter(argc, argv, request, lisna::analyse);
}
