#include "analyses/orient/null_choice.hpp"

#include "base/numbers.hpp"
#include "network/sites.hpp"
#include "nulls/cluster_null.hpp"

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

}  // namespace

NullModel choose_null(const Document& document, const Options& request, const Warn& warn) {
    const std::string& name = request.monte_carlo.null;
    const bool has_types = !request.marks.mark.empty();
    const double reach = request.method == Method::pairs ? request.pairs.r_max : 0.0;
    if (has_types && name == "independent") {
        return independence_null(document, read_roles(document, request.marks, warn),
                                 request.cross ? to_role : from_role | to_role, reach);
    }
    if (!has_types && (name == "clusters" || (name.empty() && request.monte_carlo.count() > 0))) {
        // Events on one spot count once.
        const std::vector<Location> places =
            find_sites(document.network(), document.events()).locations;
        const ClusterLevels levels = clustering_of(document, places, reach);
        return name.empty() && levels.empty() ? make_null(document, "csr", warn)
                                              : cluster_null(document, levels, places.size());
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
    const std::size_t on_junctions = measure_heaping(document.network(), places).on_junctions;
    const double share = as_double(on_junctions) / as_double(places.size());
    if (on_junctions < 2 || share < 0.05) return;
    warn(
        fmt::format("{} of the places with events are junctions. The null never puts an event "
                    "exactly there, so "
                    "it can be rejected for this reason alone; --null junction allows for that, "
                    "but not for clusters",
                    percent_text(share)));
}

}  // namespace lnet::orient
