#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/table.hpp"

// What OpenStreetMap needs before and after GDAL's driver.
namespace lnet::gis {

/// The tags of ways that become columns. A closed way is a line, unless it says area=yes.
inline constexpr std::string_view osm_settings =
    "closed_ways_are_polygons=building\n"
    "[points]\nosm_id=yes\n"
    "[lines]\nosm_id=yes\nother_tags=no\n"
    "attributes=name,highway,ref,oneway,junction,maxspeed,lanes,bridge,tunnel,layer,surface,lit,"
    "access\n"
    "[multipolygons]\nosm_id=yes\n[multilinestrings]\nosm_id=yes\n[other_relations]\nosm_id=yes\n";

[[nodiscard]] bool is_osm_xml(std::string_view start);

/// The XML as the driver needs it: each node once, and before the ways. A way is cut where the file
/// lacks its nodes, since the driver would draw a straight line across the gap.
/// Throws DataError if the file is cut off, or is a reply in which Overpass reports an error.
[[nodiscard]] std::string staged_osm(std::string_view xml, std::vector<std::string>& warnings);

/// Makes numbers of maxspeed, in km/h, and lanes. Where a tag is more than a number, the column
/// is kept as written too, as maxspeed_tag or lanes_tag.
void read_osm_numbers(Table& ways);

}  // namespace lnet::gis
