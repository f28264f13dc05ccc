#include "spacing.hpp"

#include "cli/tool.hpp"

int main(int argc, char** argv) {
    lnet::spacing::Options options;
    lnet::cli::Tool tool{
        "spacing", "Compare the distance between neighbouring events with that of random ones.",
        "lnet-spacing roads.shp crashes.csv --null junction"};
    tool.monte_carlo_options(options.monte_carlo);
    return tool.filter(argc, argv, options, lnet::spacing::analyse);
}
