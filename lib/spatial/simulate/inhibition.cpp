#include "simulate/inhibition.hpp"

#include "base/error.hpp"
#include "paths/dynamic_pattern.hpp"

namespace lnet {

std::vector<Location> thin_matern_1(const Network& network, std::vector<Location> proposals,
                                    double radius) {
    DynamicPattern present(network, radius);
    for (const Location proposal : proposals) present.add(proposal);
    std::erase_if(proposals, [&](Location proposal) { return present.count_near(proposal) > 0; });
    return proposals;
}

std::vector<Location> thin_matern_2(const Network& network, const std::vector<Location>& proposals,
                                    double radius) {
    DynamicPattern present(network, radius);
    std::vector<Location> kept;
    for (const Location proposal : proposals) {
        if (present.count_near(proposal) == 0) kept.push_back(proposal);
        present.add(proposal);
    }
    return kept;
}

std::vector<Location> draw_inhibited(const Network& network, const Sampler& proposals,
                                     std::size_t count, double radius, Rng& rng) {
    DynamicPattern present(network, radius);
    std::vector<Location> kept;
    for (int failures = 0; kept.size() < count; ++failures) {
        if (failures == 10'000) {
            throw DataError(
                "there is room for only about {} of {} events that are {} apart; lower the number "
                "or the radius",
                kept.size(), count, radius);
        }
        const Location proposal = proposals.draw(rng);
        if (present.count_near(proposal) > 0) continue;
        kept.push_back(proposal);
        present.add(proposal);
        failures = 0;
    }
    return kept;
}

}  // namespace lnet
