#include "base/error.hpp"
#include "cli/tool.hpp"
#include "fit.hpp"
#include "safety/focus.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    fit::Options request;
    std::optional<double> mix;
    cli::Tool tool{"fit", "Fit a model of where events happen, from what is known along the roads.",
                   "lnet-build roads.shp crashes.csv | lnet-fit '~ log(aadt) + class'"};
    tool.argument("FORMULA", "FORMULA", request.formula,
                  "The logarithm of the intensity, as in R: '~ x + y + log(aadt) + class'");
    tool.text("--focus", "SQL", request.focus,
              "Fit only these accidents: a condition, or words such as severe or cyclist");
    tool.word("--model", request.model,
              "poisson|negbin|cox-thomas|cox-matern|lgcp|lgcp-network|strauss|hardcore|markov",
              "How events depend on each other. "
              "negbin is negative binomial regression of the counts on lixels");
    tool.length("--radius", request.radius,
                "For strauss, hardcore and markov: the reach of the interaction");
    tool.length("--r-max", request.r_max,
                "For Cox models: the longest distance to match (default: some five blocks)");
    tool.number("--exceed", request.exceedance, {0.01, 1000.0},
                "For lgcp-network: map the chance that the rate is over this many times what the "
                "terms alone expect (default 2)");
    tool.text("--against", "FORMULA", request.against,
              "Another model to compare with, by AIC and, if one extends the other, a "
              "likelihood-ratio test");
    tool.text("--mark", "COLUMN", request.rows.mark,
              "Types or replicates, each with its own rate: a column of events, or a period such "
              "as year");
    tool.flag("--separate", request.separate, "Give each type its own coefficients too");
    tool.flag(
        "--junction-mass", request.rows.junction_mass,
        "Give junctions a chance of their own, beside the roads (default: if events heap there)");
    tool.flag("--robust", request.robust,
              "Standard errors that allow for clustering (default: if the residuals show it)");
    tool.count(
        "--blocks", request.blocks, 9, 2500,
        "About how many blocks of the map those rest on; each should be much wider than a cluster");
    tool.choice<std::optional<double>>("--penalty", request.lasso_share,
                                       {{"lasso", 1.0}, {"ridge", 0.0}, {"elastic-net", 0.5}},
                                       "Shrink the coefficients");
    tool.number("--mix", mix, {0.0, 1.0}, "The lasso's share of the elastic net (default 0.5)");
    tool.choice<bool>("--choose", request.cross_validates, {{"bic", false}, {"cv", true}},
                      "How the size of the penalty is chosen: by BIC, or by fivefold "
                      "cross-validation of the events");
    tool.length("--lixel", request.lixel,
                "The longest piece of road on which the fit is mapped, and events are counted "
                "(default: the document's lixels, or a 5,000th of the network)");
    tool.flag("--local", request.is_local,
              "Map how the coefficients vary along the network, and test whether they do");
    tool.count("--local-events", request.window, 10, 100'000'000,
               "The events in each local fit, at most half of all (default: n^0.75, and at least "
               "30 for each coefficient)");
    tool.flag("--check", request.checks,
              "Check the fit: residual maps and plots, their tests, leverage and influence");
    tool.texts("--lurking", "COVARIATE", request.lurking, "Check the residuals against this too");
    tool.length("--bandwidth", request.bandwidth, "Of the residual maps (default: Scott's rule)");
    tool.texts("--predict", "NAME=VALUE", request.predictions,
               "What the fit expects if a covariate changes, as in 'aadt = 1.2 * aadt'");
    tool.count("--sim", request.simulations, 0, 100'000,
               "Simulations: for --check (default 199), --local (999), or a bootstrap of a Cox "
               "model or of --robust (0)");
    tool.exclusive("--penalty", "--robust");
    tool.exclusive("--penalty", "--against");
    tool.seed_option(request.seed);
    tool.check([&] {
        if (mix && request.lasso_share != 0.5)
            throw UsageError("--mix goes with --penalty elastic-net");
        if (tool.given("--choose") && !request.lasso_share)
            throw UsageError("--choose goes with --penalty");
        if (mix) request.lasso_share = mix;
    });
    return tool.filter(argc, argv, [&](const Document& document) {
        request.focus = safety::unambiguous_focus(document, request.focus);
        request.rows.in_focus = safety::events_in_focus(document, request.focus, tool.warner());
        return fit::analyse(document, request, tool);
    });
}
