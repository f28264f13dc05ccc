#pragma once

#include "lisna.hpp"
#include "methods/lisna/local.hpp"
#include "nulls/null_model.hpp"

namespace lnet::lisna {

/// The values under study, and their neighbours at each order from 1.
struct PlaceValues {
    Places places;
    std::vector<double> values;
    std::vector<Weights> weights;
};

struct Significance {
    /// Of each order, for each replicate; empty where the order was not simulated.
    std::vector<std::vector<Association>> simulated;
    // One of each per place.
    std::vector<double> p_value, p_adjusted;
    std::vector<bool> is_high, neighbours_are_high;
    std::vector<double> strength;  ///< decides between places of equal p-value
    bool tests_excess_only = false;
};

/// From three columns that start at a position.
[[nodiscard]] inline std::vector<Association> associations_at(const Replicates& simulated,
                                                              std::size_t position) {
    std::vector<Association> all;
    for (std::size_t row = 0; row < simulated.count(); ++row) {
        all.push_back(
            {simulated[row][position], simulated[row][position + 1], simulated[row][position + 2]});
    }
    return all;
}

/// Simulates new events, and recomputes everything. A place is tested by the count of events on its
/// own and its neighbours' edges.
[[nodiscard]] Significance test_by_scattering(Context& context, const Document& document,
                                              const Options& request, const PlaceValues& field,
                                              const NullModel& null);

/// Shuffles the values over the places.
[[nodiscard]] Significance test_by_permuting(Context& context, const Options& request,
                                             const PlaceValues& field,
                                             const LocalAssociation& local);

}  // namespace lnet::lisna
