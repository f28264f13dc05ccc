#pragma once

#include "analyses/clutter/clutter.hpp"
#include "columns/timeline.hpp"
#include "methods/clutter/space_time.hpp"
#include "nulls/null_model.hpp"

namespace lnet::clutter {

/// What --duration adds: the windows of time, and the dates and words of the zones.
class Timing {
public:
    /// Throws DataError unless every event has a time, and a window is at most half the period.
    Timing(const Document& document, const Options& request, const NullModel& null,
           const Warn& warn);

    [[nodiscard]] const TimeWindows& windows() const { return windows_; }
    /// Adds the columns from and until.
    void add_dates(const FeatureZones& zones, Table& table) const;
    void summarise(const ClutterOptions& options, Record& summary) const;
    [[nodiscard]] Report describe(const ClutterOptions& options, const Clutter& clutter,
                                  const FeatureZones& zones) const;

private:
    const Document& document_;
    EventTimeline timeline_;
    TimeWindows windows_;
};

}  // namespace lnet::clutter
