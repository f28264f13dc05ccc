#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace lnet {

inline constexpr double days_per_year = 365.25;

/// A clock time with no zone.
struct Moment {
    int day = 0;                 ///< from 1970-01-01
    std::optional<int> seconds;  ///< since midnight, if the hour is known

    /// An unknown hour counts as noon.
    [[nodiscard]] double days() const { return day + seconds.value_or(43200) / 86400.0; }
};

/// From YYYY-MM-DD or YYYY-MM-DDTHH:MM:SS.
[[nodiscard]] std::optional<Moment> parse_moment(std::string_view text);
/// YYYY-MM-DD.
[[nodiscard]] std::string date_text(int day);
/// The same day of the month so many months on, or that month's last day.
[[nodiscard]] int add_months(int day, int months);

}  // namespace lnet
