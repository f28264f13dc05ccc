#pragma once

#include <memory>
#include <string>

#include "network/point.hpp"

struct PJconsts;

namespace lnet {

/// Throws DataError if a CRS names a grid or init file by its path, which PROJ would open.
void refuse_file_references(const std::string& crs);

/// Converts points between two CRSs, easting or longitude first. It uses PROJ alone, which loads
/// far faster than GDAL. Not for use by two threads at once.
class Reprojection {
public:
    /// Throws DataError if a CRS is unknown or there is no way between them.
    explicit Reprojection(const std::string& from, const std::string& to = "EPSG:4326");

    /// Uses the datum shift that suits this point for all points, so that the result is smooth.
    void fix_datum_shift(Point at);

    /// Not finite if the point has no image.
    [[nodiscard]] Point operator()(Point point) const;

private:
    std::unique_ptr<PJconsts, PJconsts* (*)(PJconsts*)> operation_;
};

}  // namespace lnet
