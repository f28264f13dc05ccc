#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/error.hpp"
#include "network/polylines.hpp"

namespace lnet::gis {

/// A horizontal coordinate reference system. Points in one are always easting or longitude first.
class Crs {
public:
    /// From EPSG:27700, WKT, a PROJ string or a known name. Throws DataError.
    [[nodiscard]] static Crs parse(const std::string& text);
    [[nodiscard]] static Crs wgs84() { return Crs("EPSG:4326"); }
    /// From an OGRSpatialReferenceH; nothing if it is null or is not tied to the Earth.
    [[nodiscard]] static std::optional<Crs> from_handle(void* handle);

    /// AUTHORITY:CODE if it has one, else WKT on one line.
    [[nodiscard]] const std::string& definition() const { return definition_; }
    /// On one line.
    [[nodiscard]] std::string wkt() const;
    /// Short, for messages.
    [[nodiscard]] std::string label() const;
    [[nodiscard]] bool is_geographic() const;

    friend bool operator==(const Crs&, const Crs&) = default;

private:
    explicit Crs(std::string definition) : definition_(std::move(definition)) {}

    std::string definition_;
};

/// Whether a number is in the range of the codes that Esri gives to CRSs, above those of EPSG.
[[nodiscard]] bool is_esri_code(std::string_view digits);

/// Points that have no image become infinite. Throws DataError if no transformation exists.
void transform(const Crs& from, const Crs& to, std::span<Point> points);

/// Warns if, around these points in `from`, PROJ knows no shift between the two datums and so
/// applies none.
void check_datum_shift(const Crs& from, const Crs& to, std::span<const Point> points,
                       const Warn& warn);

/// The CRS, in metres, in which a network is kept.
struct WorkingCrs {
    Crs crs;
    bool is_true_to_scale;  ///< if not, lengths must come from ground_lengths
};

/// The source's own projection if that is within 0.09% of true scale at the points, and counts
/// east and north; otherwise a
/// stereographic one centred on them. Throws DataError if they are not on the Earth.
[[nodiscard]] WorkingCrs choose_working_crs(const Crs& source, std::span<const Point> points);

/// Geodesic lengths in metres (Karney 2013).
[[nodiscard]] std::vector<double> ground_lengths(const Crs& crs, const Polylines& lines);

}  // namespace lnet::gis
