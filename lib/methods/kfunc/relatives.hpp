#pragma once

#include "base/timeline.hpp"
#include "methods/kfunc/k_function.hpp"
#include "paths/tiling.hpp"

// Relatives of the K function, with its weights and its divisor.
namespace lnet {

/// The pairs within r_max, smoothed by a Gaussian of that standard deviation, and divided by the
/// share of the kernel that lies between 0 and r_max. It is 1 for random events.
[[nodiscard]] std::vector<double> pair_correlation(const Metric& metric, const PairedEvents& paired,
                                                   const KOptions& options, double bandwidth,
                                                   const Progress& progress = {});

struct TimeAxis {
    double start = 0.0, end = 1.0;  ///< of the window
    double t_max = 1.0;
    std::size_t steps = 10;
    /// If times are rounded, as bare dates are, the unit that they and the window are rounded down
    /// to.
    double tick = 0.0;
    Pace pace = {};  ///< a pair is divided by its value at both times
};

/// K(r, t) of Moradi and Mateu (2020), row by row of r. A pair is also divided by the number of
/// moments in the window that are as far from the first event's, and by the share of the window
/// that has any such moment (Ohser 1983). Rounded times count by the chance that the true lag is
/// within t. So random events give r t, for any t up to the window's length less a tick.
[[nodiscard]] std::vector<double> space_time_k(const Metric& metric, const PairedEvents& paired,
                                               std::span<const double> times,
                                               const KOptions& options, const TimeAxis& axis,
                                               const Progress& progress = {});

/// Each event's own K(r_max, t_max); missing unless it is of the first type. Their mean, weighted
/// by one over the intensity and the pace, is the space-time K.
[[nodiscard]] std::vector<double> local_space_time_k(const Metric& metric,
                                                     const PairedEvents& paired,
                                                     std::span<const double> times,
                                                     const KOptions& options, const TimeAxis& axis);

/// A Poisson log likelihood ratio for each event: its count of neighbours within r_max and t_max,
/// against that expected from its counts in space alone and in time alone. It is zero where there
/// is no excess. Unlike K, it has much the same distribution on a busy street as on a quiet one.
struct LocalExcess {
    std::vector<double> score;
    std::vector<double> at_own_time;  ///< if only the others' times are those given
};
[[nodiscard]] LocalExcess local_excess(const Metric& metric, const PairedEvents& paired,
                                       std::span<const double> times,
                                       std::span<const double> own_times, const KOptions& options,
                                       const TimeAxis& axis);

/// The inhomogeneous empty-space and nearest-neighbour functions, and J = (1 - G) / (1 - F)
/// (Cronie, Moradi and Mateu 2020). Each averages over the places that are farther than r from
/// every dead end, and is missing where there is none.
struct NearestFunctions {
    std::vector<double> f, g, j;
};
class NearestEstimator {
public:
    /// F is taken at the middles of pieces no longer than |L| / grid. The metric must be the
    /// shortest path.
    NearestEstimator(const Metric& metric, const KOptions& options, std::size_t grid);

    /// `shares` is the least intensity over each event's own.
    [[nodiscard]] NearestFunctions operator()(std::span<const Location> events,
                                              std::span<const double> shares,
                                              const Progress& progress = {}) const;

private:
    const Metric& metric_;
    KOptions options_;
    std::vector<Location> grid_;
    Tiling dead_ends_;
};

}  // namespace lnet
