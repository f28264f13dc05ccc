#include "base/text.hpp"
#include "cli/tool.hpp"
#include "nulls/models.hpp"
#include "sim.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    sim::Options options;

    cli::Tool tool{"sim",
                   "Replace the events of a document by simulated ones, or make up a network.",
                   "lnet-sim grid --side 20 | lnet-sim thomas --n 500 --radius 40 | lnet-kfunc"};
    tool.argument(
        "MODEL", "NAME", options.model,
        "Events: " + join(model_names(), ", ") + ", exciting. Networks: grid, tree, city");
    tool.input_arguments();
    const auto setting = [&](const std::string& key, const std::string& value_name,
                             const std::string& help) {
        tool.custom(
            "--" + key, value_name,
            [&options, key](const std::string& value) { options.parameters.set(key, value); },
            help);
    };
    tool.heading("Events");
    setting("n", "N", "Number of events, or their mean (default: as many as there are)");
    setting("intensity", "FORMULA",
            "Events per unit length: a number, a column, or a formula in x, y and columns");
    setting("radius", "LENGTH", "Of a cluster, or of the space that an event keeps clear");
    setting("size", "NUMBER", "Mean number of events in a cluster (default 5)");
    setting("parents", "NUMBER", "Mean number of clusters, in place of --n");
    setting("variance", "NUMBER", "Of a Cox model's field, or of its logarithm (default 1)");
    setting("share", "NUMBER", "For exciting: the mean number of events that each sets off");
    setting("delay", "TIME", "For exciting: their mean delay, as in 20min or 3d");
    setting("days", "N", "For exciting: the length of the period (default 365)");
    setting("rush", "SHARE",
            "For exciting: of primary events, those put in rush hours (default 0)");
    setting("feature", "FORMULA", "For clutter: the intensity of the feature");
    setting("box", "X0,Y0,X1,Y1", "For clutter: keep the feature to the edges in this box");
    setting("angle", "DEGREES", "The favoured direction, anticlockwise from east");
    setting("width", "NUMBER",
            "How many degrees from it still count (default 1; for immigration, 18)");
    setting("r-min", "LENGTH", "For immigration: neighbours this near are ignored (default 0)");
    setting("gamma", "NUMBER",
            "The factor by which each unwelcome neighbour lowers an event's chance; for markov it "
            "may raise it");
    tool.heading("Networks");
    setting("side", "N", "Vertices along a side of the grid (default 10)");
    setting("edges", "N", "Edges of the tree or city (default 1000)");
    setting("spacing", "LENGTH", "Usual length of an edge (default 100; in a city, 60)");
    setting("on-junctions", "SHARE",
            "Of the events, moved to a junction of their edge (default 0)");
    tool.heading("Options");
    tool.seed_option(options.seed);
    tool.alias_option();
    tool.output_options();

    return tool.run(argc, argv, [&] {
        if (!sim::is_network_model(options.model))
            return tool.deliver(sim::simulate_events(tool.read_input(), options, tool));
        if (tool.given("INPUT"))
            throw UsageError("the model {} makes a network, and takes no input", options.model);
        tool.protect({});
        tool.deliver(sim::simulate_network(options, tool));
    });
}
