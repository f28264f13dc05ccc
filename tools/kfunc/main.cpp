#include "base/timeline.hpp"
#include "cli/tool.hpp"
#include "kfunc.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    kfunc::Options request;
    KOptions& options = request.options;

    cli::Tool tool{"kfunc", "Find the distances at which events cluster along a network.",
                   "lnet-build roads.shp crashes.csv | lnet-kfunc --r-max 500 --sim 999"};
    tool.choice("--stat", request.stat, kfunc::k_statistics,
                "K; the pair correlation; K from one type to another, or to all; the mark "
                "connection function; or J");
    tool.length(
        "--r-max", request.r_max,
        "Largest distance (default: about five blocks, and at most a quarter of the extent)");
    tool.count("--steps", request.steps, 1, 100'000,
               "Number of steps from 0 to --r-max (default 100; with --t-max, 20)");
    tool.metric_option(request.metric, "How distance is measured");
    tool.choice("--correction", options.correction,
                {{"ang", Correction::ang}, {"none", Correction::none}},
                "Correction for the branching of the network");
    tool.flag("--exact-expected", request.expects_exactly,
              "With --correction none: find what to expect from every edge, not a sample");
    tool.choice("--coincident", options.coincident,
                {{"count", Coincident::count}, {"ignore", Coincident::ignore}},
                "What to do with pairs of events on one spot; spatstat ignores them");
    tool.text("--lambda", "COLUMN", request.lambda,
              "Allow for this intensity, a column of events, lixels or edges");
    tool.choice("--normalise", options.normaliser,
                {{"intensity", Normaliser::intensity}, {"length", Normaliser::length}},
                "With --lambda, divide by the sum of 1/lambda or by the network's length");
    tool.mark_options(request.marks.mark, request.marks.from, request.marks.to,
                      "Take pairs from one type to another");
    tool.length("--bandwidth", request.bandwidth,
                "For pcf and connect: the kernel's standard deviation (default: --r-max / 25)");
    tool.number("--lambda-min", request.lambda_min, {0.0, 1e100, cli::Zero::refused},
                "For j: a lower bound of the intensity (default: its least at an event)");
    tool.count("--grid", request.grid, 1, 10'000'000,
               "For j: about how many places F is taken at (default 2 n, from 256 to 200,000)");
    tool.custom(
        "--t-max", "TIME",
        [&](const std::string& value) {
            const double days =
                parse_number(value).value_or(missing);  // which may be under a minute
            request.t_max = days > 0.0 && days <= 1e6 ? days : parse_duration(value, "--t-max");
        },
        "Give the space-time K, up to so far apart: days, or as in 6h");
    tool.count("--t-steps", request.t_steps, 1, 1000, "Number of steps from 0 to --t-max");
    tool.needs("--t-steps", "--t-max");
    tool.number("--t-bandwidth", request.t_bandwidth, {0.0, 1e6, cli::Zero::refused},
                "Allow for trend and seasons, smoothed over so many days");
    tool.needs("--t-bandwidth", "--t-max");
    tool.flag("--local", request.local, "Add each event's own K at --r-max, and at any --t-max");
    tool.region_option(request.regions);
    tool.advise("a lower --r-max would shorten it, most of all with --metric path");
    tool.monte_carlo_options(request.monte_carlo);
    tool.envelope_options(request.envelope);

    return tool.filter(argc, argv, request, kfunc::analyse);
}
