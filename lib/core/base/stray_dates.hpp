#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/calendar.hpp"

namespace lnet {

/// Implausible dates: placeholders such as 1900-01-01, and outliers that a long gap separates from
/// the rest, such as a mistyped year. A record that is merely sparse, seasonal or interrupted has
/// none. lnet(5) gives the rule.
struct StrayDates {
    explicit StrayDates(std::span<const std::optional<Moment>> times);

    std::vector<std::size_t> rows;
    /// The earliest and the latest of the other times, if there are any.
    std::optional<Moment> earliest, latest;

    /// One sentence. `cite` gives a row's date and where it is.
    [[nodiscard]] std::string warning(const std::function<std::string(std::size_t)>& cite) const;
};

}  // namespace lnet
