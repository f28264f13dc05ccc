#include "nulls/oriented_model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/error.hpp"
#include "network/sites.hpp"
#include "nulls/models.hpp"

namespace lnet {
namespace {

/// Gives the drawn places as many events as the sites have.
Process stacked(const Network& network, const Sites& sites, Process draw) {
    // Junctions come first in both orders, so that their stacks go to junctions again.
    const auto on_junction = [&network](Location place) {
        const VertexId vertex = network.vertex_at(place);
        return vertex != no_id && network.is_junction(vertex);
    };
    std::vector<std::uint32_t> stacks;
    for (const bool is_wanted : {true, false}) {
        for (std::size_t site = 0; site < sites.size(); ++site) {
            if (on_junction(sites.locations[site]) == is_wanted)
                stacks.push_back(sites.events[site]);
        }
    }
    return [draw = std::move(draw), stacks, on_junction](Rng& rng) {
        std::vector<Location> places = draw(rng);
        rng.shuffle(places);
        std::stable_partition(places.begin(), places.end(), on_junction);
        std::vector<Location> events;
        for (std::size_t site = 0; site < stacks.size(); ++site)
            events.insert(events.end(), stacks[site], places[site]);
        return events;
    };
}

OrientedModel perturbed(OrientedModel model, Rng& rng) {
    const double first = rng.normal();
    const double second = rng.normal();
    const double deviation = std::sqrt(model.covariance[0]);
    const double shared = deviation > 0.0 ? model.covariance[1] / deviation : 0.0;
    const double own = std::sqrt(std::max(0.0, model.covariance[2] - shared * shared));
    const double x = model.effect[0] + deviation * first;
    const double y = model.effect[1] + shared * first + own * second;
    model.bearing.angle = std::fmod(std::atan2(y, x) * 90.0 / std::numbers::pi + 180.0, 180.0);
    const GammaLadder& ladder = model.ladder;
    const double strength = std::hypot(x, y);
    model.gamma = ladder.gamma_at(strength);
    if (std::isnan(model.gamma)) {
        const double times = strength / std::max(ladder.strengths.back(), 1e-9);
        model.gamma = std::max(least_gamma, std::pow(ladder.gammas.back(), times));
    }
    return model;
}

}  // namespace

double GammaLadder::gamma_at(double strength) const {
    if (strength == 0.0) return 1.0;
    for (std::size_t rung = 1; rung < gammas.size(); ++rung) {
        if (strengths[rung] < strength) continue;
        const double part =
            (strength - strengths[rung - 1]) / (strengths[rung] - strengths[rung - 1]);
        return gammas[rung - 1] * std::pow(gammas[rung] / gammas[rung - 1], part);
    }
    return missing;
}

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
        .set("on_junctions", on_junctions)
        .set("effect", effect)
        .set("covariance", covariance)
        .set("gammas", ladder.gammas)
        .set("strengths", ladder.strengths);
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
                        stored.number("on_junctions"),
                        stored.numbers("effect"),
                        stored.numbers("covariance"),
                        {stored.numbers("gammas"), stored.numbers("strengths")}};
    const std::vector<double> sizes = stored.numbers("sizes");
    const std::vector<double> radii = stored.numbers("radii");
    bool is_sound = sizes.size() == radii.size() && model.gamma > 0.0 && model.gamma <= 1.0 &&
                    model.r_max > 0.0 && std::isfinite(model.bearing.angle + model.bearing.width);
    const GammaLadder& ladder = model.ladder;
    is_sound =
        is_sound && model.effect.size() == 2 && model.covariance.size() == 3 &&
        model.covariance[0] >= 0.0 && !ladder.gammas.empty() &&
        ladder.gammas.size() == ladder.strengths.size() &&
        std::isfinite(accurate_sum(model.effect) + accurate_sum(model.covariance) +
                      accurate_sum(ladder.strengths)) &&
        std::ranges::all_of(ladder.gammas, [](double own) { return own > 0.0 && own <= 1.0; });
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
    const Sites sites = find_sites(document.network(), document.events());
    return stacked(document.network(), sites, process(document, sites.size()));
}

Process OrientedModel::null_process(const Document& document) const {
    const Sites sites = find_sites(document.network(), document.events());
    static_cast<void>(document.shapes());  // made now, not by several threads at once
    return stacked(document.network(), sites,
                   [&document, model = *this, count = sites.size()](Rng& rng) {
                       return perturbed(model, rng).process(document, count)(rng);
                   });
}

}  // namespace lnet
