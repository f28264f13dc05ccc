#include <fmt/core.h>

#include "base/text.hpp"
#include "views/layers.hpp"

namespace lnet::views {

Map network_map(const Subject& subject) {
    const Document& document = subject.document;
    Map map{
        {"Roads and events", fmt::format("{} on {}", count_of(document.events().size(), "event"),
                                         count_of(document.network().edge_count(), "edge"))}};
    if (!document.summary("sim").text("model").empty()) map.heading.subtitle += " (simulated)";
    if (!document.events().empty())
        map.layers.push_back(layer_of(document, "events", "Events", {"On the roads", blue, 0.3}));
    if (subject.has_rows("rejected"))
        map.layers.push_back(
            layer_of(document, "rejected", "Rejected", {"Where the file put it", vermilion, 0.3}));
    return map;
}

void build_view(Presentation& shown) {
    shown.heading = "The data and its quality";
    shown.place = Presentation::Place::last;
    shown.add_map("map", network_map);
}

}  // namespace lnet::views
