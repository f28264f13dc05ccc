#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "network/point.hpp"
#include "positions/event_request.hpp"

// Which rows of a file are one accident.
namespace lnet {

struct EventFile;

/// When and where a row says that its accident was.
struct Occasion {
    double time = -infinity;                            ///< in days; so for a row with no date
    double first_day = -infinity, last_day = infinity;  ///< that its date covers
    bool has_clock = false;
    Point place{missing, missing};

    [[nodiscard]] bool is_dated() const { return time > -infinity; }
    [[nodiscard]] bool has_day() const { return first_day == last_day; }
    [[nodiscard]] bool has_place() const { return is_finite(place); }
    /// What is not known agrees with everything, and a month with every day in it.
    [[nodiscard]] bool may_share_day(const Occasion& other) const {
        return first_day <= other.last_day && other.first_day <= last_day;
    }
    [[nodiscard]] bool may_share_place(const Occasion& other, double reach) const {
        return !has_place() || !other.has_place() || distance(place, other.place) <= reach;
    }
};

/// What a heading says of its column.
enum class IdHeading : std::uint8_t { unknown, id, accident_id };

struct Accidents {
    struct Accident {
        std::uint64_t id = 0;  ///< a hash; 0 for a blank
        std::size_t row = 0;   ///< its first
    };

    std::string id_column;  ///< empty if there is none, or it is several columns
    IdHeading heading = IdHeading::unknown;
    double reach = 0.0;               ///< how far apart two rows of one accident may be
    std::vector<Occasion> occasions;  ///< of each row
    std::vector<std::size_t> of_row;  ///< no_row for a malformed row, or one of totals
    std::vector<Accident> list;

    [[nodiscard]] const Occasion& occasion(std::size_t accident) const {
        return occasions[list[accident].row];
    }
};

/// Never 0.
[[nodiscard]] std::uint64_t hash_of_id(std::string_view id);

/// Once the files' times and positions are read, fills in their accidents, whatever --where makes
/// of the rows. Rows are one accident if they share the key of --unique-by or, without that, an id,
/// a day and a place. Those with a blank id are one if they share a time and a place.
/// Throws DataError for a file that seems to have a row for each person, and has no id.
void find_accidents(std::vector<EventFile>& files, const EventRequest& request, const Warn& warn);

}  // namespace lnet
