#include "methods/lisna/local.hpp"

#include "base/distributions.hpp"

#include <utility>

namespace lnet {
namespace {

/// Prefix sums of the values of each draw.
class DrawnSums {
public:
    DrawnSums(std::span<const double> values, const std::vector<std::span<const double>>& draws)
        : width_(draws.front().size()), by_size_(width_ + 1, std::vector(draws.size(), 0.0)) {
        for (std::size_t size = 1; size <= width_; ++size) {
            for (std::size_t row = 0; row < draws.size(); ++row) {
                by_size_[size][row] = by_size_[size - 1][row] +
                                      values[static_cast<std::size_t>(draws[row][size - 1])];
            }
        }
        sorted_ = by_size_;
        for (std::vector<double>& sums : sorted_) std::sort(sums.begin(), sums.end());
    }

    [[nodiscard]] double at(std::size_t size, std::size_t row) const { return by_size_[size][row]; }
    [[nodiscard]] double count_below(std::size_t size, double value) const {
        return as_double(std::lower_bound(sorted_[size].begin(), sorted_[size].end(), value) -
                         sorted_[size].begin());
    }

private:
    std::size_t width_;
    std::vector<std::vector<double>> by_size_, sorted_;
};

}  // namespace

LocalAssociation local_association(const Weights& weights, std::span<const double> values) {
    const std::vector<double> none(values.size(), missing);
    LocalAssociation local{none, none, none, none, none, none, none, none, none};
    const PowerSums sums(values);
    const double n = sums.n;
    const double m2 = sums.squares / n;
    for (std::size_t place = 0; place < values.size(); ++place) {
        const double count = as_double(weights.links[place].size());
        if (count == 0.0) continue;
        const double z = values[place] - sums.mean;
        double around = 0.0;
        double differences = 0.0;
        for (const std::uint32_t other : weights.links[place]) {
            around += values[other];
            differences += (values[place] - values[other]) * (values[place] - values[other]);
        }
        local.lag[place] = around / count;
        if (m2 == 0.0) continue;
        around -= count * sums.mean;
        const double w = weights.weight[place];
        local.moran[place] = z / m2 * w * around;
        local.geary[place] = w * differences * (n - 1.0) / sums.squares;

        const double others = m2 - z * z / (n - 1.0);
        const double spread =
            others > 1e-13 * m2 ? n / (n - 2.0) * count * (1.0 - count / (n - 1.0)) * others : 0.0;
        if (spread > 0.0) local.getis[place] = (around + count * z / (n - 1.0)) / std::sqrt(spread);
        if (count + 1.0 < n)
            local.getis_star[place] =
                (around + z) / std::sqrt(m2 * (count + 1.0) * (n - count - 1.0) / (n - 1.0));
        local.total_expected[place] = -w * count / (n - 1.0);
        local.expected[place] = local.total_expected[place] * z * z / m2;
        local.variance[place] = w * w * z * z / (m2 * m2) * spread;
        local.total_variance[place] =
            w * w * count / (n - 1.0) *
            (n - sums.kurtosis + (count - 1.0) * (2.0 * sums.kurtosis - n) / (n - 2.0) -
             count / (n - 1.0));
    }
    return local;
}

std::vector<double> permutation_p_values(const Weights& weights, std::span<const double> values,
                                         const std::vector<std::span<const double>>& draws) {
    const DrawnSums sums(values, draws);
    struct Appearance {
        std::uint32_t row, position;
    };
    const Groups<Appearance> appearances(values.size(), [&](const auto& add) {
        for (std::uint32_t row = 0; row < draws.size(); ++row) {
            for (std::uint32_t at = 0; at < draws[row].size(); ++at)
                add(static_cast<std::size_t>(draws[row][at]), Appearance{row, at});
        }
    });
    const double total = as_double(draws.size());
    std::vector<double> p_values(values.size(), missing);
    for (std::size_t place = 0; place < values.size(); ++place) {
        const std::size_t count = weights.links[place].size();
        if (count == 0) continue;
        double observed = 0.0;
        for (const std::uint32_t other : weights.links[place]) observed += values[other];
        const double tie = 1e-10 * (std::abs(observed) + std::abs(values[place])) + 1e-300;
        double lower = sums.count_below(count, observed - tie);
        double not_higher = sums.count_below(count, observed + tie);
        // Where the place itself was drawn, the spare draw stands in for it.
        for (const Appearance& own : appearances[place]) {
            if (own.position >= count) continue;
            const double with = sums.at(count, own.row);
            const double without = sums.at(count + 1, own.row) - values[place];
            lower += as_double(without < observed - tie) - as_double(with < observed - tie);
            not_higher += as_double(without < observed + tie) - as_double(with < observed + tie);
        }
        p_values[place] =
            std::min(1.0, 2.0 * (1.0 + std::min(total - lower, not_higher)) / (1.0 + total));
    }
    return p_values;
}

Groups<EdgeId> neighbourhood_edges(const Groups<EdgeId>& own, const Links& links,
                                   std::size_t edge_count) {
    Groups<EdgeId> all;
    std::vector<std::uint32_t> seen_from(edge_count, no_id);
    for (std::uint32_t place = 0; place < own.size(); ++place) {
        const auto add_edges_of = [&](std::uint32_t member) {
            for (const EdgeId edge : own[member]) {
                if (std::exchange(seen_from[edge], place) != place) all.push(edge);
            }
        };
        add_edges_of(place);
        for (const std::uint32_t other : links[place]) add_edges_of(other);
        all.end_group();
    }
    return all;
}

double count_p_value(double count, double n, double chance) {
    const double tail = count > n * chance
                            ? binomial_tail(std::floor(count + 1e-9), n, chance)
                            : binomial_head(std::max(0.0, std::ceil(count - 1e-9)), n, chance);
    return std::min(1.0, 2.0 * tail);
}

}  // namespace lnet
