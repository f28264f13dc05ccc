#include "gis/raster.hpp"

#include <gdal_priv.h>
#include <gdal_rat.h>

#include <array>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet::gis {
namespace {

GDALDatasetUniquePtr open_raster(const Source& source) {
    return GDALDatasetUniquePtr(
        GDALDataset::Open(source.path.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY));
}

GDALRasterBand& band_of(GDALDataset& raster, const std::string& band) {
    const double number = band.empty() ? 1.0 : parse_number(band).value_or(0.0);
    if (number < 1.0 || number > raster.GetRasterCount() || number != std::floor(number)) {
        throw DataError("there is no band {}; the raster has {}", in_quotes(band),
                        raster.GetRasterCount());
    }
    return *raster.GetRasterBand(static_cast<int>(number));
}

std::string_view metadata(GDALMajorObject& owner, const char* key, const char* domain = "") {
    const char* const value = owner.GetMetadataItem(key, domain);
    return value != nullptr ? value : "";
}

bool holds_classes(GDALRasterBand& band) {
    // As ERDAS and ArcGIS mark a band, and as ArcGIS marks a whole raster.
    for (const char* const key : {"LAYER_TYPE", "RepresentationType"}) {
        if (const std::string_view type = metadata(band, key); !type.empty())
            return to_lower(type) == "thematic";
    }
    for (const char* const domain : {"", "Esri"}) {
        if (to_lower(metadata(*band.GetDataset(), "DataType", domain)) == "thematic") return true;
    }
    const GDALRasterAttributeTable* const table = band.GetDefaultRAT();
    return band.GetColorTable() != nullptr || band.GetCategoryNames() != nullptr ||
           (table != nullptr && table->GetTableType() == GRTT_THEMATIC);
}

/// GDAL's own mask heeds an alpha band only of bytes or 16 bits, and with no no-data value.
GDALRasterBand* alpha_of(GDALRasterBand& band) {
    for (GDALRasterBand* const other : band.GetDataset()->GetBands()) {
        if (other != &band && other->GetColorInterpretation() == GCI_AlphaBand) return other;
    }
    return nullptr;
}

double cell_value(GDALRasterBand& band, GDALRasterBand* alpha, double column, double row) {
    // The far borders belong to the last cells.
    if (!(column >= 0.0 && column <= band.GetXSize() && row >= 0.0 && row <= band.GetYSize()))
        return missing;
    const int x = std::min(static_cast<int>(column), band.GetXSize() - 1);
    const int y = std::min(static_cast<int>(row), band.GetYSize() - 1);
    const auto read = [&](GDALRasterBand& from) {
        double value = missing;
        return from.RasterIO(GF_Read, x, y, 1, 1, &value, 1, 1, GDT_Float64, 0, 0, nullptr) ==
                       CE_None
                   ? value
                   : missing;
    };
    if (band.GetMaskFlags() != GMF_ALL_VALID && read(*band.GetMaskBand()) == 0.0) return missing;
    if (alpha != nullptr && !(read(*alpha) > 0.0)) return missing;
    double value = read(band);
    // Before version 3.7, GDAL reads signed bytes as unsigned, and misses their no-data value.
    if (value > 127.0 && metadata(band, "PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE") {
        value -= 256.0;
        if (value == band.GetNoDataValue()) return missing;
    }
    return value * band.GetScale() + band.GetOffset();
}

}  // namespace

bool is_raster(const Source& source) {
    const ErrorTrap trap;
    if (source.kind != Source::Kind::dataset) return false;
    const GDALDatasetUniquePtr raster = open_raster(source);
    return raster && raster->GetRasterCount() > 0;
}

RasterValues sample_raster(const Source& source, const std::string& band_name,
                           std::vector<Point> points, const std::optional<Crs>& crs,
                           const std::optional<Crs>& assumed) {
    const ErrorTrap trap;
    const GDALDatasetUniquePtr raster = open_raster(source);
    std::array<double, 6> to_map{};
    std::array<double, 6> to_cell{};
    if (!raster || raster->GetGeoTransform(to_map.data()) != CE_None ||
        GDALInvGeoTransform(to_map.data(), to_cell.data()) == 0) {
        throw DataError("the raster does not say where on the map it lies");
    }
    GDALRasterBand& band = band_of(*raster, band_name);
    const std::optional<Crs> own = Crs::from_handle(GDALGetSpatialRef(raster.get()));
    if (const std::optional<Crs>& target = own ? own : assumed; crs && target)
        transform(*crs, *target, points);

    RasterValues sampled{{}, holds_classes(band), own.has_value(), {}};
    GDALRasterBand* const alpha = alpha_of(band);
    sampled.values.reserve(points.size());
    for (const Point point : points) {
        sampled.values.push_back(
            cell_value(band, alpha, to_cell[0] + to_cell[1] * point.x + to_cell[2] * point.y,
                       to_cell[3] + to_cell[4] * point.x + to_cell[5] * point.y));
        trap.check("the raster is cut off or damaged");
    }
    sampled.warnings = trap.warnings();
    if (own && crs)
        check_datum_shift(*own, *crs, points,
                          [&](const std::string& text) { sampled.warnings.push_back(text); });
    return sampled;
}

}  // namespace lnet::gis
