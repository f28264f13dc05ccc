#pragma once

#include <optional>

#include "analyses/kfunc/estimator.hpp"
#include "analyses/kfunc/kfunc.hpp"
#include "nulls/null_model.hpp"

namespace lnet::kfunc {

/// Events with all that a statistic may ask of them. What was not asked for is empty.
struct MarkedPattern {
    std::vector<Location> events;
    std::vector<std::uint8_t> roles;
    std::vector<double> intensity, times;
    /// Whether the intensity is of all types together, and so must be shared among them.
    bool intensity_is_pooled = false;

    [[nodiscard]] double share(Role role) const;
    [[nodiscard]] PairedEvents paired() const;
};

/// The observed pattern, and those of the null.
class Patterns {
public:
    Patterns(Context& context, const Document& document, const Options& request);

    [[nodiscard]] const MarkedPattern& observed() const { return observed_; }
    [[nodiscard]] const NullModel& null() const { return null_; }
    [[nodiscard]] bool estimates_anew() const { return estimator_ != nullptr; }
    [[nodiscard]] MarkedPattern draw(Rng& rng) const;

private:
    void read_intensity(Context& context, const Document& document, const std::string& column);

    MarkedPattern observed_;
    NullModel null_;
    std::string surface_name_;
    std::optional<Surface> surface_;  // what a simulated pattern's statistic allows for
    IntensityEstimator estimator_;    // in its place, if it came from the events
};

}  // namespace lnet::kfunc
