#include "methods/kfunc/relatives.hpp"

namespace lnet {

std::vector<double> space_time_k(const Metric& metric, const PairedEvents& paired,
                                 std::span<const double> times, const KOptions& options,
                                 const TimeAxis& axis) {
    const Sites sites = find_sites(metric.network(), paired.events);
    Groups<std::uint32_t> events = sites.members();
    for (std::size_t site = 0; site < sites.size(); ++site) {
        std::stable_sort(events[site].begin(), events[site].end(),
                         [&](std::uint32_t a, std::uint32_t b) { return times[a] < times[b]; });
    }
    constexpr double instant = 1e-7;  // days: a hundredth of a second
    const StepFinder lag_of(axis.t_max, axis.steps, instant);
    const std::size_t width = axis.steps + 1;
    const auto add_lags = [&](std::uint32_t first, std::span<const std::uint32_t> others,
                              double weight, std::span<double> sums) {
        const double now = times[first];
        auto other = std::partition_point(others.begin(), others.end(), [&](std::uint32_t event) {
            return times[event] < now - axis.t_max - instant;
        });
        for (; other != others.end() && times[*other] <= now + axis.t_max + instant; ++other) {
            const double lag = std::abs(times[*other] - now);
            const double moments = now - lag >= axis.start && now + lag <= axis.end ? 2.0 : 1.0;
            if (*other != first)
                sums[lag_of(lag)] += weight * paired.from[first] * paired.to[*other] / moments;
        }
    };
    std::vector<double> k = sum_over_sources(
        metric.finders(sites, options.r_max), sites.size(), (options.steps + 1) * width,
        [&](PairFinder& finder, std::size_t site, std::span<double> sums) {
            const StepFinder step_of(options.r_max, options.steps, finder.tolerance());
            for (const Pair& pair :
                 finder.within(sites.locations[site], options.r_max, options.weighing())) {
                if (!options.counts(pair)) continue;
                for (const std::uint32_t first : events[site])
                    add_lags(first, events[pair.site], pair.weight,
                             sums.subspan(step_of(pair.distance) * width, width));
            }
        });
    for (std::size_t at = 0; at < k.size(); ++at) k[at] += at % width > 0 ? k[at - 1] : 0.0;
    for (std::size_t at = width; at < k.size(); ++at) k[at] += k[at - width];
    const double divisor =
        pair_divisor(metric.network(), paired, options) / (axis.end - axis.start);
    for (double& value : k) value /= divisor;
    return k;
}

}  // namespace lnet
