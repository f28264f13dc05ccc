#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/calendar.hpp"

namespace lnet {

/// The dates that cannot be believed: placeholders such as 1900-01-01, and the few that a long
/// silence parts from the rest, as a mistyped year does. A history that is sparse, seasonal or in
/// several stretches has none. lnet(5) gives the rule.
struct StrayDates {
    explicit StrayDates(std::span<const std::optional<Moment>> times);

    std::vector<std::size_t> rows;
    /// The earliest and the latest of the other times, if there are any.
    std::optional<Moment> earliest, latest;

    /// One sentence. `cite` gives a row's date and where it is.
    [[nodiscard]] std::string warning(const std::function<std::string(std::size_t)>& cite) const;
};

}  // namespace lnet
