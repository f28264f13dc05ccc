#pragma once

#include "analyses/fit/fit.hpp"
#include "columns/lixel_table.hpp"
#include "methods/fit/cells.hpp"

namespace lnet::fit {

/// One formula's estimates.
struct Estimated {
    Basis basis = {};
    Fit fit = {};
    double degrees = missing;                 ///< of freedom, theta among them
    std::vector<double> means = {};           ///< the expected counts at the nodes
    double overdispersion = 0.0;              ///< k: a count of mean m has the variance m + k m^2
    double poisson_log_likelihood = missing;  ///< of the counts, if k were 0
};

/// A fit, and what is said of it.
struct Fitted : Estimated {
    Context& context;
    const Document& document;
    const Options& request;
    const ModelRows& rows;
    Findings& findings;
    std::optional<Cells> cells = {};  ///< if the events are counted
    std::vector<double> counts = {};  ///< in the cells
    double error_degrees = infinity;  ///< of Student's t
    bool has_tests = true;            ///< false if a covariate was made from the same events

    [[nodiscard]] bool is_negative_binomial() const { return request.model == "negbin"; }
    [[nodiscard]] bool is_likelihood() const {
        return request.model == "poisson" || is_negative_binomial();
    }
};

void add_coefficients(Fitted& fitted);

/// The fitted intensity and its interval, on lixels, events and junctions.
void add_maps(const Fitted& fitted, const LixelTable& lixels);

/// Each edge's count against its mean, and a warning if they differ by more than chance.
void add_residuals(Fitted& fitted);

}  // namespace lnet::fit
