#include "methods/density/selection.hpp"

#include <functional>

#include "base/parallel.hpp"
#include "base/parameter_error.hpp"
#include "base/rng.hpp"
#include "methods/density/estimators.hpp"
#include "methods/density/fused.hpp"
#include "methods/density/heat.hpp"
#include "methods/density/heat_transform.hpp"
#include "network/lixels.hpp"
#include "paths/neighbour_sweep.hpp"

namespace lnet {
namespace {

using density::many_sites;
using Assess = std::function<Trial(double)>;

std::size_t best_of(const std::vector<Trial>& trials) {
    return static_cast<std::size_t>(
        std::max_element(trials.begin(), trials.end(),
                         [](const Trial& a, const Trial& b) { return a.criterion < b.criterion; }) -
        trials.begin());
}

/// The step size and stopping rule of an upward search.
struct Schedule {
    double steps_to_double = 2.0;
    std::size_t patience = 2;       ///< it ends after this many trials with no gain
    double least_gain = -infinity;  ///< or when the best is better than the one before by less
};

/// Tries rising values from `least`, until the stopping rule holds or one costs too much.
Selection search_upwards(double least, double most, const Schedule& schedule, const Assess& assess,
                         const std::function<bool(double)>& can_afford, const Progress& progress) {
    const int steps = std::max(
        1, static_cast<int>(std::ceil(schedule.steps_to_double * std::log2(most / least) - 1e-9)));
    Selection selection;
    const std::vector<Trial>& trials = selection.trials;
    for (int step = 0; step <= steps; ++step) {
        const double value =
            step == steps ? most : least * std::pow(most / least, as_double(step) / steps);
        selection.is_cut_short = step > 0 && !can_afford(value);
        if (selection.is_cut_short) break;
        selection.trials.push_back(assess(value));
        const std::size_t best = best_of(trials);
        if (trials.size() > best + schedule.patience ||
            (best > 0 && trials[best].criterion - trials[best - 1].criterion < schedule.least_gain))
            break;
        // Only the trials that are sure to come are counted.
        if (progress)
            progress(trials.size(),
                     std::min(best + schedule.patience, static_cast<std::size_t>(steps)) + 1);
    }
    if (progress) progress(trials.size(), trials.size());
    const std::size_t best = best_of(trials);
    selection.best = trials[best].value;
    selection.is_at_end = best == 0 || best + 1 == trials.size();
    return selection;
}

/// Tries the top of the parabola through the best trial and its neighbours.
void refine(Selection& selection, const Assess& assess) {
    std::vector<Trial>& trials = selection.trials;
    const std::size_t best = best_of(trials);
    const double left = std::log(trials[best - 1].value / trials[best].value);
    const double right = std::log(trials[best + 1].value / trials[best].value);
    const double drop_left = trials[best].criterion - trials[best - 1].criterion;
    const double drop_right = trials[best].criterion - trials[best + 1].criterion;
    const double move = (right * right * drop_left - left * left * drop_right) /
                        (2.0 * (right * drop_left - left * drop_right));
    if (!(std::abs(move) > 1e-3 && move > left && move < right)) return;
    trials.insert(trials.begin() + static_cast<std::ptrdiff_t>(move > 0.0 ? best + 1 : best),
                  assess(trials[best].value * std::exp(move)));
    selection.best = trials[best_of(trials)].value;
}

Trial likelihood_of_places(const DensityJob& job, const std::vector<double>& others, double mass) {
    const double floor = 1e-6 * accurate_sum(job.weights) / job.network.total_length();
    Trial trial;
    for (std::size_t site = 0; site < others.size(); ++site) {
        trial.log_likelihood += job.weights[site] * std::log(std::max(others[site], floor));
        trial.count += others[site] < floor ? 1.0 : 0.0;
    }
    trial.criterion = trial.log_likelihood - mass;
    return trial;
}

/// Where few events are near, the chance of a type shrinks to its overall share.
Trial likelihood_of_types(const DensityJob& job, std::span<const double> cases,
                          const std::vector<double>& all, const std::vector<double>& of_cases) {
    const double prior = 1e-3 * accurate_sum(job.weights) / job.network.total_length();
    const double share = accurate_sum(cases) / accurate_sum(job.weights);
    Trial trial;
    for (std::size_t site = 0; site < all.size(); ++site) {
        const double chance =
            std::clamp((of_cases[site] + prior * share) / (all[site] + prior), 1e-9, 1.0 - 1e-9);
        trial.log_likelihood += cases[site] * std::log(chance) +
                                (job.weights[site] - cases[site]) * std::log1p(-chance);
        trial.count += all[site] < prior ? 1.0 : 0.0;
    }
    trial.criterion = trial.log_likelihood;
    return trial;
}

}  // namespace

double default_bandwidth(const Network& network, const Shapes& shapes,
                         std::span<const Location> events, const Sites& sites, double block,
                         double share) {
    const double widest = scott_bandwidth(shapes.points_at(events));
    if (5.0 >= share * as_double(sites.size())) return widest;
    const auto rank = static_cast<std::size_t>(5.0 / share);
    // A stack counts once, so events heaped on junctions cannot pull the choice to zero.
    const std::vector<std::uint32_t> once(sites.size(), 1);
    const std::vector<std::uint32_t> order = shapes.map_order(sites.locations);
    NeighbourSweep sweep(network, sites);
    std::vector<double> distances;
    for (std::size_t at = 0; at < order.size(); at += 1 + order.size() * rank / 10'000) {
        const std::span<const Neighbour> found =
            sweep.run(sites.locations[order[at]], rank + 1, once);
        distances.push_back(found.size() > rank ? found[rank].distance : widest);
    }
    const double spacing = median(std::move(distances));
    return std::min(widest, std::max(std::clamp(block / 2.0, spacing, 3.0 * spacing),
                                     network.total_length() / most_default_lixels));
}

std::pair<double, double> bandwidth_range(const DensityJob& job) {
    const Sites sites = find_sites(job.network, job.sites());
    NeighbourSweep sweep(job.network, sites);
    std::vector<double> gaps;
    for (const Location site : sites.locations) {
        if (const std::span<const Neighbour> found = sweep.run(site, 2); found.size() > 1)
            gaps.push_back(found[1].distance);
    }
    if (gaps.empty())
        throw ParameterError(
            "cross-validation needs two events in different places of one component; give "
            "`bandwidth`");
    std::sort(gaps.begin(), gaps.end());
    const double gap = gaps[gaps.size() * 3 / 4];
    const double most =
        std::max(8.0 * scott_bandwidth(job.shapes.points_at(job.sites())), 4.0 * gap);
    return {std::max(gap / 3.0, most / 4096.0), most};
}

Selection cross_validate(const DensityJob& job, Smoothing smoothing,
                         std::pair<double, double> range, double budget,
                         std::span<const double> cases) {
    std::vector<std::vector<double>> weights{{job.weights.begin(), job.weights.end()}};
    if (!cases.empty()) weights.emplace_back(cases.begin(), cases.end());
    std::optional<heat::LeaveOutTransform> transform;
    check_bandwidth(job.network, range.first);
    if (smoothing.method == DensityMethod::heat)
        transform.emplace(job, weights, range.first, range.second);
    // Of the estimators that lose mass, only this one needs lixels to tell how much.
    const std::vector<Stretch> edges = smoothing.method == DensityMethod::split
                                           ? whole_edges(job.network)
                                           : std::vector<Stretch>{};
    const auto job_for = [&](std::size_t set) {
        return DensityJob{job.network, job.shapes, job.sites(), weights[set], edges, {}, {}, true};
    };
    smoothing.path_budget /= 8.0;

    const Assess assess = [&](double bandwidth) {
        smoothing.bandwidth = bandwidth;
        double mass = accurate_sum(job.weights);
        const auto others = [&](std::size_t set) {
            if (transform) return transform->others(set, bandwidth);
            Density density = estimate_density(job_for(set), smoothing);
            if (!std::isnan(density.mass)) mass = density.mass;
            if (!edges.empty()) mass = 0.0;
            for (std::size_t edge = 0; edge < edges.size(); ++edge)
                mass += density.lixels[edge] * edges[edge].length();
            return std::move(density.others);
        };
        const std::vector<double> all = others(0);
        Trial trial = cases.empty() ? likelihood_of_places(job, all, mass)
                                    : likelihood_of_types(job, cases, all, others(1));
        trial.value = bandwidth;
        return trial;
    };
    // The likelihood of types is flat while the kernels do not meet, so it gets the whole range.
    Schedule schedule{.patience = transform || !cases.empty() ? 1000U : 2U};
    // With very many sites the curve is smooth and each trial is costly, so steps are long. But not
    // if the cost grows with the bandwidth: they would stop well short of what is affordable.
    const bool strides = job.weights.size() > many_sites && !transform &&
                         smoothing.method != DensityMethod::sum &&
                         (smoothing.method != DensityMethod::convolution ||
                          smoothing.kernel == KernelShape::gaussian);
    if (strides) schedule = {0.5, schedule.patience / 2};
    Selection selection = search_upwards(
        range.first, range.second, schedule, assess,
        [&](double bandwidth) {
            smoothing.bandwidth = bandwidth;
            return estimated_cost(job_for(0), smoothing) * as_double(weights.size()) <= budget;
        },
        transform ? Progress{} : job.progress);
    for (int round = 0; round < (transform ? 4 : strides ? 2 : 1) && !selection.is_at_end; ++round)
        refine(selection, assess);
    return selection;
}

Selection choose_penalty(const DensityJob& job, std::size_t events, std::uint64_t seed) {
    const double unit = accurate_sum(job.weights) / as_double(events);
    if (unit == 0.0) return {{}, 1.0, false, false};
    std::array halves{std::vector(job.weights.size(), 0.0), std::vector(job.weights.size(), 0.0)};
    Rng rng(seed, Purpose::design);
    for (const std::uint32_t site : job.shapes.map_order(job.sites()))
        halves[rng.below(2)][site] = job.weights[site];
    const std::array jobs{DensityJob{job.network, job.shapes, job.sites(), halves[0], job.lixels},
                          DensityJob{job.network, job.shapes, job.sites(), halves[1], job.lixels}};
    const std::array fits{FusedDensity(jobs[0]), FusedDensity(jobs[1])};
    // With this many sites one fold is precise enough, and small gains are ignored.
    const bool is_large = job.weights.size() > many_sites;
    const auto assess = [&](double penalty) {
        // Counts vary as the root of their number, and so should the penalty.
        std::array<std::vector<double>, 2> values;
        parallel_for(is_large ? 1 : 2, [&](std::size_t half) {
            values[half] = fits[half].estimate(penalty / std::numbers::sqrt2).places;
        });
        for (std::size_t site = 0; site < job.weights.size(); ++site)
            values[0][site] = 2.0 * values[!is_large && halves[0][site] > 0.0 ? 1 : 0][site];
        const DensityJob& tested = is_large ? jobs[1] : job;
        Trial trial = likelihood_of_places(tested, values[0], accurate_sum(tested.weights));
        trial.value = penalty;
        return trial;
    };
    return search_upwards(
        unit / 2.0, unit * std::max(2.0, as_double(events)),
        is_large ? Schedule{1.0, 1, 5e-3 * accurate_sum(halves[1])} : Schedule{}, assess,
        [](double /*penalty*/) { return true; }, job.progress);
}

std::optional<double> affordable_bandwidth(const DensityJob& job, Smoothing smoothing,
                                           double budget) {
    const bool widens =
        smoothing.method == DensityMethod::convolution &&
        (smoothing.kernel == KernelShape::gaussian || estimated_cost(job, smoothing) == infinity);
    for (int step = 0; step < 40; ++step, smoothing.bandwidth *= widens ? 2.0 : 0.7) {
        if (estimated_cost(job, smoothing) <= budget) return smoothing.bandwidth;
    }
    return std::nullopt;
}

AdaptiveScales::AdaptiveScales(const DensityJob& job, const Smoothing& smoothing) {
    const bool needs_lixels =
        smoothing.correction == EdgeCorrection::uniform && smoothing.method != DensityMethod::heat;
    Density pilot = estimate_density({job.network, job.shapes, job.places, job.weights,
                                      needs_lixels ? job.lixels : std::span<const Stretch>{}},
                                     smoothing);
    double logs = 0.0;
    for (std::size_t site = 0; site < job.weights.size(); ++site) {
        if (job.weights[site] > 0.0)
            logs += job.weights[site] * std::log(std::max(pilot.places[site], 1e-300));
    }
    const double typical = std::exp(logs / std::max(accurate_sum(job.weights), 1e-300));
    places = std::move(pilot.places);
    lixels = std::move(pilot.lixels);
    for (std::vector<double>* values : {&places, &lixels}) {
        for (double& value : *values)
            value = std::clamp(std::sqrt(typical / std::max(value, 1e-300)), 0.2, 5.0);
    }
}

}  // namespace lnet
