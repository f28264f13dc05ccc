#pragma once

#include <string>
#include <vector>

#include "assemble/event_file.hpp"

// One heading for each column, whatever each file calls it.
namespace lnet {

/// The headings, with those that --alias names replaced. Throws UsageError for a malformed alias.
[[nodiscard]] Row with_aliases(Row headings, const std::vector<std::string>& aliases);

/// Applies --alias. Then headings that match_name takes for one get the spelling that most files
/// have.
void unify_headings(std::vector<EventFile>& files, const EventRequest& request, const Warn& warn);

/// Of those that some files lack, other than the columns of times and positions.
void warn_of_lacking_columns(const std::vector<EventFile>& files, const Warn& warn);

}  // namespace lnet
