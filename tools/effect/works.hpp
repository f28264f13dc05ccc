#pragma once

#include <set>

#include "base/text.hpp"
#include "effect.hpp"
#include "gis/layer.hpp"
#include "methods/effect/before_after.hpp"
#include "methods/hotspots/search_line.hpp"
#include "safety/places.hpp"

namespace lnet::effect {

struct Work;

/// A study's roads, as the places of works are found on them.
struct Roads {
    /// The study must outlive it.
    explicit Roads(const safety::Study& of);
    Roads(const Roads&) = delete;
    Roads& operator=(const Roads&) = delete;

    [[nodiscard]] double length_of(std::span<const std::uint32_t> cells) const;
    /// Cells of one area were recorded alike, and only they are compared.
    [[nodiscard]] std::uint32_t area_of(std::uint32_t cell) const {
        return study.recording().area_of(units.unit_of(cell));
    }
    /// The days of whole records to which a period amounts on the road of some works.
    [[nodiscard]] double recorded_days(const Work& work, Days days) const;

    const safety::Study& study;
    const Units& units;
    safety::Places places;
    hotspots::SearchLine line;
    std::vector<Point> centres;  ///< by cell
};

enum class Shape { junction, street, area };

/// One row of the file of treated places, or one of the junctions of a row with several points.
struct Work {
    std::size_t row = 0;  ///< where it is in the file, from 1
    std::string name;
    Shape shape = Shape::street;
    std::vector<std::uint32_t> cells;  ///< in order
    std::optional<Moment> start, end;
    Days before, after;
    std::set<std::string>
        kinds;               ///< its value of --by, and those of other works on most of its road
    double price = missing;  ///< of all the works on its road
    std::string left_out;    ///< why it is not studied, if it is not
    std::string note;

    void add_note(const std::string& more) { note += (note.empty() ? "" : "; ") + more; }
    /// Such as "markings + signals". Empty without --by.
    [[nodiscard]] std::string group() const { return join({kinds.begin(), kinds.end()}, " + "); }
    [[nodiscard]] bool is_studied() const { return left_out.empty(); }
};

/// The file of treated places. Its dates are read before the roads are cut into units.
class WorksFile {
public:
    /// With `is_literal`, no column is chosen by what its heading seems to say.
    WorksFile(const Options& options, bool is_literal, const Warn& warn);

    /// A sentence on the columns of dates that were chosen; empty if the user named them.
    [[nodiscard]] const std::string& dating() const { return dating_; }
    /// The first day after `day` on which works start.
    [[nodiscard]] std::optional<int> first_start_after(int day) const;
    /// Each row with its name, its road and its dates as they are written.
    [[nodiscard]] std::vector<Work> place_on(const Roads& roads) &&;

private:
    const Options& options_;
    std::string file_, dating_;
    Warn warn_;
    std::vector<gis::Layer> layers_;  // the same rows, with each kind of geometry that they have
    std::vector<Work> works_;
};

/// Sets the periods, and sees that no road counts twice and that both periods have records. Returns
/// the works that can be studied, by date and then by place on the map.
[[nodiscard]] std::vector<const Work*> schedule(std::vector<Work>& works, const Roads& roads);

}  // namespace lnet::effect
