#pragma once

#include "clutter.hpp"
#include "columns/timeline.hpp"
#include "methods/clutter/space_time.hpp"
#include "nulls/null_model.hpp"

namespace lnet::clutter {

/// What --duration adds: the windows of time, and the dates and words of the zones.
class SpaceTime {
public:
    /// Throws DataError unless every event has a time, and a window is at most half the period.
    SpaceTime(const Document& document, const Options& request, const NullModel& null,
              Context& context);

    [[nodiscard]] const TimeWindows& windows() const { return windows_; }
    /// The events to analyse. Rows with the same place and clock time count as one accident;
    /// otherwise each set of them would be a short-lived zone.
    [[nodiscard]] std::span<const Location> events() const { return events_; }
    [[nodiscard]] std::vector<Days> of_events(std::span<const Days> of_rows) const;
    /// Turns the results for those events into results for each row.
    void restore_rows(Clutter& clutter, FeatureZones& zones) const;
    /// Adds the columns from and until.
    void add_dates(const FeatureZones& zones, Table& table) const;
    void summarise(const ClutterOptions& options, Record& summary) const;
    [[nodiscard]] Report describe(const ClutterOptions& options, const Clutter& clutter,
                                  const FeatureZones& zones) const;

private:
    const Document& document_;
    EventTimeline timeline_;
    TimeWindows windows_;
    std::vector<Location> events_;
    std::vector<std::size_t> event_of_row_;
};

}  // namespace lnet::clutter
