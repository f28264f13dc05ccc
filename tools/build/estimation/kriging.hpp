#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "network/point.hpp"

// Universal kriging of a value of roads. Each place is conditioned on a few samples near it, so the
// time is in proportion to the places.
namespace lnet::kriging {

struct Site {
    Point place;
    std::uint32_t street = 0;
    /// The first is 1. The others' coefficients have normal priors: see Parameters.
    std::vector<double> terms;
};

struct Sample {
    Site site;
    double value = 0.0;
};

struct Parameters {
    /// The residuals have a part that a street shares, a part that all roads share, and a nugget.
    /// The first two fade exponentially with distance.
    double street_share = 0.0, area_share = 0.0;
    double street_range = 1.0, area_range = 1.0;

    /// The priors are as wide as the residuals, but those of the last `doubtful` terms `width`
    /// times that.
    std::size_t doubtful = 0;
    double width = 1.0;

    /// Of two samples' residuals, even at one place.
    [[nodiscard]] double correlation(const Site& a, const Site& b) const;
};

struct Prediction {
    double mean = 0.0;
    double spread = 0.0;  ///< the standard deviation of a new value
};

class Model {
public:
    /// Two or more samples, best in a random order. Each is conditioned on those before it.
    Model(std::vector<Sample> samples, const Parameters& parameters);
    ~Model();

    [[nodiscard]] Prediction at(const Site& site) const;
    /// What the regression alone gives.
    [[nodiscard]] double trend(const Site& site) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// By restricted maximum likelihood. The ranges are from one to a few thousand times `block`.
[[nodiscard]] Parameters fit_parameters(std::vector<Sample> samples, double block,
                                        std::size_t doubtful);

}  // namespace lnet::kriging
