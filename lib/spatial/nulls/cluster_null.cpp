#include "nulls/cluster_null.hpp"

#include "base/text.hpp"
#include "columns/marks.hpp"
#include "network/scale.hpp"

namespace lnet {
namespace {

std::string clusters_text(const ClusterLevels& levels, Unit unit) {
    std::vector<std::string> parts;
    parts.reserve(levels.size());
    for (const ClusterLevel& level : levels) {
        parts.push_back(fmt::format("clusters of radius {} (an event has {} others in its own)",
                                    length_text(level.radius, unit), rounded_text(level.size)));
    }
    return parts.empty() ? "no clusters, as none were found" : join(parts, ", made of ");
}

}  // namespace

ClusterLevels clustering_of(const Document& document, std::span<const Location> events,
                            double reach, const Surface* background) {
    return fit_cluster_levels(document.network(), document.shapes(), events,
                              std::max(2.0 * reach, 4.0 * default_r_max(document.network())),
                              background);
}

NullModel cluster_null(const Document& document, const ClusterLevels& levels, std::size_t count) {
    NullModel null{NullModel::Kind::other,
                   "clusters",
                   "events that cluster as these do, with no direction",
                   nested_cluster_process(document.network(), levels, count),
                   {}};
    null.details = fmt::format("The null has {}.", clusters_text(levels, document.unit()));
    return null;
}

NullModel independence_null(const Document& document, std::span<const std::uint8_t> roles,
                            std::uint8_t moving, double reach) {
    if (std::find(roles.begin(), roles.end(), from_role | to_role) != roles.end()) {
        throw UsageError(
            "--null independent needs two types that share no event; give --mark, --from and --to");
    }
    const std::span<const Location> observed = document.events();
    std::vector<std::pair<Role, Process>> types;
    std::vector<std::string> details;
    for (const Role role : {from_role, to_role}) {
        if ((moving & role) == 0) continue;
        const std::vector<Location> own = with_role(observed, roles, role);
        const ClusterLevels levels = clustering_of(document, own, reach);
        types.emplace_back(role, nested_cluster_process(document.network(), levels, own.size()));
        details.push_back(fmt::format("The null places the {} type anew, anywhere, in {}.",
                                      role == from_role ? "first" : "second",
                                      clusters_text(levels, document.unit())));
    }
    const Process draw = [observed, types,
                          roles = std::vector(roles.begin(), roles.end())](Rng& rng) {
        std::vector<Location> events(observed.begin(), observed.end());
        for (const auto& [role, process] : types) {
            const std::vector<Location> drawn = process(rng);
            for (std::size_t event = 0, next = 0; event < events.size(); ++event) {
                if (roles[event] == role) events[event] = drawn[next++];
            }
        }
        return events;
    };
    NullModel null{
        NullModel::Kind::independent_types, "independent", "independent types", draw, {}};
    null.details = join(details, " ");
    return null;
}

}  // namespace lnet
