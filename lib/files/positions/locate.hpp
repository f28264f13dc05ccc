#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gis/layer.hpp"
#include "positions/event_request.hpp"
#include "positions/snapping.hpp"

namespace lnet {

/// What positions are tried against.
struct Target {
    const Snapper& snapper;
    Box box;
    std::optional<gis::Crs> crs, source_crs;  ///< both empty for planar numbers
    bool stated_planar = false;               ///< by --crs none
};

/// An event farther than this past a dead end, in metres, was on a road that the file lacks.
inline constexpr double longest_overshoot = 20.0;

/// One way of reading where the rows of a file are.
struct Reading {
    std::string columns;  ///< for messages; "geometry" for a layer's points
    std::optional<gis::Crs> crs;
    bool in_degrees = false;
    std::vector<Point> written;
    std::vector<Point> points;  ///< in the working CRS
    std::size_t alternatives = 0;
    std::string remark{};  ///< to follow the columns and CRS in a report
};

/// Of the file's geometry, position columns and likely CRSs, the reading that fits `rows` best
/// to the roads. Throws DataError if there is none, or it has one of the usual faults.
[[nodiscard]] Reading locate(const gis::Layer& layer, const std::vector<std::size_t>& rows,
                             const EventRequest& request, NumberStyle style, const Target& target);

/// The likely reason why nothing of a reading lands on the roads, with its cure.
[[nodiscard]] std::string diagnose(const Reading& reading, const Target& target,
                                   const EventRequest& request);

}  // namespace lnet
