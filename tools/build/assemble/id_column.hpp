#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "assemble/event_file.hpp"

namespace lnet {

struct IdColumn {
    std::string name;  ///< empty if there is none
    IdHeading heading = IdHeading::unknown;
    std::vector<std::uint64_t> ids;  ///< of each row: hash_of_id, or 0 for a blank
};

/// The column whose values name the accidents of those rows: where one repeats, so do the day and
/// the place. Its heading may be in any language, but then the rows must have days.
[[nodiscard]] IdColumn find_id_column(const EventFile& file, const std::vector<std::size_t>& rows);

}  // namespace lnet
