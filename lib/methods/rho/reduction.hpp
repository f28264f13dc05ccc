#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/numbers.hpp"
#include "network/shapes.hpp"

// Sufficient dimension reduction: the few combinations of covariates on which the intensity
// depends (Baddeley et al. 2021, section 7.1, after Guan and Wang 2010).
namespace lnet {

/// The last three are as published, for normal covariates. The first replaces the roads'
/// moments by those of the normal distribution that has the same log-linear fit, and weighs the
/// changes in mean and variance by their information. Its first index is then refined by
/// likelihood.
enum class Reduction : std::uint8_t { adjusted, dr, sir, save };

/// Covariates at places. The rows of the roads come first, and then those of the events.
struct CovariateSample {
    std::vector<std::string> names;
    std::vector<double> values;   ///< column after column
    std::vector<double> weights;  ///< a road's exposure, or the share of an event
    std::vector<Point> points;    ///< rows at one point are left out together
    std::size_t road_rows = 0;
};

/// A combination with mean 0 and variance 1 on the roads, whose mean at the events is not negative.
struct CovariateIndex {
    /// One for each covariate.
    struct Loading {
        double coefficient = 0.0;
        double loading = 0.0;  ///< per standard deviation of the covariate on the roads
        double lower = missing, upper = missing;  ///< its 95% interval
        double correlation = 0.0;
    };

    std::vector<Loading> loadings;
    std::vector<double> values;  ///< in each row
    double constant = 0.0, eigenvalue = 0.0;
    /// What it adds to the indices before it, in log-likelihood per event, in blocks of the map
    /// that were left out; and the test for no gain.
    double gain = missing, gain_lower = missing, gain_upper = missing, p_value = missing;
};

/// The first `count` indices, or as many as there are. Intervals and gains are missing unless
/// `validates`, and if the events are too few or in too few blocks. Throws DataError for a
/// covariate that is constant, or a combination of those before it.
[[nodiscard]] std::vector<CovariateIndex> find_indices(const CovariateSample& sample,
                                                       Reduction method, std::size_t count,
                                                       bool validates);

}  // namespace lnet
