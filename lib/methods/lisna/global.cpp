#include "methods/lisna/global.hpp"

#include <bit>

namespace lnet {

void SparseValues::reset(std::size_t places, double base) {
    for (const std::uint32_t place : places_) excess_[place] = 0.0;
    places_.clear();
    base_ = base;
    excess_.resize(places, 0.0);
    used_.assign(places / 64 + 1, 0);
}

void SparseValues::list_places() {
    for (std::uint32_t word = 0; word < used_.size(); ++word) {
        for (std::uint64_t bits = used_[word]; bits != 0; bits &= bits - 1) {
            places_.push_back(64 * word + static_cast<std::uint32_t>(std::countr_zero(bits)));
        }
    }
}

Association association(const Weights& weights, const SparseValues& values) {
    double sum = 0.0, squares = 0.0, products = 0.0, by_margin = 0.0, squares_by_margin = 0.0;
    const std::vector<std::uint32_t>& places = values.places();
    double least = places.size() < weights.size() ? 0.0 : infinity;
    for (std::size_t at = 0; at < places.size(); ++at) {
        const std::uint32_t place = places[at];
        const std::uint32_t later = places[std::min(at + 16, places.size() - 1)];
        __builtin_prefetch(weights.links[later].data());
        __builtin_prefetch(&weights.weight[later]);
        __builtin_prefetch(&weights.margin[later]);
        const double own = values.excess(place);
        double around = 0.0;
        for (const std::uint32_t other : weights.links[place]) around += values.excess(other);
        least = std::min(least, own);
        sum += own;
        squares += own * own;
        products += weights.weight[place] * own * around;
        by_margin += weights.margin[place] * own;
        squares_by_margin += weights.margin[place] * own * own;
    }
    const double n = as_double(weights.size());
    const double mean = sum / n;
    const double spread = squares - sum * mean;
    const double base = values.base();
    if (weights.s0 == 0.0 || !(spread > 1e-13 * squares + 1e-24 * n * base * base)) return {};
    const double total = sum + n * base;
    const double all_products = total * total - (squares + base * (2.0 * sum + n * base));
    const bool has_getis =
        base + least >= -1e-14 * std::abs(base) && all_products > 1e-13 * total * total;
    return {n / weights.s0 * (products - mean * by_margin + mean * mean * weights.s0) / spread,
            (n - 1.0) / (2.0 * weights.s0) * (squares_by_margin - 2.0 * products) / spread,
            has_getis ? (products + base * by_margin + base * base * weights.s0) / all_products
                      : missing};
}

Association association(const Weights& weights, std::span<const double> values) {
    if (values.empty()) return {};
    SparseValues sparse;
    sparse.reset(values.size(), median({values.begin(), values.end()}));
    for (std::uint32_t place = 0; place < values.size(); ++place) {
        if (values[place] != sparse.base()) sparse.add(place, values[place] - sparse.base());
    }
    sparse.list_places();
    return association(weights, sparse);
}

PowerSums::PowerSums(std::span<const double> values)
    : n(as_double(values.size())), mean(accurate_sum(values) / n) {
    double fourth = 0.0;
    for (const double x : values) {
        const double square = (x - mean) * (x - mean);
        squares += square;
        fourth += square * square;
        m1 += x;
        m2 += x * x;
        m3 += x * x * x;
        m4 += x * x * x * x;
    }
    if (squares <= 1e-24 * m2) squares = 0.0;
    if (squares > 0.0) kurtosis = n * fourth / (squares * squares);
}

GlobalMoments global_moments(const Weights& weights, const PowerSums& sums) {
    const double n = sums.n, b2 = sums.kurtosis, s00 = weights.s0 * weights.s0, s1 = weights.s1,
                 s2 = weights.s2;
    GlobalMoments moments;
    if (n < 4.0 || s00 == 0.0) return moments;
    const Association mean =
        moments.expected = {-1.0 / (n - 1.0), 1.0, weights.s0 / (n * (n - 1.0))};
    moments.normal_variance.moran =
        (n * n * s1 - n * s2 + 3.0 * s00) / (s00 * (n * n - 1.0)) - mean.moran * mean.moran;
    moments.normal_variance.geary =
        ((2.0 * s1 + s2) * (n - 1.0) - 4.0 * s00) / (2.0 * (n + 1.0) * s00);

    const double b0 = (n * n - 3.0 * n + 3.0) * s1 - n * s2 + 3.0 * s00;
    const double b1 = (n * n - n) * s1 - 2.0 * n * s2 + 6.0 * s00;
    moments.variance.moran =
        (n * b0 - b2 * b1) / ((n - 1.0) * (n - 2.0) * (n - 3.0) * s00) - mean.moran * mean.moran;
    moments.variance.geary =
        ((n - 1.0) * s1 * (n * n - 3.0 * n + 3.0 - (n - 1.0) * b2) -
         (n - 1.0) * s2 * (n * n + 3.0 * n - 6.0 - (n * n - n + 2.0) * b2) / 4.0 +
         s00 * (n * n - 3.0 - (n - 1.0) * (n - 1.0) * b2)) /
        (n * (n - 2.0) * (n - 3.0) * s00);
    const double m11 = sums.m1 * sums.m1;
    const double second =
        b0 * sums.m2 * sums.m2 - b1 * sums.m4 -
        (2.0 * n * s1 - (n + 3.0) * s2 + 6.0 * s00) * m11 * sums.m2 +
        (4.0 * (n - 1.0) * s1 - 2.0 * (n + 1.0) * s2 + 8.0 * s00) * sums.m1 * sums.m3 +
        (s1 - s2 + s00) * m11 * m11;
    moments.variance.getis =
        second / (std::pow(m11 - sums.m2, 2) * n * (n - 1.0) * (n - 2.0) * (n - 3.0)) -
        mean.getis * mean.getis;
    return moments;
}

}  // namespace lnet
