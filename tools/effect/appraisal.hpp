#pragma once

#include "design.hpp"

// What the works saved, in money, and what that is beside their price.
namespace lnet::effect {

/// Some of a study's places, as a study of their own.
struct Subset {
    std::vector<const Work*> works;
    std::vector<TreatedSite> sites;
    Evaluation found;

    /// Those at the given positions, of which there must be one.
    [[nodiscard]] Subset part(std::span<const std::size_t> members, const Design& design,
                              const Options& options) const;
};

/// A figure with its 95% interval.
struct Estimate {
    double value = missing, lower = missing, upper = missing;
};

struct Appraisal {
    Appraisal() = default;
    /// `accident_cost` is the mean cost of an accident.
    Appraisal(const Subset& places, const Design& design, const Options& options,
              double accident_cost);

    double cost = 0.0;  ///< a year, of the accidents after
    Estimate saving;    ///< a year

    /// The rest is of the places that have a price.
    std::size_t priced = 0;
    double price = missing;
    Estimate benefit_cost;    ///< the present value of their saving, over their price
    double repaid = missing;  ///< what they have saved within the data, over their price
};

/// Adds to the report and the summary.
void describe_appraisal(const Subset& places, const Design& design, const Options& options,
                        double accident_cost, Findings& findings);

}  // namespace lnet::effect
