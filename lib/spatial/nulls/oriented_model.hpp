#pragma once

#include "document/document.hpp"
#include "simulate/directional.hpp"

namespace lnet {

/// The model that lnet-orient --fit stores, and that is simulated as `oriented`.
struct OrientedModel {
    ClusterLevels levels;  ///< of the directional model; with none, it is the immigration model
    Bearing bearing;
    double gamma = 1.0;               ///< 1 for no direction
    double r_min = 0.0, r_max = 1.0;  ///< of the pairs that have the direction
    double on_junctions = 0.0;        ///< the chance that an event is moved to one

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
};

}  // namespace lnet
