#pragma once

#include <memory>
#include <string>

#include "document/document.hpp"
#include "regression/poisson.hpp"
#include "simulate/sampler.hpp"

namespace lnet {

/// A log-linear intensity fitted to the document's events. It matches them better than it would
/// match new events drawn from it, and a test must allow for that.
class FittedModel {
public:
    /// Null unless the column is the main one of such a fit, and its covariates are still there.
    /// The document must outlive it.
    [[nodiscard]] static std::shared_ptr<const FittedModel> of(const Document& document,
                                                               const std::string& column);

    FittedModel(const Document& document, const std::string& column, const std::string& formula);

    /// Draws events from the sampler, which must follow the fit, conditioned on nearly the observed
    /// sum of each term. The sums are sufficient statistics, so these events have the same fit, and
    /// its estimation error cancels in a test.
    [[nodiscard]] std::vector<Location> draw_alike(const Sampler& sampler, Rng& rng) const;

    /// The model fitted to other events: its intensity along the roads, up to a factor.
    [[nodiscard]] Surface refit(std::span<const Location> events) const;

private:
    [[nodiscard]] std::size_t row_of(Location place) const;

    const Document& document_;
    Surface roads_;
    Basis basis_;  // a row for each lixel, then for each vertex; orthonormal under the fit
};

}  // namespace lnet
