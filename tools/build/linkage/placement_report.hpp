#pragma once

#include <string>
#include <vector>

#include "linkage/placement.hpp"

namespace lnet {

/// Counts what --milepost and --match did into the summary, and says it in the report. The rows
/// that were kept in spite of them go to --rejects; dropped rows are there already.
void report_placements(const std::vector<Placement>& placements,
                       const std::vector<EventFile>& files, const EventRequest& request,
                       Record& summary, std::vector<std::string>& report, const Warn& warn);

/// For each kept row: milepost, junction, street or nearest.
[[nodiscard]] Column placed_by(const std::vector<Placement>& placements,
                               const std::vector<EventFile>& files);

}  // namespace lnet
