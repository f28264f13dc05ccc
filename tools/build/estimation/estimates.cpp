#include "estimation/estimates.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "base/disjoint_sets.hpp"
#include "base/error.hpp"
#include "base/parallel.hpp"
#include "base/rng.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

constexpr std::size_t folds = 10, least_streets = 10, least_streets_of_class = 3;

/// The edges of one street that have one value: a station is carried along many.
struct Count {
    std::vector<EdgeId> edges;
    double length = 0.0;
    kriging::Sample sample;
    std::uint32_t road_class = 0;  ///< of most of its length
    std::uint32_t group = 0;       ///< of the streets that are left out together
};

/// Values, each with its weight.
using Weighted = std::vector<std::pair<double, double>>;

double weighted_quantile(Weighted values, double share) {
    std::sort(values.begin(), values.end());
    double left = 0.0;
    for (const auto& [value, weight] : values) left += share * weight;
    for (const auto& [value, weight] : values) {
        left -= weight;
        if (left <= 1e-9) return value;
    }
    return missing;
}

Weighted sizes_of(Weighted errors) {
    for (auto& error : errors) error.first = std::abs(error.first);
    return errors;
}

EstimateErrors as_factors(const Weighted& errors) {
    const Weighted sizes = sizes_of(errors);
    double sum = 0.0, total = 0.0;
    for (const auto& [size, weight] : sizes) {
        sum += weight * size;
        total += weight;
    }
    return {std::exp(weighted_quantile(sizes, 0.5)),
            std::exp(weighted_quantile(sizes, estimate_level)), std::exp(sum / total),
            std::exp(weighted_quantile(errors, 0.5))};
}

/// By street. One with no name joins a longer one that it meets, if that has the counts of most of
/// its length, as with two carriageways: either would give the other away. It joins only one, so
/// that short roads do not chain a whole network together.
std::map<std::uint32_t, std::uint32_t> street_groups(const Network& network, const RoadSites& roads,
                                                     std::span<const double> values) {
    struct Street {
        double length = 0.0;
        std::map<double, double> of_value;
        std::set<std::uint32_t> met;
    };
    std::map<std::uint32_t, Street> streets;
    for (EdgeId edge = 0; edge < values.size(); ++edge) {
        if (std::isnan(values[edge])) continue;
        Street& street = streets[roads.sites[edge].street];
        street.length += network.edge(edge).length;
        street.of_value[values[edge]] += network.edge(edge).length;
        if (roads.is_named[edge]) continue;
        for (const VertexId end : {network.edge(edge).from, network.edge(edge).to}) {
            for (const Arc& arc : network.arcs(end)) {
                if (values[arc.edge()] == values[edge])
                    street.met.insert(roads.sites[arc.edge()].street);
            }
        }
    }
    DisjointSets sets(streets.empty() ? 0 : std::size_t{streets.rbegin()->first} + 1);
    for (const auto& [number, street] : streets) {
        std::uint32_t longest = number;
        for (const std::uint32_t met : street.met) {
            const Street& other = streets.at(met);
            double shared = 0.0;
            for (const auto& [value, length] : street.of_value)
                shared += other.of_value.contains(value) ? length : 0.0;
            if (shared > street.length / 2.0 &&
                std::pair(other.length, met) > std::pair(streets.at(longest).length, longest))
                longest = met;
        }
        sets.unite(number, longest);
    }
    std::map<std::uint32_t, std::uint32_t> groups;
    for (const auto& [number, street] : streets) groups[number] = sets.find(number);
    return groups;
}

/// At the edge nearest to their centre, with their mean terms.
void place_count(const Network& network, const RoadSites& roads, Count& count) {
    kriging::Site& site = count.sample.site;
    site.terms.assign(roads.sites[0].terms.size(), 0.0);
    Point centre;
    std::map<std::uint32_t, double> of_class;
    for (const EdgeId edge : count.edges) {
        const kriging::Site& own = roads.sites[edge];
        const double share = network.edge(edge).length / count.length;
        of_class[roads.classes[edge]] += share;
        centre = {centre.x + share * own.place.x, centre.y + share * own.place.y};
        for (std::size_t term = 0; term < site.terms.size(); ++term)
            site.terms[term] += share * own.terms[term];
    }
    count.road_class = std::ranges::max_element(of_class, {}, [](const auto& entry) {
                           return entry.second;
                       })->first;
    std::pair nearest{infinity, centre};
    for (const EdgeId edge : count.edges) {
        const Point place = roads.sites[edge].place;
        // In single precision, so that rounding breaks no tie.
        nearest = std::min(nearest, {static_cast<float>(distance(place, centre)), place});
    }
    site.place = nearest.second;
}

/// In a random order that follows from the map, not the file, and with groups numbered in it.
std::vector<Count> find_counts(const Network& network, const RoadSites& roads,
                               std::span<const double> values) {
    const std::map<std::uint32_t, std::uint32_t> groups = street_groups(network, roads, values);
    std::map<std::pair<std::uint32_t, double>, Count> found;
    for (EdgeId edge = 0; edge < values.size(); ++edge) {
        if (std::isnan(values[edge])) continue;
        Count& count = found[{roads.sites[edge].street, values[edge]}];
        count.edges.push_back(edge);
        count.length += network.edge(edge).length;
        count.sample.site.street = roads.sites[edge].street;
        count.sample.value = std::log(values[edge]);
        count.group = groups.at(roads.sites[edge].street);
    }
    std::vector<Count> counts;
    for (auto& [key, count] : found) {
        place_count(network, roads, count);
        counts.push_back(std::move(count));
    }
    std::stable_sort(counts.begin(), counts.end(), [](const Count& a, const Count& b) {
        return a.sample.site.place < b.sample.site.place;
    });
    Rng(1, Purpose::design).shuffle(counts);
    std::map<std::uint32_t, std::uint32_t> numbers;
    for (Count& count : counts) {
        const auto next = static_cast<std::uint32_t>(numbers.size());
        count.group = numbers.try_emplace(count.group, next).first->second;
    }
    return counts;
}

std::vector<kriging::Sample> samples_of(const std::vector<Count>& counts) {
    std::vector<kriging::Sample> samples;
    samples.reserve(counts.size());
    for (const Count& count : counts) samples.push_back(count.sample);
    return samples;
}

/// Kriging, and the naive guess that it is blended with on a street that has no count.
class Estimator {
public:
    struct Guesses {
        kriging::Prediction kriged;
        double naive = 0.0;  ///< the median of the class, or else of all
        bool is_blended = false;

        [[nodiscard]] double mean(double weight) const {
            return is_blended ? std::lerp(naive, kriged.mean, weight) : kriged.mean;
        }
    };

    Estimator(const RoadSites& roads, const std::vector<Count>& counts,
              const kriging::Parameters& parameters)
        : model(samples_of(counts), parameters), roads_(roads) {
        std::map<std::uint32_t, std::vector<double>> of_class;
        for (const Count& count : counts) {
            streets_.insert(count.sample.site.street);
            for (const std::uint32_t key : {count.road_class, no_id})
                of_class[key].push_back(count.sample.value);
        }
        for (const auto& [key, values] : of_class) medians_[key] = median(values);
    }

    [[nodiscard]] Guesses at(std::size_t edge) const {
        const bool has_median = medians_.contains(roads_.classes[edge]);
        return {model.at(roads_.sites[edge]),
                medians_.at(has_median ? roads_.classes[edge] : no_id),
                has_median && !streets_.contains(roads_.sites[edge].street)};
    }

    kriging::Model model;

private:
    const RoadSites& roads_;
    std::map<std::uint32_t, double> medians_;
    std::set<std::uint32_t> streets_;
};

/// An edge that was left out. Each count has a weight of 1.
struct LeftOut {
    Estimator::Guesses guesses;
    double truth = 0.0, weight = 0.0;
};
using Trial = std::vector<LeftOut>;

Trial leave_out(const Network& network, const RoadSites& roads, const std::vector<Count>& counts,
                const kriging::Parameters& parameters,
                const std::function<bool(std::uint32_t group)>& is_left_out) {
    std::vector<Count> kept = counts;
    std::erase_if(kept, [&](const Count& count) { return is_left_out(count.group); });
    const Estimator estimator(roads, kept, parameters);
    Trial trial;
    for (const Count& count : counts) {
        if (!is_left_out(count.group)) continue;
        for (const EdgeId edge : count.edges)
            trial.push_back(
                {estimator.at(edge), count.sample.value, network.edge(edge).length / count.length});
    }
    return trial;
}

/// The most weight, in tenths, that kriging can have without an error much above the naive guess's
/// in all folds but one. Not the best weight: the median carries over worse to quieter streets.
double kriging_weight(const std::vector<Trial>& trials, std::size_t but) {
    constexpr double tolerance = 1.05;
    const auto loss = [&](double weight) {
        double sum = 0.0;
        for (std::size_t fold = 0; fold < folds; ++fold) {
            if (fold == but) continue;
            for (const LeftOut& one : trials[fold])
                sum += one.weight * std::abs(one.guesses.mean(weight) - one.truth);
        }
        return sum;
    };
    const double most = tolerance * loss(0.0);
    int tenths = 10;
    while (tenths > 0 && loss(tenths / 10.0) > most) --tenths;
    return tenths / 10.0;
}

/// By group: whether it is among the third with the fewest through routes.
std::vector<bool> quiet_groups(const RoadSites& roads, const std::vector<Count>& counts,
                               std::size_t groups) {
    std::vector<std::pair<float, std::size_t>> ranked(groups);
    for (const Count& count : counts) {
        auto& own = ranked[count.group];
        own = {std::max(own.first, static_cast<float>(roads.routes[count.edges[0]])), count.group};
    }
    std::sort(ranked.begin(), ranked.end());
    std::vector<bool> is_quiet(groups, false);
    for (std::size_t at = 0; at < groups / 3; ++at) is_quiet[ranked[at].second] = true;
    return is_quiet;
}

/// Sets the errors and the weight, and returns how many standard deviations an interval needs
/// either way.
double cross_validate(const Network& network, const RoadSites& roads,
                      const std::vector<Count>& counts, RoadEstimates& made) {
    const std::vector<bool> is_quiet = quiet_groups(roads, counts, made.streets);
    std::vector<Trial> trials(folds + 1);
    parallel_for(trials.size(), [&](std::size_t fold) {
        trials[fold] = leave_out(network, roads, counts, made.parameters, [&](std::uint32_t group) {
            return fold == folds ? is_quiet[group] : group % folds == fold;
        });
    });
    Weighted errors, naive, standardised, quiet;
    for (std::size_t fold = 0; fold < folds; ++fold) {
        const double weight = kriging_weight(trials, fold);
        for (const LeftOut& one : trials[fold]) {
            const double error = one.guesses.mean(weight) - one.truth;
            errors.emplace_back(error, one.weight);
            naive.emplace_back(one.guesses.naive - one.truth, one.weight);
            standardised.emplace_back(error / one.guesses.kriged.spread, one.weight);
        }
    }
    made.kriging_weight = kriging_weight(trials, folds);
    for (const LeftOut& one : trials[folds])
        quiet.emplace_back(one.guesses.mean(made.kriging_weight) - one.truth, one.weight);
    made.left_out = as_factors(errors);
    made.naive = as_factors(naive);
    made.quiet = as_factors(quiet);
    return weighted_quantile(sizes_of(standardised), estimate_level);
}

}  // namespace

RoadEstimates estimate_roads(const Network& network, const RoadSites& roads,
                             std::span<const double> values) {
    const std::vector<Count> counts = find_counts(network, roads, values);
    RoadEstimates made;
    made.counts = counts.size();
    std::map<std::uint32_t, std::set<std::uint32_t>> groups_of_class;
    for (const Count& count : counts) {
        made.streets = std::max(made.streets, std::size_t{count.group} + 1);
        groups_of_class[count.road_class].insert(count.group);
    }
    if (made.streets < least_streets)
        throw DataError(
            "it is known on {}; to estimate it and check the estimates takes {} or more",
            count_of(made.streets, "street"), least_streets);
    made.parameters = kriging::fit_parameters(samples_of(counts), roads.block, roads.layout_terms);
    const double deviations = cross_validate(network, roads, counts, made);

    const Estimator estimator(roads, counts, made.parameters);
    const kriging::Model& model = estimator.model;
    made.value.assign(values.begin(), values.end());
    made.lower = made.upper = std::vector(values.size(), missing);
    std::vector<double> trends(values.size());
    const Chunks chunks(values.size());
    parallel_for(chunks.size(), [&](std::size_t chunk) {
        for (std::size_t edge = chunks.begin(chunk); edge < chunks.end(chunk); ++edge) {
            trends[edge] = model.trend(roads.sites[edge]);
            if (!std::isnan(values[edge])) continue;
            const Estimator::Guesses one = estimator.at(edge);
            const double mean = one.mean(made.kriging_weight);
            made.value[edge] = std::exp(mean);
            made.lower[edge] = std::exp(mean - deviations * one.kriged.spread);
            made.upper[edge] = std::exp(mean + deviations * one.kriged.spread);
        }
    });

    Weighted counted;
    for (const Count& count : counts) counted.emplace_back(model.trend(count.sample.site), 1.0);
    const double low = weighted_quantile(counted, 0.025), high = weighted_quantile(counted, 0.975);
    for (EdgeId edge = 0; edge < values.size(); ++edge) {
        const bool is_unlike = trends[edge] < low || trends[edge] > high ||
                               groups_of_class[roads.classes[edge]].size() < least_streets_of_class;
        made.is_extrapolated.push_back(std::isnan(values[edge]) && is_unlike);
    }
    return made;
}

}  // namespace lnet
