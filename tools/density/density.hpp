#pragma once

#include <optional>
#include <string>

#include "columns/marks.hpp"
#include "context/context.hpp"
#include "methods/density/estimate.hpp"
#include "network/regions.hpp"

namespace lnet::density {

struct Options {
    Smoothing smoothing;  ///< give its method; the rest is set from the members below
    std::optional<KernelShape> kernel;
    std::optional<EdgeCorrection> correction;
    std::optional<double> tolerance, keep;
    std::optional<std::size_t> repeats;
    std::optional<double> bandwidth, penalty, lixel, time_bandwidth;
    std::optional<std::pair<double, double>> cv_range;
    bool cross_validates = false, follows_scott = false, adaptive = false, leaves_out = false;
    std::string weight, at, smooth, exposure, by;
    MarkChoice marks;
    MonteCarlo monte_carlo;
    Regions regions;
};

[[nodiscard]] Findings analyse(const Document& document, const Options& given, Context& context);

}  // namespace lnet::density
