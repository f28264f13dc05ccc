#include "views/layers.hpp"

namespace lnet::views {

void sim_view(Presentation& shown) {
    shown.maps_in_report = false;  // the build's map is the same
    shown.add_map("map", network_map);
}

}  // namespace lnet::views
