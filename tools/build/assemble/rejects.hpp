#pragma once

#include <string>
#include <vector>

#include "assemble/event_file.hpp"

// The file that --rejects writes: making its rows, and reading them again once they are mended.
namespace lnet {

/// Rows that a link could not match: casualties with no accident, accidents whose street is not
/// near, count stations far from any road.
struct Unlinked {
    std::string link;    ///< the flag without its dashes, and its NAME: "attach casualties"
    std::string reason;  ///< a key such as "no_partner"
    std::string file;
    std::vector<std::size_t> rows;  ///< of the layer's sheet
};

/// Adds the rows to --rejects, if that was given. It may be called at any time during a build.
void list_unlinked(const EventRequest& request, const gis::Layer& layer, const Unlinked& unlinked);

/// The tables that take_rejects was given, one below another.
[[nodiscard]] Table stack_rejects(const std::vector<Table>& tables);

/// If the file is one of rejects, takes off the apostrophes that kept its texts from passing for
/// formulas, and filters out the rows that a link listed, which are not dropped events.
void restore_rejects(EventFile& file, const Warn& warn);

}  // namespace lnet
