#pragma once

#include <memory>
#include <string>

#include "document/document.hpp"
#include "regression/poisson.hpp"
#include "simulate/sampler.hpp"

namespace lnet {

/// A log-linear intensity that was fitted to the document's events. It follows them more closely
/// than it would follow other events from it, and a test must allow for that.
class FittedModel {
public:
    /// Null unless the column is the main one of such a fit, and its covariates are still there.
    /// The document must outlive it.
    [[nodiscard]] static std::shared_ptr<const FittedModel> of(const Document& document,
                                                               const std::string& column);

    FittedModel(const Document& document, const std::string& column, const std::string& formula);

    /// Events from the sampler, which must follow the fit, with nearly the observed sum of each
    /// term. Those sums are sufficient, so the fit is these events' own too, and its error drops
    /// out of a test.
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
