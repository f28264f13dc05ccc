#pragma once

#include <optional>
#include <string>
#include <vector>

#include "positions/locate.hpp"

// The ways in which a file's positions could be read, and how well each fits the roads.
namespace lnet {

/// Positions as written, before a CRS is chosen for them.
struct Written {
    std::string columns;
    std::vector<Point> points;
    std::optional<gis::Crs> crs;  ///< as the layer states it
    bool named_degrees = false;
    std::string swap_cure;  ///< empty if the order is not known anyway
};

/// The layer's points, or every set of columns whose headings say that they hold positions.
[[nodiscard]] std::vector<Written> written_positions(const gis::Layer& layer,
                                                     const EventRequest& request,
                                                     NumberStyle style);

[[nodiscard]] Written swapped(Written written);
/// Not a blank, nor the 0,0 that stands for one.
[[nodiscard]] inline bool is_given(Point written) {
    return is_finite(written) && !(written == Point{});
}
[[nodiscard]] bool mostly_degrees(const std::vector<Point>& points);

/// All are estimated from a sample.
struct ReadingScore {
    double landed = 0.0;  ///< rows
    /// The sum over distinct places of the square root of their rows, so that a geocoder's
    /// default point counts for little, while busy junctions still count.
    double places = 0.0;
    double median_distance = infinity;
    /// It is small for a right reading even if many events are on roads that the file lacks.
    double lower_quartile = infinity;

    /// A far closer reading wins, unless it has under half the places. Otherwise more places win,
    /// then the closer, then the earlier.
    [[nodiscard]] bool beats(const ReadingScore& other, double limit) const;
};

/// Tries readings of some rows of one file against the roads.
struct ReadingTrial {
    const Table& cells;
    const std::vector<std::size_t>& rows;
    const EventRequest& request;
    const Target& target;

    /// The CRSs that the numbers may be in, likeliest first. An empty one is the roads' plane.
    [[nodiscard]] std::vector<std::optional<gis::Crs>> likely_systems(const Written& written) const;
    [[nodiscard]] Reading project(const Written& written, const std::optional<gis::Crs>& crs) const;
    [[nodiscard]] ReadingScore score(const Reading& reading) const;
    /// Whether the places are nearer to the roads than other points around them are, beyond chance,
    /// and no shift of them all fits better. It takes seven places at the least, and metres.
    [[nodiscard]] bool fits_certainly(const Reading& reading) const;
    /// Of the rows that are in or near the roads' bounding box, sorted.
    [[nodiscard]] std::vector<Point> points_in_reach(const Reading& reading) const;
    /// The score of the likely system that lands most.
    [[nodiscard]] ReadingScore best_score(const Written& written) const;
};

}  // namespace lnet
