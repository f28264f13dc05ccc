#pragma once

#include <vector>

#include "assemble/event_file.hpp"
#include "ingest/times.hpp"

namespace lnet {

[[nodiscard]] TimeStyle time_style(const EventRequest& request);

/// Reads the columns of --time, or those that are named like a time.
void add_times(EventFile& file, const EventRequest& request, const Warn& warn);

/// Makes stray dates null, and names them. They are judged among the rows of all the files.
void drop_stray_dates(std::vector<EventFile>& files, const Warn& warn);

/// Marks the rows that fail --where as filtered.
void apply_filter(EventFile& file, const EventRequest& request, const Warn& warn);

}  // namespace lnet
