#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/parallel.hpp"
#include "base/rng.hpp"

namespace lnet {

inline constexpr std::uint64_t default_seed = 1;
/// Replicates times values per replicate: 800 MB of doubles.
inline constexpr std::size_t max_simulated_values = 100'000'000;

/// Which replicates to run. Replicate i depends on the seed and on i alone, so ranges run
/// apart, on any number of threads or machines, join into the result of a single run.
struct ReplicateRange {
    std::uint64_t seed = default_seed;
    std::size_t first = 0;
    std::size_t count = 0;
};

/// The values of a statistic, a row per replicate.
class Replicates {
public:
    Replicates(std::size_t count, std::size_t width);

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] std::size_t width() const { return width_; }
    [[nodiscard]] std::span<const double> operator[](std::size_t replicate) const {
        return {values_.data() + replicate * width_, width_};
    }
    [[nodiscard]] std::span<double> operator[](std::size_t replicate) {
        return {values_.data() + replicate * width_, width_};
    }
    [[nodiscard]] std::vector<double> column(std::size_t position) const;
    [[nodiscard]] std::vector<double> mean() const;

private:
    std::size_t count_;
    std::size_t width_;
    std::vector<double> values_;
};

using Statistic = std::function<std::vector<double>(Rng&)>;

/// Runs a statistic of `width` values once per replicate, in parallel.
/// Throws UsageError beyond max_simulated_values.
[[nodiscard]] Replicates run_replicates(const ReplicateRange& range, std::size_t width,
                                        const Statistic& statistic, const Progress& progress = {});

/// A statistic that also adds to running totals. It must add whole numbers only, whose sums do not
/// depend on their order.
using CountingStatistic = std::function<std::vector<double>(Rng&, std::span<double> totals)>;

/// For statistics with too many values to store for every replicate.
[[nodiscard]] Replicates run_replicates(const ReplicateRange& range, std::size_t width,
                                        std::span<double> totals,
                                        const CountingStatistic& statistic,
                                        const Progress& progress = {});

/// (1 + the number of simulated values at least as large) / (1 + their number). Values that
/// differ from the observed one by rounding alone count as equal to it.
[[nodiscard]] double upper_tail_p(double observed, std::span<const double> simulated);

[[nodiscard]] double lower_tail_p(double observed, std::vector<double> simulated);

}  // namespace lnet
