#include "cli/tool.hpp"
#include "rho.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    rho::Options request;
    cli::Tool tool{"rho",
                   "Estimate and test how the rate of events depends on a covariate, or on indices "
                   "of several.",
                   "lnet-build roads.shp crashes.csv | lnet-rho 'log(aadt)'"};
    tool.argument("COVARIATE", "FORMULA", request.covariate,
                  "x, y, a column of edges or lixels, a feature such as bend, or arithmetic on "
                  "them; or several, as in '~ a + b', to find the combinations that matter");
    tool.choice<RhoMethod>(
        "--method", request.method,
        {{"ratio", RhoMethod::ratio}, {"reweight", RhoMethod::reweight}},
        "Smoothed events over smoothed road length, or each event weighted by its value's rarity");
    tool.number(
        "--bandwidth", request.bandwidth, {0.0, 1e100, cli::Zero::refused},
        "The kernel's standard deviation, in the covariate's unit (default: Silverman's rule)");
    tool.count("--steps", request.steps, 1, 10'000, "Steps from the least value to the greatest");
    tool.optional_choice<Reduction>("--reduce", request.reduction, rho::reduction_names(),
                                    "How the indices of several covariates are found");
    tool.default_rule("--reduce", "adjusted");
    tool.count("--indices", request.indices, 1, 50, "How many indices to find, test and store");
    tool.default_rule("--indices", "3, or as many as there are");
    tool.monte_carlo_options(request.monte_carlo);
    tool.default_rule("--sim", "9,999 for under 20 events, or else 0");
    tool.check([&] { request.may_simulate = !tool.given("--sim"); });
    return tool.filter(argc, argv, request, rho::analyse);
}
