#include "risk.hpp"

#include "safety/flags.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    risk::Options options;
    cli::Tool tool{
        "risk", "Forecast the accidents on every junction and piece of street.",
        "lnet-build roads.shp crashes.csv | lnet-risk --class type --backtest 2023-01-01"};
    tool.custom(
        "--backtest", "DATE",
        [&](const std::string& value) {
            options.backtest = safety::parse_first_day("--backtest", value);
        },
        "Learn from before this day, and score the forecast on the rest");
    tool.length("--lixel", options.lixel, "Map the forecast on even pieces of at most this length");
    tool.region_option(options.study.regions, cli::Tool::RegionWork::first_sum);
    cli::safety_flags(tool, options.study);
    return tool.filter(argc, argv, options, risk::analyse);
}
