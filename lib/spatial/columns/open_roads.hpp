#pragma once

#include <optional>
#include <span>
#include <vector>

#include "columns/marks.hpp"
#include "columns/times.hpp"
#include "network/surface.hpp"
#include "paths/changing_roads.hpp"

// Roads that open and close, by the columns that lnet-build gives the edges.
namespace lnet {

inline constexpr const char* opened_column = "build_opened";
inline constexpr const char* closed_column = "build_closed";
/// The share of the events' period.
inline constexpr const char* open_column = "build_open";
/// Stands for a share of zero where a logarithm or a ratio is taken.
inline constexpr double hardly_open = 1e-6;

[[nodiscard]] bool has_road_dates(const Document& document);

/// The days from the first to the last.
[[nodiscard]] std::vector<int> days_between(int first, int last);

/// An edge is open from the first day of its opening to the last of its closing. If it closes
/// before it opens, it is shut only between the two.
class OpenRoads {
public:
    /// The document must have dates. Throws DataError for a cell that is not one.
    explicit OpenRoads(const Document& document);

    /// On any day that the time covers. A vertex is open while any of its arms is.
    [[nodiscard]] bool is_open(Location place, Moment time) const;
    [[nodiscard]] bool is_open(EdgeId edge, Moment time) const;
    [[nodiscard]] bool reopens(EdgeId edge) const { return days_[edge].reopens(); }
    [[nodiscard]] const std::vector<OpenDays>& days() const { return days_; }
    /// For each edge, the share of some days, in order, on which it is open.
    [[nodiscard]] std::vector<double> shares(std::span<const int> days) const;

private:
    const Network* network_;
    std::vector<OpenDays> days_;
};

/// The share of the events' period for which each road was open; nothing if roads have no dates.
/// Events with no times, such as simulated ones, keep the period of the build. Throws DataError if
/// an event lies on a road that was never open.
[[nodiscard]] std::optional<Surface> open_shares(const Document& document, const Warn& warn);

/// The same on the edges of some places, or nothing. If a mark's types are periods, each place gets
/// the share of its own period. No share is less than hardly_open.
[[nodiscard]] std::vector<double> open_shares_at(const Document& document,
                                                 std::span<const Location> places,
                                                 std::span<const std::size_t> of_places,
                                                 const std::string& mark,
                                                 const std::optional<Categories>& types);

/// Throws DataError, naming the event.
[[noreturn]] void refuse_closed_road(std::size_t event);

/// For a null model that takes every road to be always open.
void warn_of_road_dates(const Document& document, const Warn& warn);
inline constexpr const char* undated_null_warning =
    "some roads were not always open, and the null does not allow for that; --null "
    "intensity:build_open does, and so does an intensity from lnet-fit";

/// For what is measured on one network for all dates. `measures` is plural, such as "angles".
void warn_of_all_roads(const Document& document, const std::string& measures, const Warn& warn);

}  // namespace lnet
