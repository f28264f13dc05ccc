#pragma once

#include <optional>
#include <vector>

#include "base/column.hpp"

namespace lnet {

/// A column of times of day. Its bare numbers all have one spelling, which the whole column
/// settles.
struct ClockColumn {
    enum class Spelling {
        hours,          ///< 17, or 17.75
        hours_minutes,  ///< 17.45
        hhmm,           ///< 1745, and 5 for five past midnight
        hhmmss,
        minutes,  ///< since midnight
        seconds,
        share_of_day,  ///< as spreadsheets keep it
    };

    /// Codes such as 99 and 9999.
    [[nodiscard]] static bool means_unknown(double number);

    explicit ClockColumn(const Column& column);

    Spelling spelling = Spelling::hours;
    /// Since midnight; nothing for a cell that is null or unreadable.
    std::vector<std::optional<int>> seconds;
};

}  // namespace lnet
