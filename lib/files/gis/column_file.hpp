#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "gis/layer.hpp"

// A table as JSON arrays, in which Python and R pass data frames; see lnet(5).
namespace lnet::gis {

inline constexpr std::string_view column_file_start = R"({"lnet_table":1,)";

/// With no geometry wanted, that of the first row is read. Throws DataError.
[[nodiscard]] Layer read_column_file(const std::string& text, std::optional<Geometry> wanted);

}  // namespace lnet::gis
