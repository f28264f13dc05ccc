#include "corridors.hpp"

#include "base/text.hpp"
#include "safety/flags.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    corridors::Options options;
    cli::Tool tool{"corridors",
                   "Find the stretches of street that will hold the most accidents, or harm.",
                   "lnet-build roads.shp crashes.csv | lnet-corridors --share 0.05 --report"};
    tool.custom(
        "--share", "SHARE",
        [&](const std::string& value) {
            options.share = parse_number(value).value_or(missing);
            if (!(options.share > 0.0 && options.share <= 1.0))
                throw UsageError("--share: {} is not above 0 and at most 1, such as 0.1",
                                 in_quotes(value));
        },
        "How much of the length they may take (default 0.1)");
    tool.length("--min-length", options.min_length, "Least length of a corridor (default 400 m)");
    tool.choice<std::string>("--rank", options.rank, {{"forecast", "forecast"}, {"harm", "harm"}},
                             "What they should hold the most of (default forecast)");
    cli::safety_flags(tool, options.study);
    cli::harm_flag(tool, options.study);
    cli::cost_flag(tool, options.study);
    return tool.filter(argc, argv, options, corridors::analyse);
}
