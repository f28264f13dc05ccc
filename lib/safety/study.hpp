#pragma once

#include "context/context.hpp"
#include "methods/risk/forecast.hpp"
#include "safety/recording.hpp"
#include "safety/series_effect.hpp"
#include "safety/spf.hpp"
#include "safety/stored_fits.hpp"
#include "safety/suspects.hpp"
#include "safety/traffic_change.hpp"

namespace lnet::safety {

/// A value that the first thread to ask for it makes.
template <typename Value>
class Lazy {
public:
    const Value& get(const auto& make) const {
        const std::lock_guard guard(lock_);
        return value_ ? *value_ : value_.emplace(make());
    }
    [[nodiscard]] bool is_made() const {
        const std::lock_guard guard(lock_);
        return value_.has_value();
    }

private:
    mutable std::mutex lock_;
    mutable std::optional<Value> value_;
};

/// A document as the tools that forecast see it: units of road with their features, and the
/// accidents of a period in their cells. What is costly is made when first asked for, unless the
/// document holds it. Threads may share a study.
class Study {
public:
    /// Only the period's events are used. The units are cut by those before `units_before`, if it
    /// is given, and traffic is that of the time before it. The document must outlive the study.
    Study(const Document& document, const Options& options, Period period, const Warn& warn,
          std::optional<int> units_before = {});
    Study(const Study&) = delete;
    Study& operator=(const Study&) = delete;

    [[nodiscard]] const Document& document() const { return document_; }
    [[nodiscard]] const Options& options() const { return options_; }
    [[nodiscard]] const Period& period() const { return period_; }
    [[nodiscard]] const StreetNames& names() const { return names_; }
    [[nodiscard]] const Units& units() const { return units_; }
    [[nodiscard]] const Recording& recording() const { return recording_; }
    [[nodiscard]] const Traffic& traffic() const { return traffic_; }
    /// These two are only for traffic that is by year. The powers are for events(), and are stored.
    [[nodiscard]] const TrafficChange& traffic_change() const;
    [[nodiscard]] const TrafficPowers& traffic_powers() const;
    /// The daily series among --covariates, and if there are any, their effect on events().
    [[nodiscard]] const std::vector<std::string>& series() const { return series_; }
    [[nodiscard]] const SeriesEffect& series_effect() const;
    /// What each unit's forecast is multiplied by, for its traffic in the next period as long.
    [[nodiscard]] std::vector<double> to_traffic_ahead() const;
    /// The same, and for the usual run of the series too.
    [[nodiscard]] std::vector<double> to_conditions_ahead() const;
    /// The day from which accidents were geocoded in a newer way, if forecasts follow that way.
    [[nodiscard]] std::optional<int> newer_geocoding() const { return newer_geocoding_; }
    /// Of the units' links. It is stored.
    [[nodiscard]] Betweenness routes() const;
    [[nodiscard]] const risk::Features& features() const;
    [[nodiscard]] const risk::Plane& plane() const { return features().neighbours->plane; }
    /// Of the user's own safety performance functions, for events().
    [[nodiscard]] const risk::SuppliedRates& supplied() const { return spf_.rates; }
    /// The regressions for all of the period's events.
    [[nodiscard]] const risk::PriorRates& prior() const;
    /// For events(), each unit's mean and overdispersion from its features alone, or from a
    /// supplied function. It is stored.
    [[nodiscard]] risk::RateModel like_roads() const;
    /// In a run of one region, does its share of the work and returns true: the rest is
    /// lnet-merge's.
    [[nodiscard]] bool ends_with_region() const;

    /// The places that may be false. Their events are not among the period's.
    [[nodiscard]] const std::vector<Suspect>& suspects() const { return suspects_; }

    /// These two are for any event of the document.
    [[nodiscard]] std::uint32_t cell_of(std::uint32_t event) const { return cells_[event]; }
    [[nodiscard]] bool is_in_focus(std::uint32_t event) const { return in_focus_[event]; }
    /// The period's events that are in focus; with no focus, all of them.
    [[nodiscard]] const std::vector<std::uint32_t>& events() const { return events_; }
    /// Some of the period's events, for a forecast.
    [[nodiscard]] std::vector<risk::Accident> accidents(
        std::span<const std::uint32_t> events) const;

    /// Of events(). Throws DataError if there are none.
    [[nodiscard]] risk::Forecast forecast() const;
    /// By unit, for some of the period's events, with its others as evidence. It is stored by name.
    [[nodiscard]] std::vector<double> forecast_of(const std::string& name,
                                                  std::span<const std::uint32_t> chosen) const;
    /// The same for several sets of events at once, by risk::forecast_kind. They are not stored.
    [[nodiscard]] std::vector<risk::Forecast> forecasts_of(
        std::span<const std::vector<std::uint32_t>> sets, double drift) const;

    /// Another fit to events(), as StoredFits::get gives it. `more` is what else it is made from.
    [[nodiscard]] auto stored(const std::string& name, const auto& more, const auto& make,
                              const auto& fields) const {
        return fits_.get(
            name, period_.words(),
            of_forecast(events_).with(supplied().mean).with(supplied().overdispersion).with(more),
            make, fields);
    }

    /// A column of events: for those of events() their cell's value, and for others null.
    [[nodiscard]] Column by_event(std::span<const double> of_cell) const;

    /// Such as "358 events where mode = 'bike', from 2010-01-01 to 2011-12-31".
    [[nodiscard]] std::string events_in_words() const;
    /// Sets events, focus, from, until, junction_radius and window, and spf if there is one.
    void summarise(Record& summary) const;
    /// Adds the fits, for the next tool. Call it last.
    void store_fits(Result& result) const;

private:
    void allow_for_recording(const Warn& warn);
    [[nodiscard]] std::vector<std::uint32_t> geocoded_as_now(
        std::span<const std::uint32_t> events) const;
    [[nodiscard]] std::pair<double, double> span_of_events() const;
    [[nodiscard]] std::vector<risk::Accident> timed_by_traffic(
        std::span<const std::uint32_t> events) const;
    [[nodiscard]] Fingerprint of_roads() const;
    [[nodiscard]] Fingerprint of_period() const;
    [[nodiscard]] Fingerprint of_forecast(std::span<const std::uint32_t> chosen) const;
    [[nodiscard]] risk::RateModel fit_roads_to_focus() const;
    [[nodiscard]] risk::Forecast fit(std::span<const std::uint32_t> chosen) const;
    [[nodiscard]] risk::Forecast fitted_forecast() const;
    void apply_supplied(risk::Forecast& forecast) const;
    [[nodiscard]] std::vector<std::uint32_t> fitted_part(
        std::span<const std::uint32_t> chosen) const;
    [[nodiscard]] std::vector<double> scales_of_parts() const;
    void set_suspects_apart(const Warn& warn);

    const Document& document_;
    Options options_;  // with the radius and the window filled in
    Period period_;
    StreetNames names_;
    std::vector<bool> breaks_;
    Strokes strokes_;
    Units units_;
    std::vector<Suspect> suspects_;
    Traffic traffic_;
    std::vector<std::string> series_;
    std::vector<risk::Attribute> attributes_;
    std::vector<std::uint32_t> cells_, events_;
    std::vector<bool> in_focus_;
    Recording recording_;
    std::optional<int> newer_geocoding_;
    AppliedSpf spf_;
    mutable StoredFits fits_;
    Lazy<Fingerprint> of_roads_, of_period_;
    Lazy<risk::Features> features_;
    Lazy<risk::PriorRates> prior_;
    Lazy<TrafficChange> traffic_change_;
    Lazy<TrafficPowers> traffic_powers_;
    Lazy<SeriesEffect> series_effect_;
};

}  // namespace lnet::safety
