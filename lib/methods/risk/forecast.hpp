#pragma once

#include "methods/risk/intervals.hpp"
#include "methods/risk/record_features.hpp"

// Where the next accidents will be. A regression on the road's features and on its neighbours'
// records gives each unit a lognormal prior, which its own record updates (Hauer 1997).
namespace lnet::risk {

struct Accident {
    std::uint32_t cell = 0;
    double time = missing;  ///< from 0 to 1 over the period
};

[[nodiscard]] std::vector<double> count_by_unit(const Units& units,
                                                std::span<const Accident> accidents);

/// The variance of a future count, beyond Poisson variance and the posterior variance of its rate.
struct Volatility {
    double bunching = 0.0;  ///< times its mean: accidents come in bunches, as in a storm
    double change = 0.0;    ///< times the square of its mean: rates change
};

/// For a further period as long as that of the accidents, and as many accidents in all.
struct Forecast {
    std::array<RateModel::Kind, Units::kinds>
        roads;                  ///< the regression on features, of all accidents
    RateModel typical;          ///< of units like each one, among such neighbours
    std::vector<double> mean;   ///< by unit
    std::vector<double> shape;  ///< by unit: of a gamma distribution that fits that mean
    std::vector<float> share;   ///< by cell: of its unit's mean
    double drift = 0.0;         ///< a record's weight falls by exp(-drift) over the period

    Volatility volatility;

    [[nodiscard]] double of_cell(const Units& units, std::uint32_t cell) const {
        return mean[units.unit_of(cell)] * share[cell];
    }
    /// Of different cells, with those of a unit next to each other.
    [[nodiscard]] Prediction of_cells(const Units& units,
                                      std::span<const std::uint32_t> cells) const;
};

/// The prior for all accidents: a regression on the features, and then one on the neighbours'
/// counts.
struct PriorRates {
    /// Counts and exposure are by unit. The units and features must outlive it.
    PriorRates(const Units& of, const Features& with, std::vector<double> counted,
               std::vector<double> exposed, Neighbourhood within);
    /// For units that were watched throughout, with every scale of neighbours.
    PriorRates(const Units& of, const Features& with, std::span<const Accident> accidents);

    /// The prior for some of the accidents, with the unit's other accidents as evidence.
    [[nodiscard]] RateModel of_focus(std::span<const double> in_focus) const;

    const Units& units;
    const Features& features;
    std::vector<double> counts, exposure;
    Neighbourhood reach;
    RateModel roads, typical;
};

/// What the road's features alone lead one to expect.
[[nodiscard]] RateModel fit_roads(const Units& units, const Features& features,
                                  std::span<const double> counts);

/// By cell, its share of its unit's forecast. Accidents heap on addresses and mileposts, so within
/// a piece they are taken as Dirichlet-multinomial, with the concentration that fits best.
[[nodiscard]] std::vector<float> cell_shares(const Units& units,
                                             std::span<const Accident> accidents);

/// For some or all of the prior's accidents. It leaves `share` empty.
[[nodiscard]] Forecast forecast_units(const PriorRates& prior, std::span<const Accident> focus);

/// For the accidents that matter, with the others as evidence.
[[nodiscard]] Forecast forecast_focus(const Units& units, const Features& features,
                                      std::span<const Accident> focus,
                                      std::span<const Accident> others);

[[nodiscard]] inline Forecast forecast(const Units& units, const Features& features,
                                       std::span<const Accident> accidents) {
    return forecast_focus(units, features, accidents, {});
}

}  // namespace lnet::risk
