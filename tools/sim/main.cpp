#include "base/text.hpp"
#include "cli/tool.hpp"
#include "inputs/models.hpp"
#include "sim/simulation.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    std::string model;
    Parameters parameters;

    cli::Tool tool{"sim",
                   "Replace the events of a document by simulated ones, or make up a network.",
                   "lnet-sim grid --side 20 | lnet-sim thomas --n 500 --radius 40 | lnet-kfunc"};
    tool.argument("MODEL", model,
                  "Events: " + join(model_names(), ", ") + ". Networks: grid, tree, city");
    tool.input_arguments();
    const auto setting = [&](const std::string& key, const std::string& value_name,
                             const std::string& help) {
        tool.custom(
            "--" + key, value_name,
            [&parameters, key](const std::string& value) { parameters.set(key, value); }, help);
    };
    tool.heading("Events");
    setting("n", "N", "Number of events, or their mean (default: as many as there are)");
    setting("intensity", "FORMULA",
            "Events per unit length: a number, a column, or a formula in x, y and columns");
    setting("radius", "LENGTH", "Of a cluster, or of the space that an event keeps clear");
    setting("size", "NUMBER", "Mean number of events in a cluster (default 5)");
    setting("parents", "NUMBER", "Mean number of clusters, in place of --n");
    setting("variance", "NUMBER", "Of a Cox model's field, or of its logarithm (default 1)");
    setting("feature", "FORMULA", "For clutter: the intensity of the feature");
    setting("box", "X0,Y0,X1,Y1", "For clutter: keep the feature to the edges in this box");
    setting("angle", "DEGREES", "The favoured direction, anticlockwise from east");
    setting("width", "DEGREES", "How far from it still counts (default 1; for immigration, 18)");
    setting("r-min", "LENGTH", "For immigration: neighbours this near are ignored (default 0)");
    setting("gamma", "NUMBER",
            "The factor by which each unwelcome neighbour lowers an event's chance");
    tool.heading("Networks");
    setting("side", "N", "Vertices along a side of the grid (default 10)");
    setting("edges", "N", "Edges of the tree or city (default 1000)");
    setting("spacing", "LENGTH", "Usual length of an edge (default 100; in a city, 60)");
    tool.heading("Options");
    const std::uint64_t& seed = tool.seed_option();
    tool.alias_option();
    tool.output_options();

    return tool.run(argc, argv, [&] { simulate(tool, model, parameters, seed); });
}
