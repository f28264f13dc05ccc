#include "montecarlo/adjust.hpp"
#include "significance.hpp"

namespace lnet::lisna {
namespace {

/// Each edge's expected count. For the models of lnet-sim it is only a reference value.
std::vector<double> expected_counts(const Document& document, const NullModel& null) {
    const Network& network = document.network();
    const double fixed = as_double(null.on_junctions);
    const double rate = (as_double(document.events().size()) - fixed) / network.total_length();
    std::vector<double> expected;
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
        const double length = network.edge(edge).length;
        expected.push_back(null.intensity ? null.intensity->integral({edge, 0.0, length})
                                          : rate * length);
    }
    const std::vector<VertexId> junctions = network.junctions();
    for (const VertexId junction : junctions) {
        share_among_edges(network, network.location_of(junction), [&](EdgeId edge, double share) {
            expected[edge] += share * fixed / as_double(junctions.size());
        });
    }
    return expected;
}

std::vector<double> sums_over(const Groups<EdgeId>& groups, std::span<const double> by_edge) {
    std::vector<double> sums(groups.size(), 0.0);
    for (std::size_t group = 0; group < groups.size(); ++group) {
        for (const EdgeId edge : groups[group]) sums[group] += by_edge[edge];
    }
    return sums;
}

/// Half the Poisson deviance of an excess.
double excess_score(double count, double expected) {
    return count > expected
               ? count * std::log(count / std::max(expected, 1e-300)) - (count - expected)
               : 0.0;
}

}  // namespace

Significance test_by_scattering(Context& context, const Document& document, const Options& request,
                                const PlaceValues& field, const NullModel& null) {
    const Network& network = document.network();
    const std::size_t size = field.values.size();
    const Links& links = field.weights[request.order - 1].links;
    const Groups<EdgeId> around =
        neighbourhood_edges(field.places.edges, links, network.edge_count());
    const std::vector<double> counts = edge_counts(network, document.events());
    const std::vector<double> means = expected_counts(document, null);
    const std::vector<double> observed = sums_over(around, counts);
    const std::vector<double> expected = sums_over(around, means);

    // Without an exact tail, each place is also counted in each replicate, for the largest score.
    const IntensityMap map(network, field.places, request.averaging);
    std::vector<double> as_many(null.is_independent() ? 0 : size, 0.0);
    const Replicates simulated = context.simulate(
        request.monte_carlo, 3 * field.weights.size() + 1, as_many,
        [&](Rng& rng, std::span<double> tally) {
            const std::vector<Location> events = null.draw(rng);
            thread_local SparseValues values;
            values.reset(size, 0.0);
            for (const Location event : events) {
                share_among_edges(network, event, [&](EdgeId edge, double share) {
                    for (const IntensityMap::Term& term : map[edge])
                        values.add(term.place, share * term.weight);
                });
            }
            values.list_places();
            std::vector<double> row;
            for (const Weights& weights : field.weights) {
                const Association result = association(weights, values);
                row.insert(row.end(), {result.moran, result.geary, result.getis});
            }
            double largest = 0.0;
            const std::vector<double> near = tally.empty()
                                                 ? std::vector<double>{}
                                                 : sums_over(around, edge_counts(network, events));
            for (std::size_t place = 0; place < tally.size(); ++place) {
                tally[place] += near[place] >= observed[place] - 1e-9 ? 1.0 : 0.0;
                largest = std::max(largest, excess_score(near[place], expected[place]));
            }
            row.push_back(largest);
            return row;
        });

    Significance result;
    for (std::size_t order = 0; order < field.weights.size(); ++order)
        result.simulated.push_back(associations_at(simulated, 3 * order));
    const double n = as_double(document.events().size());
    const std::vector<double> own = sums_over(field.places.edges, counts);
    const std::vector<double> own_expected = sums_over(field.places.edges, means);
    std::vector<double> scores;
    for (std::size_t place = 0; place < size; ++place) {
        double excess = 0.0;
        for (const std::uint32_t other : links[place]) excess += own[other] - own_expected[other];
        result.is_high.push_back(own[place] > own_expected[place]);
        result.neighbours_are_high.push_back(excess > 0.0);
        const bool testable =
            !links[place].empty() && (null.is_independent() || simulated.count() > 0);
        scores.push_back(testable ? excess_score(observed[place], expected[place]) : missing);
        if (null.is_independent())
            result.p_value.push_back(
                testable ? count_p_value(observed[place], n, expected[place] / std::max(1.0, n))
                         : missing);
    }
    if (null.is_independent()) {
        result.p_adjusted = benjamini_hochberg(result.p_value);
    } else {
        LocalTests tests =
            max_statistic_tests(scores, as_many, simulated.column(simulated.width() - 1));
        result.p_value = std::move(tests.p_value);
        result.p_adjusted = std::move(tests.p_adjusted);
    }
    result.strength = std::move(scores);
    result.tests_excess_only = !null.is_independent();
    return result;
}

}  // namespace lnet::lisna
