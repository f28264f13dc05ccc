#pragma once

#include "safety/period.hpp"
#include "streets/units.hpp"

namespace lnet::safety {

/// For how much of a period each unit, and the kind in focus, was recorded.
class Recording {
public:
    /// `in_focus` is by event. Warns of the changes that it allows for.
    Recording(const Document& document, const Units& units, const Period& period,
              const std::vector<bool>& in_focus, const Warn& warn);

    /// Whether no change alters the number in focus.
    [[nodiscard]] bool is_whole() const { return area_of_.empty(); }
    /// Units that the same changes affect have the same number.
    [[nodiscard]] std::uint32_t area_of(std::uint32_t unit) const {
        return is_whole() ? 0 : area_of_[unit];
    }
    [[nodiscard]] bool has_several_areas() const { return areas_.size() > 1; }
    /// The days of whole records of the focus to which a span amounts there.
    [[nodiscard]] double days(std::uint32_t unit, int first, int last) const;
    /// Whether any accident could be recorded there at that time.
    [[nodiscard]] bool covers(std::uint32_t unit, Moment time) const;
    /// A unit's recorded time for all accidents, over that of the best recorded unit. It is
    /// positive, and is 1 everywhere if no change is of a part of the area.
    [[nodiscard]] double exposure(std::uint32_t unit) const {
        return is_whole() ? 1.0 : areas_[area_of_[unit]].exposure;
    }
    /// What a count of the focus over the period must be multiplied by, to be one of whole records.
    [[nodiscard]] double to_whole(std::uint32_t unit) const {
        return is_whole() ? 1.0 : areas_[area_of_[unit]].to_whole;
    }

private:
    struct Area {
        Coverage::Area of_all, of_focus;
        double exposure = 1.0, to_whole = 1.0;
    };

    Coverage all_, focus_;
    std::vector<Area> areas_;
    std::vector<std::uint32_t> area_of_;
};

}  // namespace lnet::safety
