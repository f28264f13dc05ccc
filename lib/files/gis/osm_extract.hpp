#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lnet::gis {

/// The nodes and ways of an OpenStreetMap file, in its own order.
struct OsmExtract {
    using Tags = std::vector<std::pair<std::string, std::string>>;
    static constexpr double steps_per_degree = 1e7;

    struct Position {
        std::int64_t node;
        std::int32_t x, y;  ///< in steps
    };
    struct Element {
        std::int64_t id;
        std::vector<std::int64_t> nodes;
        Tags tags;
    };

    std::vector<Position> positions;
    std::vector<Element> tagged_nodes;  ///< each is its own one node
    std::vector<Element> ways;
};

/// Throws DataError if the file is cut off, or is a reply in which Overpass reports an error.
[[nodiscard]] OsmExtract read_osm_xml(std::string_view xml);

/// Throws DataError if the file is damaged, or holds the history of its elements.
[[nodiscard]] OsmExtract read_osm_pbf(std::string_view bytes);

}  // namespace lnet::gis
