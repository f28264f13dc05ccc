#include "cli/tool.hpp"
#include "methods/orient/circle.hpp"
#include "orient.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    orient::Options request;

    cli::Tool tool{
        "orient",
        "Find whether neighbouring events line up in some direction, beyond that of the streets.",
        "lnet-build roads.shp crashes.csv | lnet-orient --compare-nulls"};
    tool.choice("--method", request.method,
                {{"neighbour", orient::Method::neighbour}, {"pairs", orient::Method::pairs}},
                "The angle to one neighbour, or to all within a range");
    tool.count("--k", request.k, 1, 1000, "Which neighbour");
    tool.number("--bandwidth", request.bandwidth, {least_angular_bandwidth, 90.0},
                "In degrees: the kernel's standard deviation (default: Silverman's rule), or for "
                "pairs the window's half-width (default 10)");
    tool.length("--r-min", request.pairs.r_min, "Pairs farther apart than this",
                cli::Zero::allowed);
    tool.length("--r-max", request.r_max, "And no farther than this (default: about five blocks)");
    tool.choice("--pair-weight", request.pairs.weight,
                {{"ang", PairWeight::ang}, {"published", PairWeight::published}},
                "The weight of a pair: Ang's, which allows for branching, or the paper's, which "
                "depends on where angle zero lies");
    tool.mark_options(request.marks.mark, request.marks.from, request.marks.to,
                      "Compare two types");
    tool.flag("--cross", request.cross, "Take angles from the first type to the second instead");
    tool.monte_carlo_options(request.monte_carlo);
    tool.flag(
        "--compare-nulls", request.compare_nulls,
        "Also test against Matern clusters as tight as the events, and against inhibited events");
    tool.flag("--fit", request.fit,
              "Also fit a direction and a strength to the pairs from --r-min to --r-max apart, and "
              "a model that --null oriented draws from");
    tool.word("--model", request.fitting.model, "directional|immigration",
              "The model to fit (default: directional if the events cluster)");
    tool.number("--width", request.fitting.width, {1.0, 60.0},
                "In that model, the degrees to either side of the direction that count as on it");
    tool.envelope_options(request.envelope);

    tool.check([&] {
        const bool by_pairs = request.method == orient::Method::pairs;
        for (const char* flag : {"--r-min", "--r-max"}) {
            if (!by_pairs && !request.fit && tool.given(flag))
                throw UsageError("{} needs --method pairs or --fit", flag);
        }
        if (!by_pairs && tool.given("--pair-weight"))
            throw UsageError("--pair-weight needs --method pairs");
        for (const char* flag : {"--model", "--width"}) {
            if (!request.fit && tool.given(flag)) throw UsageError("{} needs --fit", flag);
        }
        if (by_pairs && tool.given("--k")) throw UsageError("--k needs --method neighbour");
    });
    return tool.filter(argc, argv, request, orient::analyse);
}
