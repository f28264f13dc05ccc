#pragma once

#include "context/context.hpp"
#include "methods/risk/forecast.hpp"
#include "safety/period.hpp"

namespace lnet::safety {

/// A document as the tools that forecast see it: units of road with their features, and the
/// accidents of a period in their cells.
class Study {
public:
    /// Only the period's events have a say in anything. The document must outlive the study.
    Study(const Document& document, const Options& options, Period period, const Warn& warn);
    Study(const Study&) = delete;
    Study& operator=(const Study&) = delete;

    [[nodiscard]] const Document& document() const { return document_; }
    [[nodiscard]] const Options& options() const { return options_; }
    [[nodiscard]] const Period& period() const { return period_; }
    [[nodiscard]] const StreetNames& names() const { return names_; }
    [[nodiscard]] const Units& units() const { return units_; }
    [[nodiscard]] const risk::Features& features() const { return features_; }

    /// These two are for any event of the document.
    [[nodiscard]] std::uint32_t cell_of(std::uint32_t event) const { return cells_[event]; }
    [[nodiscard]] bool is_in_focus(std::uint32_t event) const { return in_focus_[event]; }
    /// The period's events that are in focus; with no focus, all of them.
    [[nodiscard]] const std::vector<std::uint32_t>& events() const { return events_; }
    /// Some of the period's events, for a forecast.
    [[nodiscard]] std::vector<risk::Accident> accidents(
        std::span<const std::uint32_t> events) const;

    /// Of events(), which must not be empty.
    [[nodiscard]] risk::Forecast forecast() const { return forecast_of(events_); }
    /// Of some of the period's events, in order, with its others as evidence.
    [[nodiscard]] risk::Forecast forecast_of(std::span<const std::uint32_t> chosen) const;

    /// A column of events: for those of events() their cell's value, and for others null.
    [[nodiscard]] Column by_event(std::span<const double> of_cell) const;

    /// Such as "358 events where mode = 'bike', from 2010-01-01 to 2011-12-31".
    [[nodiscard]] std::string events_in_words() const;
    /// Sets events, focus, from, until, junction_radius and window.
    void summarise(Record& summary) const;

private:
    const Document& document_;
    Options options_;  // with the radius and the window filled in
    Period period_;
    StreetNames names_;
    Strokes strokes_;
    Units units_;
    risk::Features features_;
    std::vector<std::uint32_t> cells_, events_;
    std::vector<bool> in_focus_;
};

}  // namespace lnet::safety
