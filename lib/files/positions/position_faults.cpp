#include "positions/position_faults.hpp"

#include <algorithm>

#include "positions/local_systems.hpp"

namespace lnet {
namespace {

class FaultSearch {
public:
    FaultSearch(const ReadingTrial& trial, const ReadingScore& best) : trial_(trial), best_(best) {}

    void try_swap(const Written& written) const {
        if (written.swap_cure.empty() || !is_cured(trial_.best_score(swapped(written)))) return;
        throw DataError(
            "x and y look swapped in {}: the events land on the roads only the other way round; {}",
            written.columns, written.swap_cure);
    }

    void try_signs(const Written& written) const {
        const bool degrees = mostly_degrees(written.points);
        for (const Point sign : {Point{-1, 1}, Point{1, -1}, Point{-1, -1}}) {
            Written turned = written;
            for (Point& point : turned.points) point = {point.x * sign.x, point.y * sign.y};
            if (!is_cured(trial_.best_score(turned))) continue;
            throw DataError(
                "the events ({}) land on the roads only with the sign of {} changed; west and "
                "south "
                "need a minus sign{}",
                written.columns,
                sign.y > 0   ? (degrees ? "the longitude" : "x")
                : sign.x > 0 ? (degrees ? "the latitude" : "y")
                             : "both coordinates",
                degrees ? ", or a W or S after the number" : "");
        }
    }

    void try_usual_systems(const Written& written) const {
        const bool degrees = mostly_degrees(written.points);
        for (const gis::Crs& crs : {degrees ? gis::Crs::wgs84() : gis::Crs::parse("EPSG:3857"),
                                    *trial_.target.source_crs}) {
            if (crs.is_geographic() == degrees && is_cured(score_in(written, crs)))
                refuse_in(written, crs);
        }
    }

    void try_local_systems(const Written& written) const {
        if (mostly_degrees(written.points)) return;
        const std::optional<LocalSystem> found = find_local_system(trial_, written);
        if (found && !found->is_swapped) refuse_in(written, found->crs);
    }

private:
    /// On a plane near the origin a change lands a few by chance, so it must land most.
    [[nodiscard]] bool is_cured(const ReadingScore& own) const {
        return own.landed > 4.0 * best_.landed &&
               (best_.landed == 0.0 || own.landed >= 0.9 * as_double(trial_.rows.size()));
    }

    [[nodiscard]] ReadingScore score_in(const Written& written, const gis::Crs& crs) const {
        return trial_.score(trial_.project(written, crs));
    }

    [[noreturn]] void refuse_in(const Written& written, const gis::Crs& crs) const {
        throw DataError("the events ({}) miss the roads, but land on them if their CRS is {}{}{}",
                        written.columns, crs.label(),
                        crs.label() == "EPSG:3857" ? " (Web Mercator)" : "",
                        trial_.request.advice("; if it is, state it with --events-crs"));
    }

    const ReadingTrial& trial_;
    const ReadingScore& best_;
};

}  // namespace

void refuse_known_faults(const ReadingTrial& trial, const std::vector<Written>& choices,
                         const ReadingScore& best) {
    const FaultSearch search(trial, best);
    for (const Written& written : choices) search.try_swap(written);
    if (!trial.target.source_crs || best.landed > 0.2 * as_double(trial.rows.size())) return;
    for (const Written& written : choices) {
        search.try_signs(written);
        search.try_usual_systems(written);
    }
    if (best.landed > 0.0) return;
    for (const Written& written : choices) search.try_local_systems(written);
}

}  // namespace lnet
