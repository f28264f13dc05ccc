// How often lnet-effect's interval holds the true ratio, by kind of site and way of choice.
//   effect-coverage [RUNS]     the runs for each cell of the table

#include <fmt/core.h>

#include <array>
#include <string>

#include "base/parallel.hpp"
#include "support/simulated_works.hpp"

namespace lnet::effect {
namespace {

void print_row(KindOfSite kind, ChosenBy choice, std::size_t runs) {
    constexpr std::array truths{1.0, 0.7, 0.4};
    std::vector<Ratio> found(truths.size() * runs);
    parallel_for(found.size(), [&](std::size_t seed) {
        const Scenario scenario = varied(kind, choice, truths.at(seed / runs), seed);
        found[seed] = SimulatedWorks(scenario, seed).study().ratio;
    });
    std::array<double, truths.size()> covered{};
    std::vector<double> errors, widths;
    for (std::size_t seed = 0; seed < found.size(); ++seed) {
        const double truth = truths.at(seed / runs);
        const Ratio& ratio = found[seed];
        if (ratio.lower <= truth && truth <= ratio.upper) ++covered.at(seed / runs);
        errors.push_back(ratio.value / truth);
        widths.push_back(ratio.upper / ratio.lower);
    }
    for (const double count : covered) fmt::print(" {:.2f} |", count / as_double(runs));
    fmt::print(" {:.2f} | {:.2f} |\n", median(errors), median(widths));
}

}  // namespace
}  // namespace lnet::effect

int main(int argc, char** argv) {
    using namespace lnet::effect;
    const std::size_t runs = argc > 1 ? std::stoul(argv[1]) : 160;
    fmt::print(
        "| Places | Chosen by | Held 1 | Held 0.7 | Held 0.4 | Estimate over truth | Upper over "
        "lower |\n|---|---|--:|--:|--:|--:|--:|\n");
    for (const auto& [places, kind] : {std::pair{"Junctions", simulated_junctions},
                                       {"Sections", simulated_sections},
                                       {"Areas", simulated_areas}}) {
        for (const auto& [way, choice] : {std::pair{"Count", ChosenBy::count},
                                          {"Count, loosely", ChosenBy::loose_count},
                                          {"True rate", ChosenBy::rate},
                                          {"True rate, loosely", ChosenBy::loose_rate},
                                          {"The sum of both", ChosenBy::sum},
                                          {"Half by each", ChosenBy::halves}}) {
            fmt::print("| {} | {} |", places, way);
            print_row(kind, choice, runs);
        }
    }
}
