#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "assemble/accidents.hpp"
#include "base/detail_rows.hpp"
#include "positions/locate.hpp"

namespace lnet {

/// What became of a row. Those from `malformed` on are dropped.
enum class Fate : std::uint8_t {
    kept,
    filtered,
    merged,
    malformed,
    no_position,
    placeholder,
    too_far,
    beyond_end,
    no_junction,
    off_route,
    other_component,
    closed_road
};

[[nodiscard]] inline bool is_dropped(Fate fate) { return fate >= Fate::malformed; }
/// For summaries and the rejects file: "too_far".
[[nodiscard]] std::string_view fate_key(Fate fate);
/// For reports: "too far from a road".
[[nodiscard]] std::string_view fate_words(Fate fate);

struct RowOfFile {
    std::size_t file = 0, row = 0;
};

/// What an export did to the accidents of earlier ones.
struct Revision {
    std::vector<std::string> of;  ///< the names of those files
    std::size_t added = 0, changed = 0, withdrawn = 0;
};

/// One file of events on its way onto the network.
struct EventFile {
    std::string name;
    std::size_t index = 0;  ///< among the files
    gis::Layer layer;
    Table linked;                      ///< columns that other rows give, such as build_rows
    std::vector<DetailRows> attached;  ///< the rows of each --attach
    NumberStyle style;
    Column times;
    std::string time_columns;
    Reading reading;
    Accidents accidents;  ///< empty with --literal, unless --unique-by is given
    Revision revision;
    std::vector<Fate> fates;
    std::vector<std::size_t> unwanted;   ///< the rows that fail --where
    std::vector<RowOfFile> merged_into;  ///< one per row; meaningful for those merged
    std::vector<Snap> snaps;             ///< one per row; meaningful for those kept

    [[nodiscard]] std::vector<std::size_t> rows_with(Fate fate) const;
};

/// Fills in a file's linked columns, as soon as it is read.
using LinkRows = std::function<void(EventFile&, const Warn&)>;

/// Reads every file, applies --where, merges the rows of each accident, and snaps what is left.
[[nodiscard]] std::vector<EventFile> place_events(const EventRequest& request, const Target& target,
                                                  const Warn& warn, const LinkRows& link);

}  // namespace lnet
