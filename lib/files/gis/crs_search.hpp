#pragma once

#include <functional>
#include <span>

#include "gis/crs.hpp"

namespace lnet::gis {

/// A place in longitude and latitude, and the numbers that a file gives for about that place.
struct ControlPoint {
    Point degrees, written;
};

/// Offers the projected CRSs of the EPSG register that are meant for the first control point and
/// that put any of them within `tolerance` units of its numbers, the most local first, until
/// `is_enough` returns true. Of one grid on several modern datums, only the first is offered.
void search_local_systems(std::span<const ControlPoint> controls, double tolerance,
                          const std::function<bool(const Crs&)>& is_enough);

/// The same for the longitudes and latitudes of the region's old datums, such as ED50 and NAD27.
void search_old_datums(Point degrees, const std::function<bool(const Crs&)>& is_enough);

}  // namespace lnet::gis
