#include "methods/kfunc/pair_sums.hpp"

#include <optional>

#include "base/error.hpp"
#include "base/progress_count.hpp"
#include "methods/kfunc/neighbourhoods.hpp"

namespace lnet {
namespace {

/// Calls add(state, begin, end, sums) for each of the Chunks, and adds up their sums in order.
template <typename MakeState, typename Add>
std::vector<double> sum_by_chunks(std::size_t sources, std::size_t width,
                                  const MakeState& make_state, const Add& add) {
    const Chunks chunks(sources);
    std::vector<std::vector<double>> partial(chunks.size());
    parallel_for(chunks.size(), make_state, [&](auto& state, std::size_t chunk) {
        partial[chunk].assign(width, 0.0);
        add(state, chunks.begin(chunk), chunks.end(chunk), partial[chunk]);
    });
    std::vector<double> sums(width, 0.0);
    for (const std::vector<double>& part : partial) {
        for (std::size_t at = 0; at < width; ++at) sums[at] += part[at];
    }
    return sums;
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
                  std::size_t sources, const KOptions& options) {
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
               2.0 * as_double(options.steps);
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
        own_pairs[site] += paired.from[event] * to[site] + paired.to[event] * from[site];
        from[site] += paired.from[event];
        to[site] += paired.to[event];
    }
}

std::vector<double> sum_over_sources(const FinderFactory& finders, std::size_t sources,
                                     std::size_t width, const AddPairs& add,
                                     const Progress& progress) {
    ProgressCount done(progress, sources);
    return sum_by_chunks(sources, width, finders,
                         [&](const std::unique_ptr<PairFinder>& finder, std::size_t begin,
                             std::size_t end, std::span<double> sums) {
                             for (std::size_t source = begin; source < end; ++source) {
                                 add(*finder, source, sums);
                                 done.add(1);
                             }
                         });
}

std::vector<double> sum_over_neighbourhoods(const Metric& metric, const Sites& sites,
                                            std::span<const double> weights,
                                            const KOptions& options, const NeighbourSum& sum,
                                            const Progress& progress) {
    const FinderFactory finders = metric.finders(sites, options.r_max);
    if (!sum.by_rings || !metric.is_shortest_path() || !are_comparable(weights))
        return sum_over_sources(finders, sum.sources.size(), sum.width, sum.by_pairs, progress);

    struct Workspace {
        std::unique_ptr<PairFinder> finder;
        std::optional<EdgeSweep> sweep;
    };
    const WeighedPlaces targets(metric.network(), sites.locations, weights);
    ProgressCount done(progress, sum.sources.size());
    const auto add_edge = [&](Workspace& workspace, std::size_t begin, std::size_t end,
                              std::span<double> sums) {
        if (!repays_sweep(metric.network(), targets, sum.sources[begin].edge, end - begin,
                          options)) {
            for (std::size_t source = begin; source < end; ++source)
                sum.by_pairs(*workspace.finder, source, sums);
            return;
        }
        if (!workspace.sweep)
            workspace.sweep.emplace(metric.network(), targets, options.distances(),
                                    options.correction == Correction::ang);
        workspace.sweep->start(sum.sources.subspan(begin, end - begin), sum.sources_are_sites);
        for (std::size_t source = begin; source < end; ++source)
            sum.by_rings(workspace.sweep->next(), source, sums);
    };
    return sum_by_chunks(
        sum.sources.size(), sum.width,
        [&] {
            return Workspace{finders(), {}};
        },
        [&](Workspace& workspace, std::size_t begin, std::size_t end, std::span<double> sums) {
            for (std::size_t next = begin; begin < end; begin = next) {
                while (next < end && sum.sources[next].edge == sum.sources[begin].edge) ++next;
                add_edge(workspace, begin, next, sums);
                done.add(next - begin);
            }
        });
}

}  // namespace lnet
