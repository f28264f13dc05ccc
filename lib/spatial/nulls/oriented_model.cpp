#include "nulls/oriented_model.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "network/sites.hpp"
#include "nulls/models.hpp"

namespace lnet {

Record OrientedModel::record() const {
    std::vector<double> sizes;
    std::vector<double> radii;
    for (const ClusterLevel& level : levels) {
        sizes.push_back(level.size);
        radii.push_back(level.radius);
    }
    return Record()
        .set("name", name())
        .set("angle", bearing.angle)
        .set("width", bearing.width)
        .set("gamma", gamma)
        .set("sizes", sizes)
        .set("radii", radii)
        .set("r_min", r_min)
        .set("r_max", r_max)
        .set("on_junctions", on_junctions);
}

OrientedModel OrientedModel::stored_in(const Document& document) {
    Record stored;
    for (const std::string& result : document.result_names()) {
        const Record fit = document.summary(result).member("fit");
        if (document.tool_of(result) == "orient" && fit.has("model")) stored = fit.member("model");
    }
    if (!stored.has("gamma"))
        throw UsageError("the model oriented needs a document from lnet-orient --fit");
    OrientedModel model{{},
                        {stored.number("angle"), stored.number("width")},
                        stored.number("gamma"),
                        stored.number("r_min"),
                        stored.number("r_max"),
                        stored.number("on_junctions")};
    const std::vector<double> sizes = stored.numbers("sizes");
    const std::vector<double> radii = stored.numbers("radii");
    bool is_sound = sizes.size() == radii.size() && model.gamma > 0.0 && model.gamma <= 1.0 &&
                    model.r_max > 0.0 && std::isfinite(model.bearing.angle + model.bearing.width);
    for (std::size_t level = 0; is_sound && level < sizes.size(); ++level) {
        is_sound = sizes[level] > 0.0 && sizes[level] < max_simulated_events && radii[level] > 0.0;
        model.levels.push_back({sizes[level], radii[level]});
    }
    if (!is_sound) throw DataError("the document's oriented model is damaged; fit it again");
    return model;
}

Process OrientedModel::process(const Document& document, std::size_t count) const {
    const Network& network = document.network();
    const Process draw = levels.empty()
                             ? fixed_immigration_process(network, document.shapes(),
                                                         {0.0, bearing, r_min, r_max, gamma}, count)
                             : directional_cluster_process(network, document.shapes(), levels,
                                                           bearing, gamma, r_max / 2.0, count);
    return [&network, draw, share = on_junctions](Rng& rng) {
        std::vector<Location> events = draw(rng);
        heap_on_junctions(network, share, events, rng);
        return events;
    };
}

Process OrientedModel::stacked_process(const Document& document) const {
    // Junctions come first in both orders, so that their stacks go to junctions again.
    const Network& network = document.network();
    const auto on_junction = [&network](Location place) {
        const VertexId vertex = network.vertex_at(place);
        return vertex != no_id && network.is_junction(vertex);
    };
    const Sites sites = find_sites(network, document.events());
    std::vector<std::uint32_t> stacks;
    for (const bool is_wanted : {true, false}) {
        for (std::size_t site = 0; site < sites.size(); ++site) {
            if (on_junction(sites.locations[site]) == is_wanted)
                stacks.push_back(sites.events[site]);
        }
    }
    return [draw = process(document, sites.size()), stacks, on_junction](Rng& rng) {
        std::vector<Location> places = draw(rng);
        rng.shuffle(places);
        std::stable_partition(places.begin(), places.end(), on_junction);
        std::vector<Location> events;
        for (std::size_t site = 0; site < stacks.size(); ++site)
            events.insert(events.end(), stacks[site], places[site]);
        return events;
    };
}

}  // namespace lnet
