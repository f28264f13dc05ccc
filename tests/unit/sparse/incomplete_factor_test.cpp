#include "sparse/incomplete_factor.hpp"

#include "support/checks.hpp"
#include "support/networks.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

std::vector<Coupling> grid_couplings(std::size_t side, double value) {
    const Network grid = make_grid(side, 1.0);
    std::vector<Coupling> couplings;
    for (const Edge& edge : grid.edges()) couplings.push_back({edge.from, edge.to, value});
    const std::vector<std::uint32_t> rank = minimum_degree_ranks(side * side, couplings);
    for (Coupling& entry : couplings) entry = {rank[entry.first], rank[entry.second], value};
    return couplings;
}

}  // namespace

TEST_CASE("a fading factor solves its system, and keeps the mass, however strong the couplings") {
    for (const double strength : {1e-3, 0.3, 1e3}) {
        CAPTURE(strength);
        const std::vector<Coupling> couplings = grid_couplings(60, -strength);
        Rng rng(5, Purpose::design);
        std::vector<double> masses, solution, load;
        for (std::size_t node = 0; node < 3600; ++node) {
            masses.push_back(0.1 + rng.uniform());
            solution.push_back(rng.uniform());
            load.push_back(masses.back() * solution.back());
        }
        for (const Coupling& entry : couplings) {
            const double flow = entry.value * (solution[entry.second] - solution[entry.first]);
            load[entry.first] += flow;
            load[entry.second] -= flow;
        }
        IncompleteFactor(masses, couplings).solve(load);
        CHECK(gap(load, solution) < 1e-11);
    }
    std::vector<double> heat(3600, 0.0);
    heat[7] = 3600.0;
    IncompleteFactor(std::vector(3600, 1.0), grid_couplings(60, -1e20)).solve(heat);
    CHECK(gap(heat, std::vector(3600, 1.0)) < 1e-12);
}

TEST_CASE("a fading factor's entries grow only as the nodes do") {
    const auto per_node = [](std::size_t side) {
        const IncompleteFactor factor(std::vector(side * side, 1.0), grid_couplings(side, -0.05));
        return as_double(factor.entries()) / as_double(side * side);
    };
    CHECK(per_node(240) < 1.15 * per_node(80));
}
