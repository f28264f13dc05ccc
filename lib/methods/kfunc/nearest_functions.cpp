#include "methods/kfunc/relatives.hpp"
#include "network/lixels.hpp"

namespace lnet {
namespace {

std::vector<Location> dead_ends_of(const Network& network) {
    std::vector<Location> ends;
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
        if (network.degree(vertex) == 1) ends.push_back(network.location_of(vertex));
    }
    return ends;
}

}  // namespace

NearestEstimator::NearestEstimator(const Metric& metric, const KOptions& options, std::size_t grid)
    : metric_(metric),
      options_(options),
      grid_(midpoints(
          cut_lixels(metric.network(), metric.network().total_length() / as_double(grid)))),
      dead_ends_(metric.network(), dead_ends_of(metric.network())) {}

NearestFunctions NearestEstimator::operator()(std::span<const Location> events,
                                              std::span<const double> shares) const {
    const Sites sites = find_sites(metric_.network(), events);
    const Groups<std::uint32_t> members = sites.members();
    const FinderFactory finders = metric_.finders(sites, options_.r_max);
    const std::vector<double> r = options_.distances();
    // The mean over places of the product, over the events within r, of 1 - share / m.
    const auto mean_product = [&](std::span<const Location> places, bool are_events) {
        std::vector<double> sums = sum_over_sources(
            finders, places.size(), 2 * r.size(),
            [&](PairFinder& finder, std::size_t place, std::span<double> totals) {
                const double border = dead_ends_.distance_to_seed(places[place]);
                const StepFinder step_of(options_.r_max, options_.steps, finder.tolerance());
                std::vector<double> factors(r.size(), 1.0);
                for (const Pair& pair : finder.within(
                         places[place], std::min(options_.r_max, border), options_.weighing())) {
                    if (are_events && !options_.counts(pair)) continue;
                    for (const std::uint32_t event : members[pair.site]) {
                        if (!are_events || event != place)
                            factors[step_of(pair.distance)] *=
                                std::max(0.0, 1.0 - shares[event] * pair.weight);
                    }
                }
                double product = 1.0;
                for (std::size_t step = 0; step < r.size() && r[step] + finder.tolerance() < border;
                     ++step) {
                    totals[step] += product *= factors[step];
                    totals[r.size() + step] += 1.0;
                }
            });
        for (std::size_t step = 0; step < r.size(); ++step) sums[step] /= sums[r.size() + step];
        sums.resize(r.size());
        return sums;
    };
    NearestFunctions result{mean_product(grid_, false), mean_product(events, true), {}};
    for (std::size_t step = 0; step < r.size(); ++step) {
        result.j.push_back(result.f[step] > 0.0 ? result.g[step] / result.f[step] : missing);
        result.f[step] = 1.0 - result.f[step];
        result.g[step] = 1.0 - result.g[step];
    }
    return result;
}

}  // namespace lnet
