#include "cli/tool.hpp"
#include "excite.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    excite::Options options;

    cli::Tool tool{"excite", "Find the events that an earlier one nearby has set off.",
                   "lnet-excite city.json --r-max 1km --t-max 3h --table secondary"};
    tool.length(
        "--r-max", options.r_max,
        "Farthest that a secondary event can be (default: about five blocks, or as the data need)");
    tool.duration("--t-max", options.t_max,
                  "Longest delay, as in 90min or 30d; at most a tenth of the period (default 6h, "
                  "or 14d with bare dates, or as the data "
                  "need)");
    tool.monte_carlo_options(options.monte_carlo);

    return tool.filter(argc, argv, options, excite::analyse);
}
