#include "streets/street_names.hpp"

#include <set>

namespace lnet {

std::vector<std::string> StreetNames::at(const Network& network,
                                         std::span<const VertexId> vertices) const {
    std::set<std::string_view> names;
    for (const VertexId vertex : vertices) {
        for (const Arc& arc : network.arcs(vertex)) names.insert(of(arc.edge()));
    }
    names.erase("");
    return {names.begin(), names.end()};
}

}  // namespace lnet
