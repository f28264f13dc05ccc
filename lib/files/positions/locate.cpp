#include "positions/locate.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "gis/crs_search.hpp"
#include "ingest/positions.hpp"
#include "positions/link_flags.hpp"
#include "positions/local_systems.hpp"
#include "positions/position_faults.hpp"
#include "positions/readings.hpp"

namespace lnet {
namespace {

/// Two pairs of columns that are typically no farther apart than this describe the same places.
constexpr double same_place = 10.0;

struct ScoredReading {
    Reading reading;
    ReadingScore score;
};

bool is_usable(const Written& written) {
    return std::any_of(written.points.begin(), written.points.end(), is_finite);
}

/// A few accidents may share one junction; twenty rows all at one point are a placeholder.
bool repeats_one_point(const Written& written) {
    std::optional<Point> only;
    std::size_t count = 0;
    for (const Point point : written.points) {
        if (!is_given(point)) continue;
        if (only && !(point == *only)) return false;
        only = point;
        ++count;
    }
    return count >= 20;
}

void drop_useless(std::vector<Written>& choices, const ReadingTrial& trial) {
    if (std::any_of(choices.begin(), choices.end(), is_usable))
        std::erase_if(choices, [](const Written& written) { return !is_usable(written); });
    if (choices.empty() || !trial.request.x.empty() || !trial.target.crs ||
        choices[0].columns == "geometry")
        return;
    const std::string first = choices[0].columns;
    std::erase_if(choices, repeats_one_point);
    if (choices.empty() && !LinkFlags(trial.request).gives_places()) {
        throw DataError(
            "every row has the same point in {}, so that is no position; name the right columns "
            "with --x and --y, or these if the events are all at one spot",
            first);
    }
}

void add_candidates(const ReadingTrial& trial, const Written& written,
                    std::vector<ScoredReading>& candidates) {
    for (const std::optional<gis::Crs>& crs : trial.likely_systems(written)) {
        Reading reading = trial.project(written, crs);
        const ReadingScore score = trial.score(reading);
        candidates.push_back({std::move(reading), score});
    }
}

ScoredReading& best_of(std::vector<ScoredReading>& candidates, const ReadingTrial& trial) {
    ScoredReading* best = candidates.data();
    for (ScoredReading& candidate : candidates) {
        if (candidate.score.beats(best->score, trial.target.snapper.limit())) best = &candidate;
    }
    return *best;
}

/// Degrees that were written without their separators, in each way that ends near the roads on
/// some side of the equator and the meridian.
std::vector<Written> unpacked(const std::vector<Written>& choices, const Target& target) {
    Point centre = between(target.box.low, target.box.high, 0.5);
    gis::transform(*target.crs, gis::Crs::wgs84(), {&centre, 1});
    const double reach = 0.5 + target.box.extent() / 50'000.0;
    const auto is_near = [&](Point p) {
        return distance({std::abs(p.x), std::abs(p.y)}, {std::abs(centre.x), std::abs(centre.y)}) <
               reach;
    };
    std::vector<Written> found;
    for (const Written& written : choices) {
        if (written.crs || mostly_degrees(written.points)) continue;
        for (const Packing& packing : packings()) {
            const auto unpack = [&](Point p) { return Point{packing(p.x), packing(p.y)}; };
            if (std::none_of(written.points.begin(), written.points.end(),
                             [&](Point p) { return is_given(p) && is_near(unpack(p)); }))
                continue;
            Written& angles = found.emplace_back(written);
            std::transform(angles.points.begin(), angles.points.end(), angles.points.begin(),
                           unpack);
            angles.columns += " (" + packing.label() + ")";
            angles.named_degrees = true;
        }
    }
    return found;
}

/// The rows that a reading places on the Earth.
bool has_place(const Reading& reading, std::size_t row) {
    return is_given(reading.written[row]) && !(reading.written[row] == Point{-1.0, -1.0}) &&
           is_finite(reading.points[row]);
}

/// The median distance between two readings in the rows that both have; missing if none does.
double disagreement(const Reading& one, const Reading& other) {
    std::vector<double> distances;
    for (std::size_t row = 0; row < one.points.size(); ++row) {
        if (has_place(one, row) && has_place(other, row))
            distances.push_back(distance(one.points[row], other.points[row]));
    }
    return median(std::move(distances));
}

ScoredReading read_in(const ReadingTrial& trial, const Written& written,
                      const LocalSystem& system) {
    Reading reading = trial.project(system.is_swapped ? swapped(written) : written, system.crs);
    if (system.is_swapped) reading.columns += " (y first)";
    reading.remark = "; that CRS was found by its fit to the roads";
    const ReadingScore score = trial.score(reading);
    return {std::move(reading), score};
}

/// Grid numbers in no stated CRS are trusted if, in some CRS of the region, they agree with the
/// best reading in the rows that have both. It is looked for only if that would gain rows, or
/// might fit better. If no rows have both, their fit to the roads must be certain.
std::optional<Reading> read_in_local_system(const ReadingTrial& trial, const Written& written,
                                            const ScoredReading& best) {
    const Reading& known = best.reading;
    std::vector<std::size_t> both;
    std::size_t gained = 0;
    for (std::size_t row = 0; row < written.points.size(); ++row) {
        if (!is_given(written.points[row])) continue;
        if (has_place(known, row)) {
            both.push_back(row);
        } else {
            ++gained;
        }
    }
    if (gained > 0 && both.size() < 3 && !trial.request.literal) {
        const std::optional<LocalSystem> system = find_local_system(trial, written);
        if (system && system->is_certain) return read_in(trial, written, *system).reading;
    }
    if ((gained == 0 && best.score.median_distance <= same_place) || both.size() < 3 ||
        mostly_degrees(written.points))
        return std::nullopt;
    std::vector<Point> places;
    std::vector<gis::ControlPoint> controls;
    for (std::size_t at = 0; at < both.size(); at += 1 + both.size() / 9) {
        places.push_back(known.points[both[at]]);
        controls.push_back({{}, written.points[both[at]]});
    }
    gis::transform(*trial.target.crs, gis::Crs::wgs84(), places);
    for (std::size_t at = 0; at < places.size(); ++at) controls[at].degrees = places[at];
    std::optional<Reading> found;
    gis::search_local_systems(controls, 2000.0, [&](const gis::Crs& crs) {
        Reading reading = trial.project(written, crs);
        if (!(disagreement(reading, known) <= same_place)) return false;
        reading.remark = fmt::format("; in that CRS they agree with {}", known.columns);
        found = std::move(reading);
        return true;
    });
    return found;
}

void add_local_readings(const ReadingTrial& trial, const std::vector<Written>& choices,
                        std::vector<ScoredReading>& candidates) {
    for (const Written& written : choices) {
        const ScoredReading& best = best_of(candidates, trial);
        const bool is_read =
            std::any_of(candidates.begin(), candidates.end(), [&](const ScoredReading& c) {
                return c.reading.columns == written.columns && c.score.landed > 0.0 &&
                       !(disagreement(c.reading, best.reading) > same_place);
            });
        if (is_read || best.score.landed == 0.0) continue;
        if (std::optional<Reading> reading = read_in_local_system(trial, written, best)) {
            const ReadingScore score = trial.score(*reading);
            candidates.push_back({std::move(*reading), score});
        }
    }
}

/// If the best reading fits badly, one in a CRS of the region that certainly fits, and better,
/// replaces the others of its columns.
void try_regional_systems(const ReadingTrial& trial, const std::vector<Written>& choices,
                          std::vector<ScoredReading>& candidates) {
    const ScoredReading& best = best_of(candidates, trial);
    const bool is_close =
        best.score.lower_quartile <= std::min(close_fit, trial.target.snapper.limit() / 8.0);
    if ((is_close && best.score.landed >= 0.5 * as_double(trial.rows.size())) ||
        trial.fits_certainly(best.reading))
        return;
    for (const Written& written : choices) {
        if (written.crs) continue;
        const std::optional<LocalSystem> system = find_local_system(trial, written);
        if (!system || !system->is_certain) continue;
        ScoredReading found = read_in(trial, written, *system);
        if (found.score.landed > 2.0 * best.score.landed ||
            found.score.median_distance < best.score.median_distance) {
            std::erase_if(candidates, [&](const ScoredReading& other) {
                return other.reading.columns == written.columns;
            });
            candidates.push_back(std::move(found));
            return;
        }
    }
}

/// Columns that only their values show to be positions: nearly all of them land on the roads, or
/// their fit is certain.
std::optional<ScoredReading> read_by_values(const ReadingTrial& trial, NumberStyle style) {
    std::vector<Written> guesses;
    for (const PositionColumns& columns : guess_position_columns(trial.cells, style))
        guesses.push_back({columns.label(),
                           read_positions(trial.cells, columns, style).points,
                           {},
                           columns.in_degrees,
                           ""});
    for (const Written& written : guesses) {
        std::vector<ScoredReading> candidates;
        add_candidates(trial, written, candidates);
        Written turned = swapped(written);
        turned.columns += " (y first)";
        add_candidates(trial, turned, candidates);
        ScoredReading& best = best_of(candidates, trial);
        const double given =
            as_double(std::count_if(trial.rows.begin(), trial.rows.end(), [&](std::size_t row) {
                return is_given(written.points[row]);
            }));
        if (best.score.landed < std::max(2.0, 0.75 * given) && !trial.fits_certainly(best.reading))
            continue;
        if (trial.request.crs.empty()) try_regional_systems(trial, {written}, candidates);
        return std::move(best_of(candidates, trial));
    }
    for (const Written& written : guesses) {
        if (!trial.request.crs.empty() || mostly_degrees(written.points)) continue;
        const std::optional<LocalSystem> system = find_local_system(trial, written);
        if (system && system->is_certain) return read_in(trial, written, *system);
    }
    return std::nullopt;
}

/// Rows that lack the best pair of columns take another, unless the two disagree.
void fill_gaps(const ReadingTrial& trial, Reading& best, const ScoredReading& other) {
    if (other.score.landed == 0.0 || other.reading.columns == best.columns) return;
    std::vector<std::size_t> gaps;
    std::vector<Point> places;
    for (const std::size_t row : trial.rows) {
        const bool is_astray = !trial.target.snapper.may_snap(best.points[row]) &&
                               trial.target.snapper.may_snap(other.reading.points[row]) &&
                               distance(best.points[row], other.reading.points[row]) > 1000.0;
        if ((has_place(best, row) && !is_astray) || !has_place(other.reading, row)) continue;
        gaps.push_back(row);
        places.push_back(other.reading.points[row]);
    }
    if (gaps.empty()) return;
    const double apart = disagreement(best, other.reading);
    const bool is_spread = other.score.places > std::sqrt(3.0 * other.score.landed);
    if (std::isnan(apart) ? !is_spread : apart > same_place) return;
    for (const std::size_t row : gaps) best.points[row] = other.reading.points[row];
    gis::transform(*trial.target.crs, *best.crs, places);
    for (std::size_t at = 0; at < gaps.size(); ++at) best.written[gaps[at]] = places[at];
    best.remark += fmt::format("; for {} without them, from {}", count_of(gaps.size(), "row"),
                               other.reading.columns);
}

std::string box_text(const Box& box) {
    return fmt::format("x {:.7g} to {:.7g}, y {:.7g} to {:.7g}", box.low.x, box.high.x, box.low.y,
                       box.high.y);
}

}  // namespace

Reading locate(const gis::Layer& layer, const std::vector<std::size_t>& rows,
               const EventRequest& request, NumberStyle style, const Target& target) {
    const ReadingTrial trial{layer.sheet.cells, rows, request, target};
    std::vector<Written> choices = written_positions(layer, request, style);
    drop_useless(choices, trial);
    const bool has_mileposts = !LinkFlags(request).milepost.empty();
    const auto without_coordinates = [&](std::string remark) {
        const std::vector none(layer.sheet.lines.size(), Point{missing, missing});
        return Reading{has_mileposts ? "mileposts" : "street names",
                       {},
                       false,
                       none,
                       none,
                       0,
                       std::move(remark)};
    };
    const bool may_infer = target.crs && !request.literal;
    const auto by_values = [&]() -> std::optional<Reading> {
        if (!may_infer || !request.x.empty() || layer.parts.size() > 0) return std::nullopt;
        std::optional<ScoredReading> found = read_by_values(trial, style);
        if (!found) return std::nullopt;
        found->reading.remark.insert(0, "; those columns were found by their values");
        return std::move(found->reading);
    };
    if (choices.empty()) {
        if (LinkFlags(request).gives_places()) return without_coordinates("");
        if (std::optional<Reading> found = by_values()) return std::move(*found);
        throw DataError(
            "{}no columns of coordinates were found{}. The columns are: {}",
            layer.other_geometry > 0 ? "it holds lines or polygons, not points, and " : "",
            request.advice("; name them with --x and --y"), list_names(trial.cells.names()));
    }
    std::vector<ScoredReading> candidates;
    for (const Written& written : choices) add_candidates(trial, written, candidates);
    const auto most_miss = [&] {
        return candidates.empty() ||
               best_of(candidates, trial).score.landed < 0.5 * as_double(rows.size());
    };
    const std::size_t alternatives = choices.size() - 1;
    if (target.crs && most_miss()) {
        for (Written& written : unpacked(choices, target)) {
            add_candidates(trial, written, candidates);
            choices.push_back(std::move(written));
        }
    }
    if (candidates.empty()) {
        throw DataError(
            "the events ({}) are longitudes and latitudes, but the roads have no CRS to project "
            "them into{}",
            choices.front().columns, request.advice("; state it with --crs"));
    }
    if (may_infer && request.crs.empty()) try_regional_systems(trial, choices, candidates);
    if (target.crs && request.crs.empty()) add_local_readings(trial, choices, candidates);
    ScoredReading& best = best_of(candidates, trial);
    if (best.score.landed == 0.0) {
        if (std::optional<Reading> found = by_values()) return std::move(*found);
    }
    if (has_mileposts && best.score.landed == 0.0 && !rows.empty())
        return without_coordinates("; nothing in " + best.reading.columns + " is on the roads");
    if (most_miss()) refuse_known_faults(trial, choices, best.score);
    for (const ScoredReading& other : candidates) {
        if (best.reading.crs) fill_gaps(trial, best.reading, other);
    }
    best.reading.alternatives = alternatives;
    return std::move(best.reading);
}

std::string diagnose(const Reading& reading, const Target& target, const EventRequest& request) {
    Box written;
    Box projected;
    for (std::size_t row = 0; row < reading.written.size(); ++row) {
        if (is_given(reading.written[row])) written.cover(reading.written[row]);
        if (is_finite(reading.points[row])) projected.cover(reading.points[row]);
    }
    if (written.empty())
        return "no row has a usable position in " + reading.columns +
               request.advice("; name the right columns with --x and --y");
    const std::string span =
        fmt::format("the positions in {} span {}", reading.columns, box_text(written));
    const Box around = target.box.widened(target.box.extent() / 2.0);
    if (!projected.empty() && (around.holds(projected.low) || around.holds(projected.high))) {
        return span + ", near the roads but too far from any one" +
               request.advice("; raise --snap, or check the datum of the CRS with --events-crs");
    }
    if (!reading.crs) {
        return fmt::format("{} and the roads {}, so they are not in the same CRS{}", span,
                           box_text(target.box),
                           request.advice("; state both with --crs and --events-crs"));
    }
    return fmt::format("{}, which in {} is far from the roads{}", span, reading.crs->label(),
                       request.advice("; if they are in another CRS, state it with --events-crs"));
}

}  // namespace lnet
