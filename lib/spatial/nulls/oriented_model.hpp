#pragma once

#include "document/document.hpp"
#include "simulate/directional.hpp"

namespace lnet {

inline constexpr double least_gamma = 0.01;

/// The strength that simulations of a model have, at values of gamma that fall from 1.
struct GammaLadder {
    std::vector<double> gammas{1.0}, strengths{0.0};

    /// By interpolation. Missing for a strength beyond the last.
    [[nodiscard]] double gamma_at(double strength) const;
};

/// The model that lnet-orient --fit stores, and that is simulated as `oriented`.
struct OrientedModel {
    ClusterLevels levels;  ///< of the directional model; with none, it is the immigration model
    Bearing bearing;
    double gamma = 1.0;               ///< 1 for no direction
    double r_min = 0.0, r_max = 1.0;  ///< of the pairs that have the direction
    double on_junctions = 0.0;        ///< the chance that an event is moved to one
    /// The fit's strength times the cosine and sine of twice its direction, even if that is
    /// undetermined, and their covariance: xx, xy and yy.
    std::vector<double> effect = {}, covariance = {};
    GammaLadder ladder = {};

    [[nodiscard]] const char* name() const {
        return levels.empty() ? "immigration" : "directional";
    }
    [[nodiscard]] Record record() const;
    /// The last that was fitted. Throws UsageError if the document has none.
    [[nodiscard]] static OrientedModel stored_in(const Document& document);

    /// Exactly `count` events. The document must outlive the process.
    [[nodiscard]] Process process(const Document& document, std::size_t count) const;
    /// As many places as the document's events have, which hold as many events each.
    [[nodiscard]] Process stacked_process(const Document& document) const;
    /// The same, but each pattern has a direction and a gamma drawn from the fit's error. The
    /// events' angles are very sensitive to those, so a test that fixed them would reject too
    /// often.
    [[nodiscard]] Process null_process(const Document& document) const;
};

}  // namespace lnet
