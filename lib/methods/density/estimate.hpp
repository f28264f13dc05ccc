#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/kernel.hpp"
#include "base/parallel.hpp"
#include "network/shapes.hpp"
#include "network/sites.hpp"

// The estimators of intensity in Baddeley et al. (2021), section 5, behind one interface.
namespace lnet {

enum class DensityMethod { heat, sum, split, split_continuous, convolution, voronoi, fused };
inline const Names<DensityMethod> density_methods{
    {"heat", DensityMethod::heat},
    {"sum", DensityMethod::sum},
    {"split", DensityMethod::split},
    {"split-continuous", DensityMethod::split_continuous},
    {"convolution", DensityMethod::convolution},
    {"voronoi", DensityMethod::voronoi},
    {"fused", DensityMethod::fused}};
enum class EdgeCorrection { none, uniform, diggle };
inline const Names<EdgeCorrection> edge_corrections{{"none", EdgeCorrection::none},
                                                    {"uniform", EdgeCorrection::uniform},
                                                    {"diggle", EdgeCorrection::diggle}};

struct Smoothing {
    DensityMethod method = DensityMethod::heat;
    double bandwidth = 1.0;  ///< the kernel's standard deviation
    KernelShape kernel = KernelShape::epanechnikov;
    EdgeCorrection correction = EdgeCorrection::diggle;
    double tolerance = 1e-12;  ///< equal-split: paths whose weight falls below this end
    double path_budget = 1e8;  ///< equal-split: how many stretches of path are followed in all
    double keep = 1.0;         ///< Voronoi: the chance that a site is in a resample
    std::size_t repeats = 1;
    std::uint64_t seed = 1;
    double penalty = 1.0;  ///< fused: in events
};

/// What is smoothed, and where the result is wanted.
struct DensityJob {
    const Network& network;
    const Shapes& shapes;
    /// The sites as find_sites gives them, then any other places.
    std::span<const Location> places;
    std::span<const double> weights;  ///< one per site
    std::span<const Stretch> lixels = {};
    /// For an adaptive estimate: the bandwidth's factor at each place, and at each lixel.
    std::span<const double> place_scale = {}, lixel_scale = {};
    bool leaves_out = false;
    Progress progress = {};

    [[nodiscard]] std::span<const Location> sites() const { return places.first(weights.size()); }
    void report(std::size_t done, std::size_t total) const {
        if (progress) progress(done, total);
    }
    [[nodiscard]] double scale(std::size_t place) const {
        return place_scale.empty() ? 1.0 : place_scale[place];
    }
};

struct Density {
    explicit Density(const DensityJob& job)
        : lixels(job.lixels.size(), 0.0), places(job.places.size(), 0.0) {}

    std::vector<double> lixels, places;
    // Per site, if the job leaves out.
    std::vector<double> own;     ///< what a unit of weight there adds to the value there
    std::vector<double> others;  ///< the value without the site
    double mass = missing;       ///< if the method knows it without the lixels
    double approximated = 0.0;   ///< the share of sites whose paths were too many to follow
};

/// Throws UsageError for a combination that the method does not have.
[[nodiscard]] Density estimate_density(const DensityJob& job, const Smoothing& smoothing);

/// The density at each event without that event, from a job that left out. The weights are the
/// events'.
[[nodiscard]] std::vector<double> without_own(const Density& density, const Sites& sites,
                                              std::span<const double> weights);

/// A rough estimate of the running time in seconds, which is the same on every machine.
[[nodiscard]] double estimated_cost(const DensityJob& job, const Smoothing& smoothing);

[[nodiscard]] inline bool has_bandwidth(DensityMethod method) {
    return method != DensityMethod::voronoi && method != DensityMethod::fused;
}

}  // namespace lnet
