#include "methods/rho/rho.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "base/numbers.hpp"

namespace lnet {
namespace {

using std::numbers::pi;

/// With many events it is read off a fine grid.
std::vector<double> smoothed_at_events(const Spread& spread, std::span<const EventValue> at_events,
                                       double bandwidth) {
    std::vector<double> values;
    values.reserve(at_events.size());
    for (const EventValue& event : at_events) values.push_back(event.value);
    const double steps = std::ceil(100.0 * (spread.high() - spread.low()) / bandwidth);
    if (as_double(values.size()) <= std::max(2000.0, steps))
        return spread.smoothed(values, bandwidth);
    std::vector<double> grid = counting_from(0, static_cast<std::size_t>(steps) + 2);
    for (double& z : grid) z = std::lerp(spread.low(), spread.high(), z / steps);
    const std::vector<double> on_grid = spread.smoothed(grid, bandwidth);
    std::vector<double> found;
    for (const double value : values) {
        const double place =
            std::clamp((value - spread.low()) / (spread.high() - spread.low()), 0.0, 1.0) * steps;
        const auto at = static_cast<std::size_t>(place);
        found.push_back(std::lerp(on_grid[at], on_grid[at + 1], place - as_double(at)));
    }
    return found;
}

/// The mean of the reweighted estimate when the rate is 1. It is ln 2 at the end of a range of
/// evenly spread values, since each weight allows for the end only where its event is.
std::vector<double> reweighted_means(const Spread& spread, std::span<const double> z,
                                     double bandwidth) {
    constexpr long reach = 40;
    const double width = bandwidth / 8.0;
    const auto bin_of = [&](double value) { return std::lround((value - spread.low()) / width); };
    const auto middle = [&](double bin) { return spread.low() + bin * width; };
    std::map<long, double> weights;
    for (const double value : z) {
        for (long bin = bin_of(value) - reach; bin <= bin_of(value) + reach; ++bin) {
            const double share = spread.shares(middle(as_double(bin) + 0.5)).second -
                                 spread.shares(middle(as_double(bin) - 0.5)).second;
            if (share > 1e-14) weights[bin] = share * spread.total();
        }
    }
    std::vector<double> places;
    places.reserve(weights.size());
    for (const auto& entry : weights) places.push_back(middle(as_double(entry.first)));
    const std::vector<double> roads = spread.smoothed(places, bandwidth);
    auto road = roads.begin();
    for (auto& entry : weights) entry.second /= *road++;
    std::vector<double> means(z.size(), 0.0);
    for (std::size_t at = 0; at < z.size(); ++at) {
        const auto end = weights.upper_bound(bin_of(z[at]) + reach);
        for (auto bin = weights.lower_bound(bin_of(z[at]) - reach); bin != end; ++bin) {
            const double gap = (z[at] - middle(as_double(bin->first))) / bandwidth;
            means[at] +=
                bin->second * std::exp(-gap * gap / 2.0) / (bandwidth * std::sqrt(2.0 * pi));
        }
    }
    return means;
}

/// Smirnov's (1937) tail of a weighted sum of squared normals, from the weights' reciprocals and
/// the Fredholm determinant that vanishes at them.
double smirnov_tail(double value, double (*root)(int), double (*determinant)(double)) {
    constexpr int nodes = 200;
    double sum = 0.0;
    for (int k = 1; k < 2000 && value * (root(k) - root(1)) < 80.0; k += 2) {
        const double half = (root(k + 1) - root(k)) / 2.0;
        for (int node = 0; node < nodes; ++node) {
            const double angle = pi * (node + 0.5) / nodes;
            const double y = root(k) + half * (1.0 - std::cos(angle));
            sum += (k % 4 == 1 ? 1.0 : -1.0) * half * std::sin(angle) * std::exp(-value * y / 2.0) /
                   (y * std::sqrt(std::abs(determinant(y))));
        }
    }
    return std::clamp(sum / nodes, 0.0, 1.0);
}

}  // namespace

RhoCurve estimate_rho(const Spread& spread, std::span<const EventValue> at_events,
                      std::span<const double> z, double bandwidth, RhoMethod method,
                      double design_effect) {
    const std::vector<double> roads = spread.smoothed(z, bandwidth);
    const bool is_ratio = method == RhoMethod::ratio;
    const std::vector<double> own =
        is_ratio ? std::vector<double>() : smoothed_at_events(spread, at_events, bandwidth);
    const double height = 1.0 / (bandwidth * std::sqrt(2.0 * pi));
    const std::vector<double> means =
        is_ratio ? std::vector(z.size(), 1.0) : reweighted_means(spread, z, bandwidth);
    RhoCurve curve;
    for (std::size_t at = 0; at < z.size(); ++at) {
        double sum = 0.0;
        double squares = 0.0;
        for (std::size_t event = 0; event < at_events.size(); ++event) {
            const double gap = (z[at] - at_events[event].value) / bandwidth;
            if (std::abs(gap) > 38.7) continue;  // the kernel underflows, and slowly
            const double part =
                height * std::exp(-gap * gap / 2.0) / (is_ratio ? roads[at] : own[event]);
            sum += at_events[event].share * part;
            squares += at_events[event].share * part * part;
        }
        if (!(roads[at] > 1e-9 * spread.total() / (spread.high() - spread.low()))) sum = missing;
        curve.rho.push_back(sum);
        // The band is for the true rate, so it is free of the estimate's bias. A square root
        // stabilises the variance. One extra event keeps the band's width positive where there are
        // none.
        const double mean = std::max(means[at], 1e-7);
        const double rate = sum / mean;
        const double unit = sum > 0.0 ? design_effect * squares / sum / mean : 0.0;
        const double upper_unit =
            std::max(unit, design_effect * height / std::numbers::sqrt2 / roads[at]);
        const double lower =
            rate < 0.9604 * unit ? 0.0 : std::pow(std::sqrt(rate) - 0.98 * std::sqrt(unit), 2);
        curve.lower.push_back(std::min(lower, sum));
        curve.upper.push_back(std::max(
            std::pow(std::sqrt(rate + upper_unit) + 0.98 * std::sqrt(upper_unit), 2), sum));
    }
    return curve;
}

double rho_bandwidth(const Spread& spread, std::span<const EventValue> at_events) {
    double n = 0.0, mean = 0.0, squares = 0.0;
    for (const auto& [value, share] : at_events) {
        const double gap = value - mean;
        mean += gap * (share / (n += share));
        squares += share * gap * (value - mean);
    }
    const auto quantile = [&](double level) {
        double below = 0.0;
        for (const auto& [value, share] : at_events) {
            if ((below += share) > level * n + 1e-6) return value;
        }
        return at_events.back().value;
    };
    const double quartiles = (quantile(0.75) - quantile(0.25)) / 1.34;
    double scale = std::sqrt((squares > 0.0 ? squares / n : spread.variance()));
    if (quartiles > 0.0) scale = std::min(scale, quartiles);
    return std::max(0.9 * scale * std::pow(n, -0.2), (spread.high() - spread.low()) / 200.0);
}

Uniformity::Uniformity(std::vector<double> shares) {
    const double n = as_double(shares.size());
    if (shares.empty()) return;
    std::sort(shares.begin(), shares.end());
    mean = accurate_sum(shares) / n;
    berman_z2 = std::sqrt(12.0 * n) * (mean - 0.5);
    cramer = 1.0 / (12.0 * n);
    anderson = -n;
    for (std::size_t at = 0; at < shares.size(); ++at) {
        const double middle = (as_double(at) + 0.5) / n;
        const double share = std::clamp(shares[at], 1e-15, 1.0 - 1e-15);
        kolmogorov = std::max(kolmogorov, std::abs(share - middle) + 0.5 / n);
        cramer += (share - middle) * (share - middle);
        anderson -= 2.0 * (middle * std::log(share) + (1.0 - middle) * std::log1p(-share));
    }
}

double kolmogorov_tail(double scaled) {
    if (scaled < 0.15) return 1.0;
    double sum = 0.0;
    for (int k = 1; k <= 100; ++k)
        sum += (k % 2 == 1 ? 2.0 : -2.0) * std::exp(-2.0 * k * k * scaled * scaled);
    return std::clamp(sum, 0.0, 1.0);
}

double cramer_tail(double value) {
    return smirnov_tail(
        value, [](int k) { return k * k * pi * pi; },
        [](double y) { return std::sin(std::sqrt(y)) / std::sqrt(y); });
}

double anderson_tail(double value) {
    return smirnov_tail(
        value, [](int k) { return k * (k + 1.0); },
        [](double y) { return std::cos(pi / 2.0 * std::sqrt(1.0 + 4.0 * y)) / (pi * y); });
}

}  // namespace lnet
