#pragma once

#include <span>
#include <vector>

#include "earlier_run.hpp"

namespace lnet::hotspots {

struct DatedEvent {
    int day = 0;
    std::uint32_t site = no_id;  ///< of today's list
};

/// Which of today's events are late reports: dated within the earlier run's period, but not in it.
/// An event that has only moved is none, and nor is a back-fill of the record.
[[nodiscard]] std::vector<bool> find_late_reports(std::span<const DatedEvent> events,
                                                  const EarlierRun& earlier, int earlier_last);

}  // namespace lnet::hotspots
