#pragma once

#include <string>
#include <vector>

#include "assemble/event_file.hpp"

// Making one event of the rows of an accident.
namespace lnet {

/// Of each accident's newest version, keeps the first row that has a position. If --where left none
/// of its rows, or it was withdrawn, all its rows are filtered out. Fills in each file's
/// `merged_into` and, if any row is merged or --unique-by is given, the linked column build_rows.
void merge_repeats(std::vector<EventFile>& files, const EventRequest& request, const Warn& warn);

/// Whether the cells of any range differ. The ranges are of `rows`, which are rows of the column.
[[nodiscard]] bool differs_within(const Column& cells, const std::vector<std::size_t>& rows,
                                  const std::vector<DetailRows::Range>& ranges);

/// For each row kept, itself and the rows of its file that were merged into it. Only the columns in
/// which such rows differ are there, under the names that the events give them.
[[nodiscard]] DetailRows merged_details(const std::vector<EventFile>& files, const Table& events);

/// For --unique-by. Warns of merged rows whose day or place is not that of the row kept, and
/// returns their number. Throws DataError if a spreadsheet has rounded their ids.
std::size_t check_repeats(const std::vector<EventFile>& files, const EventRequest& request,
                          const Warn& warn);

}  // namespace lnet
