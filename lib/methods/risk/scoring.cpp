#include "methods/risk/scoring.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "paths/nearest_source.hpp"
#include "regression/negative_binomial.hpp"

namespace lnet::risk {

Scorer::Scorer(const Network& network, double junction_radius, double longest_piece,
               std::span<const Location> later) {
    std::vector<Location> junctions;
    for (const VertexId junction : network.junctions())
        junctions.push_back(network.location_of(junction));
    const NearestSource nearest = nearest_source(network, junctions, junction_radius);
    lengths_.assign(junctions.size(), 0.0);
    for (const Edge& edge : network.edges()) {
        double head = std::max(0.0, junction_radius - nearest.distance[edge.from]);
        double tail = edge.length - std::max(0.0, junction_radius - nearest.distance[edge.to]);
        if (head >= tail)
            head = tail = std::clamp(
                (edge.length + nearest.distance[edge.to] - nearest.distance[edge.from]) / 2.0, 0.0,
                edge.length);
        double before = 0.0;
        const auto add = [&](double end, std::size_t unit) {
            lengths_.resize(std::max(lengths_.size(), unit + 1), 0.0);
            lengths_[unit] += end - std::exchange(before, end);
            parts_.push({end, static_cast<std::uint32_t>(unit)});
        };
        if (head > 0.0) add(head, nearest.source[edge.from]);
        const double pieces = std::ceil((tail - head) / longest_piece);
        for (int piece = 1; piece <= pieces; ++piece)
            add(head + (tail - head) * piece / pieces, lengths_.size());
        if (tail < edge.length) add(edge.length, nearest.source[edge.to]);
        parts_.end_group();
    }
    later_ = counts(later);
}

std::vector<double> Scorer::counts(std::span<const Location> events) const {
    std::vector<double> found(lengths_.size(), 0.0);
    for (const Location event : events) {
        const std::span<const Part> parts = parts_[event.edge];
        ++found[std::partition_point(parts.begin(), parts.end() - 1, [&](const Part& part) {
                    return part.end < event.offset;
                })->unit];
    }
    return found;
}

Score Scorer::of_map(const Surface& rate) const {
    std::vector<double> masses(lengths_.size(), 0.0);
    for (EdgeId edge = 0; edge < parts_.size(); ++edge) {
        double before = 0.0;
        for (const Part& part : parts_[edge])
            masses[part.unit] += rate.integral({edge, std::exchange(before, part.end), part.end});
    }
    return of_masses(masses);
}

Score Scorer::of_counting(std::span<const Location> earlier) const {
    std::vector<double> masses = counts(earlier);
    std::vector<double> even = lengths_;
    const double rate = as_double(earlier.size()) / accurate_sum(lengths_);
    for (double& mean : even) mean *= rate;
    const Overdispersion spread = fit_overdispersion(masses, even, std::vector(even.size(), 1.0));
    for (std::size_t unit = 0; unit < masses.size(); ++unit)
        masses[unit] =
            std::lerp(masses[unit], even[unit], 1.0 / (1.0 + spread.at(even[unit]) * even[unit]));
    return of_masses(masses);
}

Score Scorer::of_masses(std::span<const double> masses) const {
    constexpr double floor = 1e-3;
    const double length = accurate_sum(lengths_);
    const double mass = accurate_sum(masses);
    const double events = accurate_sum(later_);
    Score score;
    std::vector<double> lift(masses.size());
    for (std::size_t unit = 0; unit < lift.size(); ++unit) {
        lift[unit] = (1.0 - floor) * (masses[unit] / mass) / (lengths_[unit] / length) + floor;
        if (later_[unit] > 0.0) score.bits += later_[unit] * std::log2(lift[unit]) / events;
    }
    std::vector<std::uint32_t> order(lift.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return lift[a] > lift[b]; });
    for (std::size_t budget = 0; budget < budgets.size(); ++budget) {
        double left = length * budgets.at(budget);
        for (auto unit = order.begin(); unit != order.end() && left > 0.0;
             left -= lengths_[*unit++])
            score.caught.at(budget) +=
                later_[*unit] * std::min(1.0, left / lengths_[*unit]) / events;
    }
    return score;
}

}  // namespace lnet::risk
