#pragma once

#include "streets/links.hpp"

namespace lnet {

/// Roundabouts and gyratories, each as its links in order. A ring is a compact circuit of three or
/// more junctions with no sharp corner, of at most 50 junction radii. Above 15 it must also be
/// one-way, or a circle, or be entered at shallow angles: a suburb's loop road is none of those.
[[nodiscard]] std::vector<std::vector<LinkEnd>> find_rings(const StreetLinks& links,
                                                           std::span<const Direction> directions,
                                                           double junction_radius);

}  // namespace lnet
