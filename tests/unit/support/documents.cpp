#include "support/documents.hpp"

#include "base/rng.hpp"
#include "document/network_tables.hpp"

namespace lnet::test {

Document make_document(const Network& network, std::span<const Location> events) {
    Document document;
    document.set_table("vertices", vertex_table(network));
    document.set_table("edges", edge_table(network));
    document.replace_events(location_table(Shapes(network), events));
    return document;
}

std::vector<Location> uniform_events(const Network& network, std::size_t count,
                                     std::uint64_t seed) {
    Rng rng(seed);
    std::vector<Location> events(count);
    for (Location& event : events) {
        event.edge = static_cast<EdgeId>(rng.below(network.edge_count()));
        event.offset = rng.uniform(0.0, network.edge(event.edge).length);
    }
    return events;
}

}  // namespace lnet::test
