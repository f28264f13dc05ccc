#include "positions/local_systems.hpp"

#include <algorithm>
#include <numeric>

#include "gis/crs_search.hpp"

namespace lnet {
namespace {

/// A few thousand of the rows that have a position.
Written sample_of(const Written& written, const std::vector<std::size_t>& rows) {
    Written sample;
    for (std::size_t at = 0; at < rows.size(); at += 1 + rows.size() / 5000) {
        if (is_given(written.points[rows[at]])) sample.points.push_back(written.points[rows[at]]);
    }
    return sample;
}

}  // namespace

std::optional<LocalSystem> find_local_system(const ReadingTrial& trial, const Written& written) {
    const Target& target = trial.target;
    const Written sample = sample_of(written, trial.rows);
    if (sample.points.empty() || !target.crs) return std::nullopt;
    std::vector<std::size_t> rows(sample.points.size());
    std::iota(rows.begin(), rows.end(), 0U);
    const ReadingTrial on_sample{trial.cells, rows, trial.request, target};
    const bool in_degrees = mostly_degrees(sample.points);

    std::optional<LocalSystem> leader;
    ReadingScore lead;
    const auto try_order = [&](const gis::Crs& crs, bool is_swapped) {
        const Reading reading = on_sample.project(is_swapped ? swapped(sample) : sample, crs);
        const ReadingScore score = on_sample.score(reading);
        const bool is_certain = on_sample.fits_certainly(reading);
        // One grid on two datums may fit in both, but not as closely.
        const bool leads = leader && leader->is_certain
                               ? is_certain && score.median_distance < lead.median_distance - 1.0
                               : is_certain || (score.landed >= 0.5 * as_double(rows.size()) &&
                                                score.beats(lead, target.snapper.limit()));
        if (!leads) return;
        leader = {crs, is_swapped, is_certain};
        lead = score;
    };
    std::size_t tried = 0;
    const auto try_system = [&](const gis::Crs& crs) {
        try_order(crs, false);
        if (!in_degrees) try_order(crs, true);
        return ++tried == 40 || (leader && leader->is_certain && lead.median_distance <= close_fit);
    };

    Point centre = between(target.box.low, target.box.high, 0.5);
    gis::transform(*target.crs, gis::Crs::wgs84(), {&centre, 1});
    if (in_degrees) {
        gis::search_old_datums(centre, try_system);
        return leader;
    }
    // The file may cover more than the roads do, so any of its rows may be the one near them.
    std::vector<gis::ControlPoint> controls;
    for (std::size_t at = 0; at < rows.size(); at += 1 + rows.size() / 200) {
        const Point point = sample.points[at];
        controls.push_back({centre, point});
        controls.push_back({centre, {point.y, point.x}});
    }
    // Wide enough for feet, and for a shift of datum.
    gis::search_local_systems(controls, 3.0 * target.box.extent() + 2000.0, try_system);
    if (!leader || !leader->is_certain) try_order(gis::Crs::parse("EPSG:3857"), false);
    return leader;
}

}  // namespace lnet
