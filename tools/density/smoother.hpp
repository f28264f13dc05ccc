#pragma once

#include <optional>

#include "columns/lixel_table.hpp"
#include "density.hpp"
#include "methods/density/selection.hpp"
#include "network/sites.hpp"
#include "network/surface.hpp"

namespace lnet::density {

/// The estimator once its bandwidth and lixels are settled, ready for any weights on the events.
class Smoother {
public:
    /// Settles request.smoothing, and adds the curve of any selection to the result. `roles` tell
    /// the two types of a relative risk, and `extra` are further places at which values are wanted.
    Smoother(Context& context, const Document& document, Options& request,
             std::span<const double> weights, std::span<const std::uint8_t> roles,
             std::span<const Location> extra, Result& result);

    [[nodiscard]] Density smooth(std::span<const double> weights, bool leaves_out = false,
                                 const Progress& progress = {}) const;

    /// Whether the estimates from some parts of the events add up to that from all.
    [[nodiscard]] bool is_linear() const;
    /// On the lixels, from a part that holds a share of the events.
    [[nodiscard]] std::vector<double> smooth_part(std::span<const double> weights,
                                                  double share) const;
    /// The fused rate per unit of an exposure; missing where there is none.
    [[nodiscard]] Density fuse_rate(std::span<const double> weights, const Surface& exposure) const;

    [[nodiscard]] const Sites& sites() const { return sites_; }
    [[nodiscard]] const LixelTable& lixels() const { return *lixels_; }
    /// How the amount of smoothing was chosen.
    [[nodiscard]] const std::string& rule() const { return rule_; }

    /// Adds columns to the lixels, the events and any table of extra places.
    void add_values(const std::string& suffix, Density values, Result& result) const;
    /// From one value for each site.
    [[nodiscard]] std::vector<double> at_events(std::span<const double> by_site) const;

private:
    [[nodiscard]] std::vector<double> by_site(std::span<const double> weights) const;
    [[nodiscard]] DensityJob job(std::span<const double> site_weights) const;
    /// By region, if the request is.
    [[nodiscard]] Density estimate(const DensityJob& work, const Smoothing& smoothing) const;
    void select_bandwidth(Context& context, std::span<const double> weights,
                          std::span<const std::uint8_t> roles, Result& result);
    void keep_affordable(Context& context, std::span<const double> site_weights,
                         const Result& result);
    void cut(const Result& result);

    const Document& document_;
    Options& request_;
    Sites sites_;
    std::vector<Location> places_;
    std::optional<LixelTable> lixels_;
    std::optional<AdaptiveScales> scales_;
    std::string rule_;
};

}  // namespace lnet::density
