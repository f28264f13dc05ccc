#include "methods/orient/circle.hpp"

#include <array>

namespace lnet {
namespace {

constexpr std::size_t harmonic_count = whole_degrees / 2;

const std::array<double, whole_degrees>& cosines() {
    static const std::array<double, whole_degrees> table = [] {
        std::array<double, whole_degrees> values{};
        for (std::size_t degree = 0; degree < whole_degrees; ++degree)
            values[degree] = std::cos(as_double(degree) / degrees_per_radian);
        return values;
    }();
    return table;
}

}  // namespace

std::vector<double> harmonics(std::span<const WeightedAngle> angles) {
    std::vector<double> sums(2 * harmonic_count, 0.0);
    for (const WeightedAngle& item : angles) {
        const Point turn{std::cos(item.angle / degrees_per_radian),
                         std::sin(item.angle / degrees_per_radian)};
        Point power{item.weight, 0.0};
        for (std::size_t k = 0; k < harmonic_count; ++k) {
            sums[2 * k] += power.x;
            sums[2 * k + 1] += power.y;
            power = {power.x * turn.x - power.y * turn.y, power.x * turn.y + power.y * turn.x};
        }
    }
    const double total = std::max(sums[0], 1e-300);
    for (double& sum : sums) sum /= total;
    return sums;
}

std::vector<double> circular_density(std::span<const double> harmonics, double bandwidth) {
    const std::array<double, whole_degrees>& cosine = cosines();
    std::vector<double> density(whole_degrees, harmonics[0]);
    for (std::size_t k = 1; k < harmonic_count; ++k) {
        const double damping =
            2.0 * std::exp(-std::pow(as_double(k) * bandwidth / degrees_per_radian, 2) / 2.0);
        for (std::size_t degree = 0; degree < whole_degrees && damping > 1e-16; ++degree) {
            density[degree] += damping * (harmonics[2 * k] * cosine[k * degree % 360] +
                                          harmonics[2 * k + 1] * cosine[(k * degree + 270) % 360]);
        }
    }
    // Less than this is the noise of the series, which must not decide a ranking.
    for (double& value : density) value = value < 1e-7 ? 0.0 : value / 360.0;
    return density;
}

double circular_bandwidth(std::vector<WeightedAngle> angles) {
    if (angles.empty()) return missing;
    std::sort(angles.begin(), angles.end(),
              [](const WeightedAngle& a, const WeightedAngle& b) { return a.angle < b.angle; });
    double total = 0.0;
    double sum = 0.0;
    double squares = 0.0;
    for (const WeightedAngle& item : angles) {
        total += item.weight;
        sum += item.weight * item.angle;
        squares += item.weight * item.angle * item.angle;
    }
    double least = infinity;
    for (const WeightedAngle& item : angles) {  // each in turn moves round to the far end
        least = std::min(least, squares - sum * sum / total);
        sum += item.weight * 360.0;
        squares += item.weight * 360.0 * (2.0 * item.angle + 360.0);
    }
    const double deviation = std::sqrt(std::max(0.0, least) / std::max(1.0, total - 1.0));
    return std::max(least_angular_bandwidth, 0.9 * deviation * std::pow(total, -0.2));
}

std::vector<double> window_shares(std::span<const double> angular_k, std::size_t half_width) {
    std::vector<double> shares(whole_degrees, 0.0);
    const double total = angular_k[whole_degrees];
    for (std::size_t degree = 0; degree < whole_degrees && total > 0.0; ++degree) {
        const std::size_t low = (degree + whole_degrees - half_width) % whole_degrees;
        const std::size_t high = (degree + half_width) % whole_degrees;
        shares[degree] = (high < low ? total - angular_k[low] + angular_k[high]
                                     : angular_k[high] - angular_k[low]) /
                         total;
    }
    return shares;
}

double total_variation(std::span<const double> a, std::span<const double> b) {
    const double total_a = std::max(accurate_sum(a), 1e-300);
    const double total_b = std::max(accurate_sum(b), 1e-300);
    double sum = 0.0;
    for (std::size_t at = 0; at < a.size(); ++at)
        sum += std::abs(a[at] / total_a - b[at] / total_b);
    return sum / 2.0;
}

}  // namespace lnet
