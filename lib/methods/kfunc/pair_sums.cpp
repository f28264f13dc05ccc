#include "methods/kfunc/pair_sums.hpp"

#include <mutex>

#include "base/error.hpp"

namespace lnet {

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
    const Chunks chunks(sources);
    std::vector<std::vector<double>> partial(chunks.size());
    std::mutex progress_lock;
    std::size_t done = 0;
    parallel_for(
        chunks.size(), finders, [&](const std::unique_ptr<PairFinder>& finder, std::size_t chunk) {
            partial[chunk].assign(width, 0.0);
            for (std::size_t source = chunks.begin(chunk); source < chunks.end(chunk); ++source)
                add(*finder, source, partial[chunk]);
            if (progress) {
                const std::lock_guard lock(progress_lock);
                progress(++done, chunks.size());
            }
        });
    std::vector<double> sums(width, 0.0);
    for (const std::vector<double>& part : partial) {
        for (std::size_t at = 0; at < width; ++at) sums[at] += part[at];
    }
    return sums;
}

}  // namespace lnet
