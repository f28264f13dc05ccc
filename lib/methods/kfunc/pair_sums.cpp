#include "methods/kfunc/pair_sums.hpp"

#include <optional>

#include "base/error.hpp"
#include "base/progress_count.hpp"
#include "methods/kfunc/neighbourhoods.hpp"

namespace lnet {
namespace {

/// Moves the bound of a chunk back to the first source on its edge, if that is near.
std::size_t keep_edge_whole(std::span<const Location> sources, std::size_t bound) {
    if (bound == sources.size()) return bound;
    std::size_t first = bound;
    for (; first > 0 && sources[first - 1].edge == sources[bound].edge; --first) {
        if (bound - first == 256) return bound;
    }
    return first;
}

/// Rings are differences of running sums, in which a huge weight would drown the others.
bool are_comparable(std::span<const double> weights) {
    double least = infinity, most = 0.0;
    for (const double weight : weights) {
        least = weight > 0.0 ? std::min(least, weight) : least;
        most = std::max(most, weight);
    }
    return most <= 1e7 * least;
}

/// A sweep costs time for every radius and every junction within reach. So it pays only if the
/// roads around are crowded too, and a source has twice as many neighbours as there are radii.
bool repays_sweep(const Network& network, const WeighedPlaces& targets, EdgeId id,
                  std::size_t sources, const KOptions& options, double ring_cost) {
    if (sources < 2) return false;
    const Edge& edge = network.edge(id);
    double sites = 0.0, edges = 0.0;
    for (const VertexId end : {edge.from, edge.to}) {
        const std::span<const Arc> arcs = network.arcs(end);
        for (const Arc& arc : arcs.first(std::min<std::size_t>(arcs.size(), 8))) {
            sites += targets.first[arc.edge() + 1] - targets.first[arc.edge()];
            ++edges;
        }
    }
    const double blocks = options.r_max / std::max(edge.length, network.typical_edge_length());
    const double neighbours = sites / edges * 2.0 * blocks * std::max(1.0, 2.0 * blocks);
    // Small patterns are quick either way, and their simulations use stored searches.
    const double least_crowd = targets.places.size() < 20'000 ? 48.0 : 4.0;
    return as_double(sources) * sites >= least_crowd * edges &&
           std::min(neighbours, as_double(targets.places.size()) / 2.0) >=
               2.0 * ring_cost * as_double(options.steps);
}

}  // namespace

PairedEvents::PairedEvents(std::span<const Location> at, std::span<const double> intensity)
    : events(at), from(at.size(), 1.0), is_inhomogeneous(!intensity.empty()) {
    for (std::size_t event = 0; event < intensity.size(); ++event) {
        from[event] = 1.0 / intensity[event];
        if (from[event] > 0.0 && from[event] < 1e150) continue;
        throw DataError(
            "events, row {}: the intensity is {}, but must be a positive number; smooth more, or "
            "leave the event out",
            event, intensity[event]);
    }
    to = from;
}

PairedSites::PairedSites(const Network& network, const PairedEvents& paired)
    : sites(find_sites(network, paired.events)),
      from(sites.size(), 0.0),
      to(from),
      own_pairs(from) {
    for (std::size_t event = 0; event < paired.events.size(); ++event) {
        const std::uint32_t site = sites.of_event[event];
        const double target = paired.as_target(event);
        own_pairs[site] += paired.from[event] * to[site] + target * from[site];
        from[site] += paired.from[event];
        to[site] += target;
    }
    for (std::uint32_t site = 0; site < sites.size(); ++site) {
        if (from[site] == 0.0) continue;
        sources.push_back(sites.locations[site]);
        source_sites.push_back(site);
    }
}

PairSource PairedSites::source(const PairedEvents& paired,
                               std::span<const std::uint32_t> events) const {
    PairSource some{sites.of_event[events.front()], 0.0, 0.0, to.data()};
    for (const std::uint32_t event : events) {
        some.from += paired.from[event];
        some.own_pairs += paired.from[event] * (to[some.site] - paired.as_target(event));
    }
    return some;
}

std::vector<double> sum_over_neighbourhoods(const Metric& metric, const Sites& sites,
                                            std::span<const double> weights,
                                            const KOptions& options, const NeighbourSum& sum,
                                            const Progress& progress) {
    const FinderFactory finders = metric.finders(sites, options.r_max);
    const std::optional<PathGraph> graph = metric.path_graph();
    std::vector<Location> sites_on_graph;
    std::optional<WeighedPlaces> targets;
    if (sum.by_rings && graph && are_comparable(weights)) {
        if (!graph->jacobian.empty()) sites_on_graph = graph->locate(sites.locations);
        targets.emplace(graph->network, graph->jacobian.empty() ? sites.locations : sites_on_graph,
                        weights);
    }

    struct Workspace {
        std::unique_ptr<PairFinder> finder;
        std::optional<EdgeSweep> sweep;
        std::unique_ptr<DatedFinder> dated;
    };
    const EventDates& dates = sum.dated.dates;
    const DatedFinderFactory dated_finders =
        dates ? dates.paths->finders(sites, options.r_max) : nullptr;
    const Groups<std::uint32_t> members =
        dates ? dates.members(*sum.dated.sites) : Groups<std::uint32_t>();
    const auto add_dated = [&](DatedFinder& finder, std::size_t source, std::span<double> sums) {
        dates.for_each_run(
            finder,
            members[sum.dated.source_sites.empty() ? source : sum.dated.source_sites[source]],
            [&] { return finder.within(sum.sources[source], options.r_max, options.weighing()); },
            [&](std::span<const Pair> pairs, std::span<const std::uint32_t> events) {
                sum.dated.add(pairs, finder.tolerance(), events, sums);
            });
    };
    const auto add_edge = [&](Workspace& workspace, std::size_t begin, std::size_t end,
                              std::span<double> sums) {
        const std::span<const Location> sources = sum.sources.subspan(begin, end - begin);
        const double reach = sum.reaches.empty()
                                 ? options.r_max
                                 : std::ranges::max(sum.reaches.subspan(begin, end - begin));
        // Clearance is concave along an edge.
        if (dates && (dates.paths->matter_within(sources.front(), reach) ||
                      dates.paths->matter_within(sources.back(), reach))) {
            if (!workspace.dated) workspace.dated = dated_finders();
            for (std::size_t source = begin; source < end; ++source)
                add_dated(*workspace.dated, source, sums);
            return;
        }
        if (!targets || !repays_sweep(graph->network, *targets, sources[0].edge, sources.size(),
                                      options, sum.ring_cost)) {
            workspace.finder->expect(sources, reach);
            for (std::size_t source = begin; source < end; ++source)
                sum.by_pairs(*workspace.finder, source, sums);
            return;
        }
        if (!workspace.sweep)
            workspace.sweep.emplace(graph->network, *targets, options.distances(),
                                    options.correction == Correction::ang, graph->jacobian);
        workspace.sweep->start(graph->locate(sources), sum.sources_are_sites, reach);
        for (std::size_t source = begin; source < end; ++source)
            sum.by_rings(workspace.sweep->next(), source, sums);
    };

    ProgressCount done(progress, sum.sources.size());
    const Chunks chunks(sum.sources.size());
    std::vector<std::vector<double>> partial(chunks.size());
    const auto make_workspace = [&] { return Workspace{finders(), {}, {}}; };
    parallel_for(chunks.size(), make_workspace, [&](Workspace& workspace, std::size_t chunk) {
        partial[chunk].assign(sum.width, 0.0);
        std::size_t begin = keep_edge_whole(sum.sources, chunks.begin(chunk));
        const std::size_t end = keep_edge_whole(sum.sources, chunks.end(chunk));
        for (std::size_t next = begin; begin < end; begin = next) {
            while (next < end && sum.sources[next].edge == sum.sources[begin].edge) ++next;
            add_edge(workspace, begin, next, partial[chunk]);
            done.add(next - begin);
        }
    });
    std::vector<double> sums(sum.width, 0.0);
    for (const std::vector<double>& part : partial) {
        for (std::size_t at = 0; at < sum.width; ++at) sums[at] += part[at];
    }
    return sums;
}

}  // namespace lnet
