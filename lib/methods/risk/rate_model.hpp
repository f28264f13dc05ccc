#pragma once

#include "methods/risk/features.hpp"
#include "regression/negative_binomial.hpp"

namespace lnet::risk {

struct Term {
    std::string name;
    Feature::Scale scale = Feature::Scale::plain;
    bool is_stated = false, is_of_neighbours = false;
    double estimate = 0.0, error = 0.0;  ///< per unit of the feature
    double spread = 0.0;                 ///< the feature's standard deviation
    bool is_traffic = false;
};

/// Of traffic, to which accidents are in proportion. It starts as the prior.
struct Power {
    double value = 1.0, error = 0.5;
};

/// A safety performance function (AASHTO 2010) for each kind of unit.
struct RateModel {
    struct Kind {
        double events = 0.0;
        Overdispersion overdispersion;
        std::vector<Term> terms;
        Power traffic;  ///< the sum of its terms, for a like change on every arm
    };

    std::array<Kind, Units::kinds> kinds;
    std::vector<double> mean;            ///< by unit
    std::vector<double> overdispersion;  ///< by unit
    /// By unit with an event: the variance of the mean's logarithm, from that of the coefficients.
    /// Empty unless it was asked for.
    std::vector<double> uncertainty;
};

inline constexpr double usual_empty_rows = 20'000.0;

struct RateData {
    const Units& units;
    std::span<const double> counts;
    std::span<const double> base;  ///< by unit: what the mean is in proportion to, a priori
    std::vector<const Features*> features;
    const std::vector<bool>* left_out =
        nullptr;  ///< units that are predicted, but excluded from the fit
    bool wants_uncertainty = false;
    double stated_ridge = 4.0;  ///< one over the prior variance of a stated coefficient
    /// The base is itself a fit to these features, so no coefficient is expected beyond it.
    bool is_departure = false;
    /// The sample of units with no event is this large, or as large as the rest.
    double least_empty_rows = usual_empty_rows;
};

/// Negative binomial regressions with normal priors. Where very many units have no event, a
/// systematic sample of them stands for all, so the work follows the events.
[[nodiscard]] RateModel fit_rates(const RateData& data);

}  // namespace lnet::risk
