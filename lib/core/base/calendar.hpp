#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lnet {

inline constexpr double days_per_year = 365.25;

/// How finely a time is known, from the finest to the coarsest.
enum class Precision : std::uint8_t { second, day, month, year };

/// A clock time with no zone, or a whole day, month or year.
struct Moment {
    int day = 0;                 ///< the first day that it covers, from 1970-01-01
    std::optional<int> seconds;  ///< since midnight, if the hour is known
    int months = 0;              ///< 1 if only the month is known, and 12 if only the year

    [[nodiscard]] Precision precision() const;
    [[nodiscard]] int last_day() const;
    /// Whether it lies wholly between two days, both included.
    [[nodiscard]] bool is_within(int first, int last) const {
        return day >= first && last_day() <= last;
    }
    /// The middle of what it covers: an unknown hour counts as noon.
    [[nodiscard]] double days() const;
};

/// From YYYY, YYYY-MM, YYYY-MM-DD or YYYY-MM-DDTHH:MM:SS.
[[nodiscard]] std::optional<Moment> parse_moment(std::string_view text);
/// The reverse of parse_moment.
[[nodiscard]] std::string moment_text(Moment time);
/// YYYY-MM-DD.
[[nodiscard]] std::string date_text(int day);
/// Adds months to a day. It keeps the day of the month, or takes the last if the month is too
/// short.
[[nodiscard]] int add_months(int day, int months);

}  // namespace lnet
