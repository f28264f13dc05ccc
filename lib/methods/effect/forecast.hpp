#pragma once

#include "methods/effect/sample.hpp"

namespace lnet::effect {

/// The accidents that a sample's treated sites would have had after, with no works.
struct Forecast {
    /// `record` is, for each member, the period that it may have been chosen on.
    Forecast(const Sample& sample, std::span<const Days> record);

    /// The variances of the totals leave out the error of the trend, which samples share.
    Expectation by_record, by_knowledge;
    double trend_error = 0.0;  ///< relative
    /// The most of `by_record` that may be bad luck picked by a search for the sites' ends.
    double search_bias = 0.0;
    std::vector<Expectation> sites;  ///< by record
    /// For each untreated row, how many sites with a record like the treated ones' it counts for.
    std::vector<double> like_weights;
};

}  // namespace lnet::effect
