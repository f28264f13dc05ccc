#pragma once

#include <array>

#include "methods/fit/cells.hpp"
#include "methods/fit/stacks.hpp"
#include "regression/poisson.hpp"
#include "simulate/whittle_matern.hpp"

// The log-Gaussian Cox process with a Whittle-Matérn field, from counts on short cells. The field
// and the coefficients are integrated out by expectation propagation. It has the sparse algebra of
// Laplace's approximation, but matches each level's mean and variance rather than its mode.
namespace lnet {

struct NetworkCoxModel {
    const Cells& cells;  ///< their lixels are in order of edge and offset
    const Basis& basis;  ///< its nodes are the cells, and their weights the exposed lengths
    std::span<const double> counts;
    std::span<const double> baseline;  ///< the counts that the covariates alone expect
    StackUnits units = {};             ///< in which the counts are weighed
};

/// Given the field, a count's variance is its mean times 1 + an excess, one for roads and one for
/// junctions. That holds however roads are cut, and at the best excess the rates total the events.
struct NetworkCoxParameters {
    enum Name : std::uint8_t { radius, variance, site_excess, junction_excess };

    std::array<double, 4> logs{};
    /// Of the logs, as far as a search has learnt it: a square matrix, or empty.
    std::vector<double> information = {};
    std::vector<double> weights = {}, shifts = {};  ///< where its propagation ended, by cell

    [[nodiscard]] double operator[](Name name) const { return std::exp(logs[name]); }
    [[nodiscard]] WhittleMatern field() const { return {(*this)[radius], (*this)[variance]}; }
};

/// Where to start a search.
[[nodiscard]] NetworkCoxParameters usual_parameters(const NetworkCoxModel& model);

/// Maximises the marginal likelihood times a weak prior. Throws DataError if that does not
/// converge.
[[nodiscard]] NetworkCoxParameters best_parameters(const NetworkCoxModel& model,
                                                   const NetworkCoxParameters& start);

struct NetworkCoxPosterior {
    /// The intensity, averaged over a stretch or on a junction.
    struct Rate {
        double mean = 0.0;
        double log = 0.0, error = 0.0;  ///< the mean and standard deviation of its logarithm
        double field = 0.0;
        double baseline = 0.0;
    };

    Fit fit;  ///< the covariance allows for the parameters' errors; the likelihood is marginal
    std::array<double, 4> errors{};  ///< of the parameters' logs
    std::vector<double> means;       ///< the expected count in each cell
    std::vector<Rate> rates;         ///< on each mapped stretch, and then on the cells' junctions
    double mean_variance = 0.0;      ///< of the field before any event is seen, over the roads
};

[[nodiscard]] NetworkCoxPosterior network_cox_posterior(const NetworkCoxModel& model,
                                                        const NetworkCoxParameters& parameters,
                                                        std::span<const Stretch> mapped);

}  // namespace lnet
