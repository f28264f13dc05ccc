#include "cli/tool.hpp"
#include "density/analysis.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    DensityRequest request;

    cli::Tool tool{"density", "Estimate the number of events per unit length along a network.",
                   "lnet-build roads.shp crashes.csv | lnet-density --bandwidth 200 --csv"};
    tool.choice("--method", request.method, {{"heat", DensityMethod::heat}},
                "The estimator (default heat)");
    const auto read_bandwidth = [&](const std::string& value) {
        if (value == "scott") return;
        request.bandwidth = tool.read_length("--bandwidth", value, cli::Zero::refused);
    };
    tool.custom("--bandwidth", "LENGTH|scott", read_bandwidth,
                "Standard deviation of the kernel (default: Scott's rule)");
    tool.length("--lixel", request.lixel,
                "Longest piece of road in the output (default: about a fifth of the bandwidth)");
    tool.text("--weight", "COLUMN", request.weight, "Count each event as this column's value");

    return tool.filter(
        argc, argv, [&](Document& document) { return analyse_density(tool, document, request); });
}
