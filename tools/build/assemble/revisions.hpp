#pragma once

#include <cstddef>
#include <vector>

#include "assemble/event_file.hpp"

// Files that are exports of one register, made at different times.
namespace lnet {

struct Version {
    std::size_t file = 0, accident = 0;

    bool operator==(const Version&) const = default;
};

inline constexpr Version withdrawn{no_row, no_row};

/// By file and accident, its newest version: itself, one in another file, or `withdrawn` if a later
/// full export lacks it. Fills in each file's `revision`. Throws DataError if two files differ and
/// nothing tells which is newer; with --unique-by, the one named last is then.
[[nodiscard]] std::vector<std::vector<Version>> newest_versions(std::vector<EventFile>& files,
                                                                const EventRequest& request,
                                                                const Warn& warn);

}  // namespace lnet
