#pragma once

#include <string>
#include <vector>

#include "base/detail_rows.hpp"
#include "document/document.hpp"

// The rows that were merged into events or attached to them. Each event holds the number of its
// first row, so the link survives any choice or reordering of events.
namespace lnet {

/// Stores the rows in the table `merged`, or with a name in `attached_NAME`, unless they have no
/// columns. There is a range for each event.
void store_event_details(Document& document, const DetailRows& details,
                         const std::string& name = {});

/// Those tables, and the values of the columns that hold lists. Throws DataError.
[[nodiscard]] std::vector<DetailRows> event_details(const Document& document);

/// Removes those tables that the events, which are to replace its own, do not refer to.
void drop_unused_details(Document& document, const Table& events);

}  // namespace lnet
