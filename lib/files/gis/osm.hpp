#pragma once

#include <string>
#include <vector>

#include "gis/layer.hpp"
#include "gis/osm_extract.hpp"

namespace lnet::gis {

/// The tags of ways that become columns.
[[nodiscard]] const Row& osm_way_columns();

/// The ways as lines, each cut where the file lacks its nodes. A closed way is a line, unless it is
/// a building or says area=yes. maxspeed, in km/h, and lanes are numbers; where a tag is more than
/// a number, the column is kept as written too, as maxspeed_tag or lanes_tag. Throws DataError.
[[nodiscard]] Layer osm_lines(OsmExtract extract, std::vector<std::string>& warnings);

/// The nodes that have tags; or all, if the file has neither tags nor ways.
[[nodiscard]] Layer osm_points(OsmExtract extract);

}  // namespace lnet::gis
