#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gis/crs.hpp"
#include "gis/source.hpp"

namespace lnet::gis {

struct RasterValues {
    std::vector<double> values;  ///< missing outside the raster and where it has no data
    bool are_classes = false;    ///< the band says so, or has a palette or names for its values
    bool has_crs = false;
    std::vector<std::string> warnings;
};

[[nodiscard]] bool is_raster(const Source& source);

/// The value of the cell under each point, in band 1 or the one named by number. The points are
/// in `crs`; a raster that names no CRS is taken to be in `assumed`. Throws DataError.
[[nodiscard]] RasterValues sample_raster(const Source& source, const std::string& band,
                                         std::vector<Point> points, const std::optional<Crs>& crs,
                                         const std::optional<Crs>& assumed);

}  // namespace lnet::gis
