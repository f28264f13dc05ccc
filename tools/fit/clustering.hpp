#pragma once

#include "outputs.hpp"
#include "simulate/cox.hpp"

// Inference for clustered events: robust errors, Cox models and their bootstrap.
namespace lnet::fit {

/// The covariance of the coefficients by the jackknife over blocks of the map.
[[nodiscard]] std::vector<double> clustered_covariance(const Fitted& fitted);

/// Assigns the cells to side x side blocks of the map with equal expected counts.
[[nodiscard]] std::vector<std::uint32_t> blocks_of_cells(const Fitted& fitted, std::uint32_t side);

/// Replaces the covariance by that of a jackknife of such blocks.
void allow_for_clustering(Fitted& fitted);

/// Corrects the jackknife's bias, as measured on simulations of a fitted log-Gaussian Cox model.
void calibrate_jackknife(Fitted& fitted, double r_max);

/// Fits the clustering, with intervals if there are simulations, and takes the errors from it.
void add_contrast(Fitted& fitted, CoxFamily family, double r_max);

/// The block of --robust that each node and event is in.
[[nodiscard]] std::vector<std::uint32_t> blocks_of_map(const Fitted& fitted);

/// Reports those blocks, and takes the degrees of freedom from them.
void declare_blocks(Fitted& fitted);

}  // namespace lnet::fit
