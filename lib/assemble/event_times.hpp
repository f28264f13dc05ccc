#pragma once

#include <string>

#include "assemble/event_file.hpp"

namespace lnet {

/// Reads the columns of --time, or those that are named like a time.
void add_times(EventFile& file, const EventRequest& request, const Warn& warn);

/// Marks the rows that fail --where as filtered.
void apply_filter(EventFile& file, const std::string& condition, const Warn& warn);

}  // namespace lnet
