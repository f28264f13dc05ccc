#pragma once

#include <optional>

#include "columns/dated_events.hpp"
#include "columns/intensity.hpp"
#include "estimator.hpp"
#include "kfunc.hpp"
#include "nulls/null_model.hpp"

namespace lnet::kfunc {

/// The intensity that --lambda names, at the observed events and at simulated ones.
class EventIntensity {
public:
    EventIntensity(const Document& document, const Options& request, const DatedEvents* dated,
                   const Warn& warn);

    [[nodiscard]] const std::vector<double>& observed() const { return observed_; }
    /// Whether it is of all types together, and so must be shared among them.
    [[nodiscard]] bool is_pooled() const { return surface_.has_value(); }
    /// The null of independent events with this intensity; uniform if the intensity is known only
    /// at the events. See lnet::usual_null.
    [[nodiscard]] std::string usual_null(bool literal, const Warn& warn) const;
    /// Whether a null of that name is in proportion to this intensity.
    [[nodiscard]] bool is_followed_by(const std::string& null) const;
    /// Whether it can be estimated from simulated events as it was from the observed.
    [[nodiscard]] bool is_repeatable() const { return estimator_ != nullptr; }

    /// Gets ready for simulations. Throws UsageError if their p-value would not hold.
    void prepare(const NullModel& null);
    [[nodiscard]] bool estimates_anew() const { return estimates_anew_; }
    [[nodiscard]] std::vector<double> at(std::span<const Location> events, Rng& rng) const;

private:
    void read_at_events(const Warn& warn);
    void read_own_types(const Categories& types);
    void adopt_intensity_of(const NullModel& null);

    const Document& document_;
    const Options& request_;
    IntensityOrigin origin_;
    std::string surface_name_, null_name_;
    std::vector<double> observed_;
    std::optional<Surface> surface_;  // along the roads, and scaled to the number of events
    IntensityEstimator estimator_;
    bool estimates_anew_ = false;
};

}  // namespace lnet::kfunc
