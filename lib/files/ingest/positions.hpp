#pragma once

#include <string>
#include <vector>

#include "base/table.hpp"
#include "ingest/cell_numbers.hpp"
#include "network/point.hpp"

namespace lnet {

/// Columns that, by their names, may hold positions.
struct PositionColumns {
    std::string x;
    std::string y;            ///< empty when `x` holds both numbers
    bool in_degrees = false;  ///< the names say longitude and latitude

    [[nodiscard]] std::string label() const { return y.empty() ? x : x + ", " + y; }
};

/// Pairs such as lon and lat, or LOC_X and LOC_Y; then single columns such as LOCATION.
[[nodiscard]] std::vector<PositionColumns> find_position_columns(
    const std::vector<std::string>& names);

/// Other columns whose values could be positions: neighbours with many different degrees or large
/// numbers, of which either may be x, and single columns of pairs.
[[nodiscard]] std::vector<PositionColumns> guess_position_columns(const Table& cells,
                                                                  NumberStyle style);

struct Positions {
    std::vector<Point> points;  ///< not finite where a row has none
    /// False for bare pairs in one column, which some write as (lat, lon) and some as [lon, lat].
    bool order_is_known = true;
};

/// Reads numbers in any style, degrees with a compass letter or with minutes and seconds, and in
/// one column: WKT, GeoJSON or a bare pair.
[[nodiscard]] Positions read_positions(const Table& cells, const PositionColumns& columns,
                                       NumberStyle style);

/// A way to write an angle as one number without its separators.
struct Packing {
    bool has_minutes = false;  ///< DDDMMSS, or else whole degrees
    int decimals = 0;          ///< further digits

    /// The angle in degrees; missing if the number cannot be one.
    [[nodiscard]] double operator()(double packed) const;
    [[nodiscard]] std::string label() const;
};

[[nodiscard]] std::vector<Packing> packings();

[[nodiscard]] inline bool could_be_degrees(Point point) {
    return point.x >= -180.0 && point.x <= 360.0 && std::abs(point.y) <= 90.0;
}

}  // namespace lnet
