#include "base/text.hpp"
#include "cli/tool.hpp"
#include "voronoi.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    voronoi::Options request;

    cli::Tool tool{"voronoi-csr",
                   "Test whether events are spread at random, by their counts in Voronoi tiles.",
                   "lnet-build roads.shp crashes.csv | lnet-voronoi-csr --tiles 15"};
    tool.count("--tiles", request.tiles, 2, 1'000'000,
               "Number of well-spread seeds (default: 2 n^0.4 for n events, but at most n / 10)");
    tool.text("--seeds", "FILE", request.seeds,
              "Places to grow the tiles from, chosen without looking at the events");
    tool.encoding_option();
    tool.exclusive("--tiles", "--seeds");
    tool.flag(
        "--sweep", request.sweep,
        "Also try 2, 4, 8... tiles, up to n / 2 or 4096, with one p-value for all; needs --sim");
    const auto read_quadrats = [&](const std::string& value) {
        const std::vector<std::string> sides = split(value, 'x');
        request.quadrat_columns = parse_count("--quadrats", sides.front(), 1, 1000);
        request.quadrat_rows = parse_count("--quadrats", sides.back(), 1, 1000);
    };
    tool.custom("--quadrats", "NxM", read_quadrats,
                "Also give the planar quadrat test, which misleads on a network");
    tool.monte_carlo_options(request.monte_carlo);
    tool.default_rule("--sim", "999 against a fit or with sparse tiles, or else 0");
    tool.check([&] { request.may_simulate = !tool.given("--sim"); });

    return tool.filter(argc, argv, request, voronoi::analyse);
}
