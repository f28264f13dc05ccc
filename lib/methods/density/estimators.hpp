#pragma once

#include "methods/density/estimate.hpp"

// The methods that estimate_density chooses among. Equations are those of Baddeley et al. (2021).
namespace lnet::density {

/// With more sites than this, some methods take short cuts, which lnet-density(1) lists.
inline constexpr std::size_t many_sites = 100'000;

/// Equations 5, 9 and 10; adaptive, as 24 and 25. A lixel gets the value at its middle.
[[nodiscard]] Density kernel_sum(const DensityJob& job, const Smoothing& smoothing);
[[nodiscard]] double kernel_sum_cost(const DensityJob& job, const Smoothing& smoothing);

/// Equations 13 and 14 (Okabe, Satoh and Sugihara 2009).
[[nodiscard]] Density equal_split(const DensityJob& job, const Smoothing& smoothing);

/// Equations 19 to 25 (Rakshit et al. 2019), with a Gaussian or a uniform disc.
[[nodiscard]] Density convolution(const DensityJob& job, const Smoothing& smoothing);
[[nodiscard]] double convolution_cost(const DensityJob& job, const Smoothing& smoothing);

/// Each site's weight over its tile's length, averaged over resamples (Moradi et al. 2019).
[[nodiscard]] Density voronoi(const DensityJob& job, const Smoothing& smoothing);

/// A geometric grid of bandwidth factors, 12% apart. An adaptive estimate interpolates between the
/// two nearest, and so costs only a few fixed-bandwidth ones (Davies and Baddeley 2018).
class Ladder {
public:
    explicit Ladder(const DensityJob& job);

    [[nodiscard]] const std::vector<double>& rungs() const { return rungs_; }
    [[nodiscard]] static double share(double factor, double rung);

private:
    std::vector<double> rungs_;
};

}  // namespace lnet::density
