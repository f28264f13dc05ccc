#include "base/text.hpp"
#include "cli/tool.hpp"
#include "density.hpp"

namespace {

using namespace lnet;

void estimator_options(cli::Tool& tool, density::Options& request) {
    tool.choice("--method", request.smoothing.method, density_methods, "The estimator");
    const auto read_bandwidth = [&](const std::string& value) {
        request.cross_validates = value == "cv";
        request.follows_scott = value == "scott";
        if (value != "scott" && value != "cv")
            request.bandwidth = tool.read_length("--bandwidth", value, cli::Zero::refused);
    };
    tool.custom("--bandwidth", "LENGTH|scott|cv", read_bandwidth,
                "Standard deviation of the kernel (default: from the events' spacing)");
    const auto read_range = [&](const std::string& value) {
        const std::vector<std::string> ends = split(value, ',');
        request.cv_range = {tool.read_length("--cv-range", ends.front(), cli::Zero::refused),
                            tool.read_length("--cv-range", ends.back(), cli::Zero::refused)};
        const double ratio = request.cv_range->second / request.cv_range->first;
        if (ends.size() != 2 || ratio <= 1.0 || ratio > 1e4)
            throw UsageError(
                "--cv-range: give LEAST,MOST, the second up to 10,000 times the first");
    };
    tool.custom("--cv-range", "LEAST,MOST", read_range, "The bandwidths that cv may choose from");
    tool.flag("--adaptive", request.adaptive,
              "For heat, sum and convolution: narrower kernels where events are dense");
    tool.optional_choice("--kernel", request.kernel, kernel_shapes,
                         "Its shape (default: epanechnikov; for convolution, gaussian)");
    tool.optional_choice("--correction", request.correction, edge_corrections,
                         "For sum (default diggle) and convolution (default uniform)");
    tool.number("--tolerance", request.tolerance, {0.0, 0.1},
                "For split: end paths that weigh less (default 1e-12)");
    tool.number("--keep", request.keep, {0.0, 1.0, cli::Zero::refused},
                "For voronoi: the share of events in each resample (default 1)");
    tool.count("--repeats", request.repeats, 1, 1'000'000,
               "For voronoi: the number of resamples (default 100)");
    tool.number("--penalty", request.penalty, {1e-6, 1e50},
                "For fused: the cost of a jump, in events (default: by cross-validation)");
}

void result_options(cli::Tool& tool, density::Options& request) {
    tool.heading("What to estimate");
    tool.length("--lixel", request.lixel,
                "Longest piece of road in the output (default: about a fifth of the bandwidth, for "
                "up to some 400,000)");
    tool.text("--weight", "COLUMN", request.weight, "Count each event as this column's value");
    tool.flag("--leave-one-out", request.leaves_out,
              "Add the density at each event without that event, as lnet-kfunc --lambda needs");
    tool.text("--at", "FILE", request.at,
              "Add the values at these places, read like a file of events");
    tool.encoding_option();
    tool.mark_options(request.marks.mark, request.marks.from, request.marks.to,
                      "Add the relative risk of two types");
    tool.text("--smooth", "COLUMN", request.smooth, "Add the local mean of this column of events");
    tool.text("--exposure", "COLUMN", request.exposure,
              "Add the density per unit of this column of edges or lixels");
    tool.text("--by", "COLUMN", request.by,
              "Add a density for each year, month, hour or other period, or each mark");
    tool.number("--time-bandwidth", request.time_bandwidth, {0.0, 1e6},
                "Smooth over so many periods (default 1 for hours, else 0)");
}

std::string advice(const density::Options& request) {
    if (request.smoothing.method == DensityMethod::voronoi)
        return "fewer --repeats would shorten it";
    if (request.smoothing.method == DensityMethod::fused)
        return "giving --penalty would shorten it";
    if (request.cross_validates)
        return "a narrower --cv-range, or a length for --bandwidth, would shorten it";
    return "--method heat would shorten it";
}

}  // namespace

int main(int argc, char** argv) {
    density::Options request;

    cli::Tool tool{"density", "Estimate the number of events per unit length along a network.",
                   "lnet-build roads.shp crashes.csv | lnet-density --bandwidth 200 --csv"};
    estimator_options(tool, request);
    result_options(tool, request);
    tool.region_option(request.regions);
    tool.monte_carlo_options(request.monte_carlo);

    return tool.filter(argc, argv, [&](const Document& document) {
        tool.advise(advice(request));
        return density::analyse(document, request, tool);
    });
}
