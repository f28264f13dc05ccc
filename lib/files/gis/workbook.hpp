#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "gis/layer.hpp"

// What xls and ods files need before and after GDAL's drivers.
namespace lnet::gis {

/// The content.xml of an ods file without the comments and drawings that are anchored in its cells,
/// whose words GDAL would take for the cells' own.
[[nodiscard]] std::string staged_ods(std::string_view content);

/// The cells of an OGRLayerH as text; nothing if the sheet is empty.
[[nodiscard]] std::optional<Sheet> read_worksheet(void* handle, const IsHeader& is_header);

}  // namespace lnet::gis
