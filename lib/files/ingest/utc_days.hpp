#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "base/calendar.hpp"
#include "base/error.hpp"

namespace lnet {

/// Puts the `stamps`, which are rows whose times are in UTC, on their local days where the data
/// show those, and says so. They do if the stamps are local midnights, which then keep the date
/// alone; or if they are a steady way from the local times of day, `clocks`, which may be empty.
/// Throws DataError if midnights cannot be told from noons.
void move_to_local_days(std::vector<std::optional<Moment>>& times,
                        const std::vector<std::size_t>& stamps,
                        std::span<const std::optional<int>> clocks, const Warn& warn);

}  // namespace lnet
