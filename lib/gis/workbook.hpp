#pragma once

#include <optional>
#include <vector>

#include "gis/layer.hpp"
#include "ingest/archive.hpp"

// What spreadsheets need before and after GDAL's drivers.
namespace lnet::gis {

/// An xlsx file, from its parts, in which GDAL will know every date and time for what it is.
/// Throws DataError if its dates cannot be told from its text.
[[nodiscard]] Source staged_xlsx(const std::string& name, std::vector<Member> parts);

/// The cells of an OGRLayerH as text, under the header that passes the test, or else its fullest
/// row; nothing if the sheet is empty.
[[nodiscard]] std::optional<Layer> read_worksheet(void* handle, const Source& source,
                                                  const IsHeader& is_header);

}  // namespace lnet::gis
