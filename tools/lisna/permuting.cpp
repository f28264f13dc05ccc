#include <numeric>
#include <utility>

#include "montecarlo/adjust.hpp"
#include "significance.hpp"

namespace lnet::lisna {
namespace {

/// Distinct places in random order.
std::vector<std::uint32_t> draw_places(std::size_t count, std::size_t places, Rng& rng) {
    std::vector<std::uint32_t> drawn;
    if (3 * count > places) {
        drawn.resize(places);
        std::iota(drawn.begin(), drawn.end(), 0U);
        rng.shuffle(drawn);
        drawn.resize(count);
        return drawn;
    }
    // Branchless append: whether a place is new is unpredictable.
    std::vector<std::uint8_t> taken(places, 0);
    drawn.resize(count + 1);
    for (std::size_t size = 0; size < count;) {
        for (const std::uint32_t place : rng.two_below(static_cast<std::uint32_t>(places))) {
            drawn[size] = place;
            size += static_cast<std::size_t>(std::exchange(taken[place], 1) == 0);
        }
    }
    drawn.resize(count);
    return drawn;
}

}  // namespace

Significance test_by_permuting(Context& context, const Options& request, const PlaceValues& field,
                               const LocalAssociation& local) {
    const Weights& weights = field.weights[request.order - 1];
    const std::size_t size = field.values.size();
    std::size_t most = 0;
    for (std::size_t place = 0; place < size; ++place)
        most = std::max(most, weights.links[place].size());
    // Most intensities are zero, and only the others need a new place.
    const double base = median(field.values);
    std::vector<double> excesses;
    for (const double value : field.values) {
        if (value != base) excesses.push_back(value - base);
    }

    const Replicates simulated = context.simulate(request.monte_carlo, 3 + most + 1, [&](Rng& rng) {
        thread_local SparseValues values;
        values.reset(size, base);
        const std::vector<std::uint32_t> places = draw_places(excesses.size(), size, rng);
        for (std::size_t at = 0; at < places.size(); ++at) values.add(places[at], excesses[at]);
        values.list_places();
        const Association result = association(weights, values);
        std::vector<double> row{result.moran, result.geary, result.getis};
        for (const std::uint32_t place : draw_places(most + 1, size, rng)) row.push_back(place);
        return row;
    });

    Significance result;
    result.simulated.resize(field.weights.size());
    result.simulated[request.order - 1] = associations_at(simulated, 0);
    std::vector<std::span<const double>> draws;
    for (std::size_t row = 0; row < simulated.count(); ++row)
        draws.push_back(simulated[row].subspan(3));
    result.p_value = draws.empty() ? std::vector(size, missing)
                                   : permutation_p_values(weights, field.values, draws);
    result.p_adjusted = benjamini_hochberg(result.p_value);
    result.strength = field.values;
    const double mean = PowerSums(field.values).mean;
    for (std::size_t place = 0; place < size; ++place) {
        result.is_high.push_back(field.values[place] > mean);
        result.neighbours_are_high.push_back(local.lag[place] > mean);
    }
    return result;
}

}  // namespace lnet::lisna
