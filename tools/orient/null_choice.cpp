#include "null_choice.hpp"

#include "base/numbers.hpp"
#include "network/sites.hpp"
#include "nulls/cluster_null.hpp"
#include "nulls/models.hpp"

namespace lnet::orient {
namespace {

void warn_of_clusters(const Document& document, const Options& request, const NullModel& null,
                      double reach, const Warn& warn) {
    const bool on_junctions = null.kind == NullModel::Kind::junction;
    if (request.monte_carlo.count() == 0 || (!null.is_independent() && !on_junctions)) return;
    const Network& network = document.network();
    std::vector<Location> places = find_sites(network, document.events()).locations;
    std::erase_if(
        places, [&](Location place) { return on_junctions && network.vertex_at(place) != no_id; });
    if (clustering_of(document, places, reach, null.intensity ? &*null.intensity : nullptr).empty())
        return;
    warn(fmt::format(
        "the events are more clustered than the null's. A cluster repeats its street's angle, "
        "which alone can look like a direction, so the p-value can be far too small; --null {} "
        "allows for that",
        request.marks.mark.empty() ? "clusters" : "independent"));
}

/// Clusters, with about as many of their events on junctions as the places have.
NullModel heaped_clusters(const Network& network, NullModel clusters, double share) {
    if (share == 0.0) return clusters;
    clusters.has_junction_masses = true;
    clusters.details += fmt::format(
        " {} of the places with events are junctions, so it moves that share to a junction at an "
        "end of their edge.",
        percent_text(share));
    clusters.draw = [&network, draw = std::move(clusters.draw), share](Rng& rng) {
        std::vector<Location> events = draw(rng);
        heap_on_junctions(network, share, events, rng);
        return events;
    };
    return clusters;
}

}  // namespace

NullModel choose_null(const Document& document, const Options& request, bool literal,
                      const Warn& warn) {
    const std::string& name = request.monte_carlo.null;
    const bool has_types = !request.marks.mark.empty();
    const double reach = request.method == Method::pairs ? request.pairs.r_max : 0.0;
    if (has_types && name == "independent") {
        return independence_null(document, read_roles(document, request.marks, warn),
                                 request.cross ? to_role : from_role | to_role, reach);
    }
    if (!has_types &&
        (name == "clusters" || (name.empty() && !literal && request.monte_carlo.count() > 0))) {
        // Events on one spot count once.
        const std::vector<Location> places =
            find_sites(document.network(), document.events()).locations;
        const ClusterLevels levels = clustering_of(document, places, reach);
        if (name.empty() && levels.empty())
            return make_null(document, usual_null(document, name, literal, warn), warn);
        return heaped_clusters(document.network(), cluster_null(document, levels, places.size()),
                               literal ? 0.0 : heaped_share(document.network(), places));
    }
    NullModel null = has_types ? make_marked_null(document, name.empty() ? "relabel" : name, warn)
                               : make_null(document, name, warn);
    require_valid_test(null);
    warn_of_clusters(document, request, null, reach, warn);
    return null;
}

void warn_of_junctions(const Document& document, const NullModel& null, const Warn& warn) {
    if (null.kind == NullModel::Kind::junction || null.kind == NullModel::Kind::relabel ||
        null.has_junction_masses)
        return;
    const std::vector<Location> places =
        find_sites(document.network(), document.events()).locations;
    const double share = heaped_share(document.network(), places);
    if (share == 0.0) return;
    warn(
        fmt::format("{} of the places with events are junctions. The null never puts an event "
                    "exactly there, so "
                    "it can be rejected for this reason alone; --null junction and --null clusters "
                    "allow for that",
                    percent_text(share)));
}

}  // namespace lnet::orient
