#include "methods/kfunc/neighbourhoods.hpp"
#include "methods/kfunc/relatives.hpp"
#include "network/lixels.hpp"
#include "paths/perimeter.hpp"

namespace lnet {
namespace {

std::vector<Location> dead_ends_of(const Network& network) {
    std::vector<Location> ends;
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
        if (network.degree(vertex) == 1) ends.push_back(network.location_of(vertex));
    }
    return ends;
}

/// The mean over places of the product, over the events within r, of 1 - share / m.
class MeanProduct {
public:
    MeanProduct(const Metric& metric, const KOptions& options, const Tiling& dead_ends,
                std::span<const Location> events, std::span<const double> shares)
        : metric_(metric),
          options_(options),
          dead_ends_(dead_ends),
          r_(options.distances()),
          sites_(find_sites(metric.network(), events)),
          counts_(sites_.events.begin(), sites_.events.end()),
          shares_(sites_.size(), [&](const auto& add) {
              for (std::size_t event = 0; event < shares.size(); ++event)
                  add(sites_.of_event[event], shares[event]);
          }) {
        if (shares.empty() ||
            std::adjacent_find(shares.begin(), shares.end(), std::not_equal_to()) != shares.end())
            return;
        for (int perimeter = 0; perimeter < 512; ++perimeter) logs_.push_back(log_of(perimeter));
    }

    [[nodiscard]] std::span<const Location> sites() const { return sites_.locations; }

    /// The places are a grid, or else the sites, each of which stands for its events.
    [[nodiscard]] std::vector<double> over(std::span<const Location> places, bool are_sites,
                                           const Progress& progress) const {
        NeighbourSum sum{places, are_sites, 2 * r_.size(), {}, {}};
        sum.by_pairs = [&](PairFinder& finder, std::size_t place, std::span<double> totals) {
            const double radius =
                std::min(options_.r_max, dead_ends_.distance_to_seed(places[place]));
            const StepFinder step_of(options_.r_max, options_.steps, finder.tolerance());
            std::vector<double> factors(r_.size(), 1.0);
            for (const Pair& pair : finder.within(places[place], radius, options_.weighing())) {
                if (are_sites && (pair.site == place || !options_.counts(pair))) continue;
                double& factor = factors[step_of(pair.distance)];
                for (const double share : shares_[pair.site])
                    factor *= std::max(0.0, 1.0 - share * pair.weight);
            }
            add(places[place], are_sites ? place : no_id, factors, totals);
        };
        if (!logs_.empty()) {
            sum.by_rings = [&](std::span<const Ring> rings, std::size_t place,
                               std::span<double> totals) {
                add(places[place], are_sites ? place : no_id, factors_of(rings, are_sites), totals);
            };
        }
        std::vector<double> sums =
            sum_over_neighbourhoods(metric_, sites_, counts_, options_, sum, progress);
        for (std::size_t step = 0; step < r_.size(); ++step) sums[step] /= sums[r_.size() + step];
        sums.resize(r_.size());
        return sums;
    }

private:
    /// The log of one event's factor, if all shares are equal. A zero factor gets a finite log at
    /// which exp underflows.
    [[nodiscard]] double log_of(int perimeter) const {
        const double share = shares_[0][0];
        return share < perimeter ? std::log1p(-share / perimeter) : -1e3;
    }

    [[nodiscard]] std::vector<double> factors_of(std::span<const Ring> rings,
                                                 bool are_sites) const {
        std::vector<double> factors(r_.size(), 0.0);
        for (const Ring& ring : rings) {
            if (are_sites && !options_.counts(ring)) continue;
            const auto perimeter = static_cast<std::size_t>(ring.perimeter);
            factors[ring.step] += ring.weight * (perimeter < logs_.size() ? logs_[perimeter]
                                                                          : log_of(ring.perimeter));
        }
        for (double& factor : factors) factor = factor < 0.0 ? std::exp(factor) : 1.0;
        return factors;
    }

    /// The sum, over a site's events, of the product over the others there.
    [[nodiscard]] double within_site(std::size_t site) const {
        if (options_.coincident == Coincident::ignore) return counts_[site];
        const double weight = options_.correction == Correction::ang
                                  ? 1.0 / directions_from(metric_.network(), sites()[site])
                                  : 1.0;
        double of_all = 1.0, of_others = 0.0;
        for (const double share : shares_[site]) {
            const double factor = std::max(0.0, 1.0 - share * weight);
            of_others = of_others * factor + of_all;
            of_all *= factor;
        }
        return of_others;
    }

    void add(Location place, std::size_t site, std::span<const double> factors,
             std::span<double> totals) const {
        const double border = dead_ends_.distance_to_seed(place);
        const double tolerance = metric_.network().tolerance(options_.r_max);
        double product = site == no_id ? 1.0 : within_site(site);
        for (std::size_t step = 0; step < r_.size() && r_[step] + tolerance < border; ++step) {
            totals[step] += product *= factors[step];
            totals[r_.size() + step] += site == no_id ? 1.0 : counts_[site];
        }
    }

    const Metric& metric_;
    const KOptions& options_;
    const Tiling& dead_ends_;
    std::vector<double> r_;
    Sites sites_;
    std::vector<double> counts_;
    Groups<double> shares_;
    std::vector<double> logs_;  // by perimeter; empty unless all shares are equal
};

}  // namespace

NearestEstimator::NearestEstimator(const Metric& metric, const KOptions& options, std::size_t grid)
    : metric_(metric),
      options_(options),
      grid_(midpoints(
          cut_lixels(metric.network(), metric.network().total_length() / as_double(grid)))),
      dead_ends_(metric.network(), dead_ends_of(metric.network())) {}

NearestFunctions NearestEstimator::operator()(std::span<const Location> events,
                                              std::span<const double> shares,
                                              const Progress& progress) const {
    const MeanProduct mean(metric_, options_, dead_ends_, events, shares);
    const std::size_t total = grid_.size() + mean.sites().size();
    const auto after = [&](std::size_t before) -> Progress {
        if (!progress) return {};
        return [&, before](std::size_t done, std::size_t /*total*/) {
            progress(before + done, total);
        };
    };
    NearestFunctions result{
        mean.over(grid_, false, after(0)), mean.over(mean.sites(), true, after(grid_.size())), {}};
    for (std::size_t step = 0; step <= options_.steps; ++step) {
        result.j.push_back(result.f[step] > 0.0 ? result.g[step] / result.f[step] : missing);
        result.f[step] = 1.0 - result.f[step];
        result.g[step] = 1.0 - result.g[step];
    }
    return result;
}

}  // namespace lnet
