#pragma once

#include "analyses/fit/fit.hpp"
#include "columns/lixel_table.hpp"

namespace lnet::fit {

/// A fit, and what is said of it.
struct Fitted {
    Context& context;
    const Document& document;
    const Options& request;
    const ModelRows& rows;
    Findings& findings;
    Basis basis = {};
    Fit fit = {};
    double error_degrees = infinity;  ///< of Student's t
    bool has_tests = true;            ///< false if a covariate was made from the same events

    [[nodiscard]] bool is_likelihood() const { return request.model == "poisson"; }
};

void add_coefficients(Fitted& fitted);

/// The fitted intensity and its interval, on lixels, events and junctions.
void add_maps(const Fitted& fitted, const LixelTable& lixels);

/// Each edge's count against its mean, and a warning if they differ by more than chance.
/// `means` are the expected counts at the nodes.
void add_residuals(Fitted& fitted, std::span<const double> means);

}  // namespace lnet::fit
