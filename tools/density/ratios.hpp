#pragma once

#include "density/smoother.hpp"

// What is made from several densities with one bandwidth.
namespace lnet {

struct DensityStudy {
    cli::Tool& tool;
    const Document& document;
    const DensityRequest& request;
    const Smoother& smoother;
    std::span<const double> weights;
    cli::Findings& findings;
};

void add_risk(const DensityStudy& study, std::span<const std::uint8_t> roles,
              std::size_t simulations);
void add_smoothed_mark(const DensityStudy& study);
void add_rate(const DensityStudy& study);
void add_periods(const DensityStudy& study);

}  // namespace lnet
