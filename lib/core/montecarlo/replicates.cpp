#include "montecarlo/replicates.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <mutex>
#include <stdexcept>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/progress_count.hpp"

namespace lnet {

Replicates::Replicates(std::size_t count, std::size_t width) : count_(count), width_(width) {
    if (as_double(count) * as_double(width) > as_double(max_simulated_values)) {
        throw UsageError(
            "{} simulations of {} values each exceed the limit of {} values; lower --sim",
            with_commas(count), with_commas(width), with_commas(max_simulated_values));
    }
    values_.resize(count * width);
}

std::vector<double> Replicates::column(std::size_t position) const {
    std::vector<double> values(count_);
    for (std::size_t row = 0; row < count_; ++row) values[row] = (*this)[row][position];
    return values;
}

std::vector<double> Replicates::mean() const {
    std::vector<double> means(width_, 0.0);
    for (std::size_t row = 0; row < count_; ++row) {
        for (std::size_t at = 0; at < width_; ++at) means[at] += (*this)[row][at];
    }
    for (double& sum : means) sum /= as_double(count_);
    return means;
}

Replicates run_replicates(const ReplicateRange& range, std::size_t width,
                          const Statistic& statistic, const Progress& progress) {
    return run_replicates(
        range, width, {}, [&](Rng& rng, std::span<double> /*totals*/) { return statistic(rng); },
        progress);
}

Replicates run_replicates(const ReplicateRange& range, std::size_t width, std::span<double> totals,
                          const CountingStatistic& statistic, const Progress& progress) {
    Replicates replicates(range.count, width);
    std::mutex lock;
    ProgressCount done(progress, range.count);
    std::deque<std::vector<double>> partial;
    const auto totals_of_thread = [&] {
        const std::lock_guard guard(lock);
        return std::span(partial.emplace_back(totals.size(), 0.0));
    };
    parallel_for(range.count, totals_of_thread, [&](std::span<double> own, std::size_t row) {
        Rng rng(range.seed, Purpose::replicate, range.first + row);
        const std::vector<double> values = statistic(rng, own);
        if (values.size() != width) throw std::logic_error("a statistic changed its length");
        std::copy(values.begin(), values.end(), replicates[row].begin());
        done.add(1);
    });
    for (const std::vector<double>& part : partial) {
        for (std::size_t at = 0; at < totals.size(); ++at) totals[at] += part[at];
    }
    return replicates;
}

double upper_tail_p(double observed, std::span<const double> simulated) {
    const double threshold = observed - 1e-10 * std::abs(observed);
    const auto as_large = std::count_if(simulated.begin(), simulated.end(),
                                        [&](double value) { return !(value < threshold); });
    return (1.0 + as_double(as_large)) / (1.0 + as_double(simulated.size()));
}

double lower_tail_p(double observed, std::vector<double> simulated) {
    for (double& value : simulated) value = -value;
    return upper_tail_p(-observed, simulated);
}

}  // namespace lnet
