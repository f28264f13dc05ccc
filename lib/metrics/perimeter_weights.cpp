#include "metrics/perimeter_weights.hpp"

namespace lnet {

void PerimeterWeights::start(std::span<Pair> pairs, double tolerance) {
    std::sort(pairs.begin(), pairs.end(),
              [](const Pair& a, const Pair& b) { return a.distance < b.distance; });
    for (Pair& pair : pairs) pair.weight = 0.0;
    pairs_ = pairs;
    tolerance_ = tolerance;
    arrivals_.clear();
}

void PerimeterWeights::finish(double directions) {
    std::sort(arrivals_.begin(), arrivals_.end(), [](const Arrival& a, const Arrival& b) {
        return a.pair < b.pair || (a.pair == b.pair && a.place < b.place);
    });
    for (auto first = arrivals_.begin(); first != arrivals_.end();) {
        double sum = 0.0;
        auto next = first;
        for (; next != arrivals_.end() && next->pair == first->pair &&
               next->place.edge == first->place.edge &&
               next->place.offset - first->place.offset <= 4.0 * tolerance_;
             ++next) {
            sum += next->slowness;
        }
        first->pair->weight += sum / as_double(next - first);
        first = next;
    }
    // No front arrives at a pair where the distance has a local minimum, as at a tangent.
    for (Pair& pair : pairs_)
        pair.weight = pair.distance == 0.0 ? 1.0 / directions
                      : pair.weight > 0.0  ? 1.0 / pair.weight
                                           : 1.0;
}

std::span<Pair> WideningFinder::nearest(Location source, std::size_t events) {
    for (double radius = first_;;) {
        const std::span<Pair> found = within(source, radius, Weighing::none);
        std::size_t met = 0;
        for (const Pair& pair : found)
            met += pair.distance < radius - 2.0 * tolerance() ? sites_.events[pair.site] : 0U;
        if (met >= events || radius >= last_) return found;
        radius *= 2.0;
    }
}

std::vector<double> to_nearest_from_targets(const Metric& reversed,
                                            std::span<const Location> places,
                                            std::span<const Location> targets) {
    const Sites sites = find_sites(reversed.network(), places);
    const std::unique_ptr<PairFinder> finder = reversed.finders(sites, infinity)();
    std::vector<double> least(sites.size(), infinity);
    for (const Location target : targets) {
        for (const Pair& pair : finder->within(target, infinity, Weighing::none))
            least[pair.site] = std::min(least[pair.site], pair.distance);
    }
    std::vector<double> distances;
    for (const std::uint32_t site : sites.of_event) distances.push_back(least[site]);
    return distances;
}

}  // namespace lnet
