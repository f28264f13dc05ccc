#include "cli/tool.hpp"
#include "kfunc/analysis.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    KRequest request;

    cli::Tool tool{"kfunc", "Find the distances at which events cluster along a network.",
                   "lnet-build roads.shp crashes.csv | lnet-kfunc --r-max 500 --sim 999"};
    tool.length("--r-max", request.r_max, "Largest distance (default: about five blocks)");
    tool.count("--steps", request.options.steps, 1, 100'000,
               "Number of steps from 0 to --r-max (default 100)");
    tool.choice("--correction", request.options.correction,
                {{"ang", Correction::ang}, {"none", Correction::none}},
                "Correction for the branching of the network (default ang)");
    tool.choice("--coincident", request.options.coincident,
                {{"count", Coincident::count}, {"ignore", Coincident::ignore}},
                "What to do with pairs of events on one spot (default count)");
    tool.text("--lambda", "COLUMN", request.lambda,
              "Allow for this intensity, a column of events, lixels or edges");
    tool.choice(
        "--normalise", request.options.normaliser,
        {{"intensity", Normaliser::intensity}, {"length", Normaliser::length}},
        "With --lambda, divide by the sum of 1/lambda (default) or by the network's length");
    const cli::MonteCarlo& monte_carlo = tool.monte_carlo_options();
    tool.envelope_options(request.envelope);

    return tool.filter(argc, argv, [&](const Document& document) {
        return analyse_k(tool, document, request, monte_carlo);
    });
}
