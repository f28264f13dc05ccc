#pragma once

#include <string>
#include <string_view>

namespace lnet::gis {

/// GeoJSON or ESRI JSON as GDAL can read it without loss. Two kinds of integer become strings:
/// those too long for it to keep, and features' ids, which it would renumber.
/// Throws DataError if the text is nested past the limit, is cut off, or is one page of a reply.
[[nodiscard]] std::string staged_json(std::string text);

/// Throws DataError if the head of a WFS reply says that it is one page of several.
void refuse_wfs_page(std::string_view start);

}  // namespace lnet::gis
