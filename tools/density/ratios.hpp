#pragma once

#include "smoother.hpp"

// Ratios of densities that share one bandwidth.
namespace lnet::density {

struct DensityStudy {
    Context& context;
    const Document& document;
    const Options& request;
    const Smoother& smoother;
    std::span<const double> weights;
    Findings& findings;
};

void add_risk(const DensityStudy& study, std::span<const std::uint8_t> roles,
              std::size_t simulations);
void add_smoothed_mark(const DensityStudy& study);
void add_rate(const DensityStudy& study);

}  // namespace lnet::density
