#pragma once

#include <optional>

#include "inputs/null_model.hpp"
#include "kfunc/analysis.hpp"
#include "kfunc/estimator.hpp"

namespace lnet {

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
    Patterns(cli::Tool& tool, const Document& document, const KRequest& request,
             const cli::MonteCarlo& monte_carlo);

    [[nodiscard]] const MarkedPattern& observed() const { return observed_; }
    [[nodiscard]] const NullModel& null() const { return null_; }
    [[nodiscard]] bool estimates_anew() const { return estimator_ != nullptr; }
    [[nodiscard]] MarkedPattern draw(Rng& rng) const;

private:
    void read_intensity(cli::Tool& tool, const Document& document, const std::string& column);

    MarkedPattern observed_;
    NullModel null_;
    std::string surface_name_;
    std::optional<Surface> surface_;  // what a simulated pattern's statistic allows for
    IntensityEstimator estimator_;    // in its place, if it came from the events
};

}  // namespace lnet
