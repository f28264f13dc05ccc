#include "methods/rho/spread.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/numbers.hpp"

namespace lnet {

Spread::Spread(std::vector<Interval> bands) : bands_(std::move(bands)) {
    std::erase_if(bands_, [](const Interval& band) { return band.weight <= 0.0; });
    double least = infinity;
    double most = -infinity;
    for (const Interval& band : bands_) {
        least = std::min(least, band.low);
        most = std::max(most, band.high);
        total_ += band.weight;
    }
    struct Breakpoint {
        double value, jump, slope;
    };
    std::vector<Breakpoint> changes;
    for (Interval& band : bands_) {
        // The rounding error of so steep a slope would spoil all later sums.
        if (band.high - band.low < 1e-10 * (most - least))
            band.low = band.high = (band.low + band.high) / 2.0;
        const double share = band.weight / total_;
        mean_ += share * ((band.low + band.high) / 2.0 - least);
        if (band.low == band.high) {
            changes.push_back({band.low, share, 0.0});
        } else {
            const double slope = share / (band.high - band.low);
            changes.insert(changes.end(), {{band.low, 0.0, slope}, {band.high, 0.0, -slope}});
        }
    }
    mean_ += least;
    for (const Interval& band : bands_)
        variance_ += band.weight / total_ *
                     (std::pow((band.low + band.high) / 2.0 - mean_, 2) +
                      std::pow(band.high - band.low, 2) / 12.0);
    std::sort(changes.begin(), changes.end(),
              [](const Breakpoint& a, const Breakpoint& b) { return a.value < b.value; });
    long double slope = 0.0L;
    long double sum = 0.0L;
    for (const Breakpoint& change : changes) {
        if (knots_.empty() || change.value > knots_.back()) {
            if (!knots_.empty())
                sum += slope * static_cast<long double>(change.value - knots_.back());
            knots_.push_back(change.value);
            below_.push_back(static_cast<double>(sum));
            up_to_.push_back(0.0);
        }
        slope += static_cast<long double>(change.slope);
        up_to_.back() = static_cast<double>(sum += static_cast<long double>(change.jump));
    }
}

std::pair<double, double> Spread::shares(double value) const {
    const auto next = static_cast<std::size_t>(
        std::lower_bound(knots_.begin(), knots_.end(), value) - knots_.begin());
    if (next == knots_.size()) return {1.0, 1.0};
    if (knots_[next] == value) return {below_[next], up_to_[next]};
    if (next == 0) return {0.0, 0.0};
    const double share = std::lerp(up_to_[next - 1], below_[next],
                                   (value - knots_[next - 1]) / (knots_[next] - knots_[next - 1]));
    return {share, share};
}

std::vector<double> Spread::smoothed(std::span<const double> values, double bandwidth) const {
    std::vector<Interval> bands = bands_;
    // If the bands are very many, they are binned at a hundredth of the bandwidth.
    if (const double bins = std::ceil(100.0 * (high() - low()) / bandwidth);
        as_double(bands.size()) > std::max(5000.0, bins)) {
        bands.clear();
        for (std::size_t bin = 0; as_double(bin) < bins; ++bin) {
            const double start = std::lerp(low(), high(), as_double(bin) / bins);
            const double end = std::lerp(low(), high(), as_double(bin + 1) / bins);
            bands.push_back(
                {start, end,
                 total_ * (shares(end).second - (bin == 0 ? 0.0 : shares(start).second))});
        }
    }
    const double scale = std::numbers::sqrt2 * bandwidth;
    std::vector<double> sums(values.size(), 0.0);
    for (const Interval& band : bands) {
        const double half = (band.high - band.low) / 2.0 / scale;
        for (std::size_t at = 0; at < values.size() && band.weight > 0.0; ++at) {
            const double gap = std::abs(values[at] - (band.low + band.high) / 2.0) / scale;
            if (gap - half > 6.5) continue;
            sums[at] +=
                band.weight / scale *
                (half < 1e-5 ? std::exp(-gap * gap) * std::numbers::inv_sqrtpi
                             : (std::erfc(gap - half) - std::erfc(gap + half)) / (4.0 * half));
        }
    }
    return sums;
}

}  // namespace lnet
