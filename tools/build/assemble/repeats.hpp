#pragma once

#include <string>
#include <vector>

#include "assemble/event_file.hpp"

// Rows that share the key of --unique-by are one accident.
namespace lnet {

/// Keeps the first row of each key in the last file that has it; if --where has filtered out
/// all of those, the earlier files' go too. Fills in each file's `merged_into`
/// and its linked column build_rows. Throws DataError for ids that a spreadsheet has rounded.
void merge_repeats(std::vector<EventFile>& files, const std::string& key);

/// Once the file's positions are read: where the row kept has none, and one merged into it has,
/// the two change places. Returns the rows now kept.
[[nodiscard]] std::vector<std::size_t> prefer_placed_rows(EventFile& file);

/// Whether the cells of any range differ. The ranges are of `rows`, which are rows of the column.
[[nodiscard]] bool differs_within(const Column& cells, const std::vector<std::size_t>& rows,
                                  const std::vector<DetailRows::Range>& ranges);

/// For each row kept, itself and the rows of its file that were merged into it. Only the columns in
/// which such rows differ are there, under the names that the events give them.
[[nodiscard]] DetailRows merged_details(const std::vector<EventFile>& files, const Table& events);

/// Warns of merged rows whose day or place is not that of the row kept, and returns their number.
/// Throws DataError if a spreadsheet has rounded their ids.
std::size_t check_repeats(const std::vector<EventFile>& files, const EventRequest& request,
                          const Warn& warn);

}  // namespace lnet
