#pragma once

#include "base/timeline.hpp"
#include "columns/times.hpp"

namespace lnet {

/// The tick is a year, a month or a day if that is the precision of the coarsest time. Otherwise it
/// is the unit to which all clock times were rounded, if at least a quarter of an hour. Months and
/// years count as equally long. There must be some times, and no months or years among finer ones.
[[nodiscard]] Timeline as_timeline(std::span<const Moment> times);

struct EventTimeline : Timeline {
    std::vector<Moment> moments;
    /// The first event that has a bare date, if others have a time of day.
    std::optional<std::size_t> bare_date;
};

/// Of all the events. Throws DataError, saying that `user` needs them, if one has no time, or if
/// only some are known to the month or the year.
[[nodiscard]] EventTimeline read_timeline(const Document& document, const std::string& user,
                                          const Warn& warn);

/// How many events have both the place and the clock time of an earlier one. Exports often have a
/// row for each vehicle or casualty, and those would pass for clustering.
[[nodiscard]] std::size_t count_repeats(const Network& network, std::span<const Location> events,
                                        const Timeline& timeline);
void warn_of_repeats(const Document& document, const Timeline& timeline, const Warn& warn);

}  // namespace lnet
