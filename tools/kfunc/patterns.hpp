#pragma once

#include <optional>

#include "event_intensity.hpp"
#include "kfunc.hpp"
#include "methods/kfunc/relatives.hpp"
#include "nulls/dated_null.hpp"

namespace lnet::kfunc {

/// Events with all that a statistic may ask of them. What was not asked for is empty.
struct MarkedPattern {
    std::vector<Location> events;
    std::vector<std::uint8_t> roles;
    std::vector<double> intensity, times;
    TimeAxis axis;
    std::vector<Days> days;
    const DatedPaths* paths = nullptr;  ///< if distances depend on those days
    /// Whether the intensity is of all types together, and so must be shared among them.
    bool intensity_is_pooled = false;

    [[nodiscard]] double share(Role role) const;
    [[nodiscard]] PairedEvents paired() const;
};

/// The observed pattern, and those of the null.
class PatternSource {
public:
    PatternSource(Context& context, const Document& document, const Options& request,
                  const DatedEvents* dated);

    [[nodiscard]] const MarkedPattern& observed() const { return observed_; }
    [[nodiscard]] const NullModel& null() const { return null_; }
    [[nodiscard]] bool estimates_anew() const { return intensity_ && intensity_->estimates_anew(); }
    [[nodiscard]] MarkedPattern draw(Rng& rng) const;
    /// The places of a few patterns of the null together; the same for every seed.
    [[nodiscard]] std::vector<Location> sample_places() const;

private:
    /// Gives it places, types and times.
    void draw_plain(MarkedPattern& drawn, Rng& rng) const;
    void draw_on_open_roads(MarkedPattern& drawn, Rng& rng) const;

    const DatedEvents* dated_;
    bool is_of_rates_ = false;
    MarkedPattern observed_;
    NullModel null_;
    std::optional<EventIntensity> intensity_;
};

}  // namespace lnet::kfunc
