#pragma once

#include <span>

#include "density.hpp"

namespace lnet::density {

/// The figures of a density that the summary and the report quote.
struct DensityMap {
    double mass = 0.0;
    double longest_lixel = 0.0;
    double peak = 0.0;
    Location peak_at;
    double high_length = 0.0;  ///< where the density is over twice its mean
    double high_mass = 0.0;

    void survey(std::span<const Stretch> lixels, std::span<const double> density);
};

[[nodiscard]] Report describe_density(const Document& document, const Options& request,
                                      const DensityMap& map, const std::string& rule,
                                      const Warn& warn);

}  // namespace lnet::density
