#pragma once

#include <optional>
#include <string>
#include <string_view>

// The spellings of one date or one time of day. What needs a whole column to settle is in
// times.hpp.
namespace lnet {

struct WrittenDate {
    enum class Order {
        certain,
        either,     ///< 03/04/2025: `day` holds the first number, and `month` the second
        day_usual,  ///< 03.04.2025, which every country that writes it reads day first
    };

    int year = 0;
    int month = 0;
    int day = 0;
    Order order = Order::certain;
    std::optional<int> seconds;  ///< since midnight
    bool is_utc = false;
};

/// A date in digits or with a month's name, and perhaps a time; a spreadsheet's day number; or
/// seconds or milliseconds since 1970.
[[nodiscard]] std::optional<WrittenDate> parse_date(std::string_view text);

/// Seconds since midnight of 7:05, 07:05:30, 7:05 PM, 7h05 or the start of 15:00-15:59. A bare
/// number is an hour, or with `packed` is HHMM.
[[nodiscard]] std::optional<int> parse_clock(std::string_view text, bool packed = false);

/// 1 to 12, from a number or a name in one of the larger western European languages.
[[nodiscard]] std::optional<int> parse_month(std::string_view text);

/// Years of two digits are taken to lie in 1970 to 2069.
[[nodiscard]] int full_year(int year);

/// As the document writes it; nothing if there is no such day. 24:00 is the next day's midnight.
[[nodiscard]] std::optional<std::string> iso_time(int year, int month, int day,
                                                  std::optional<int> seconds);

}  // namespace lnet
