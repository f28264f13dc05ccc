#pragma once

#include "context/context.hpp"
#include "model_rows.hpp"

namespace lnet::fit {

struct Options {
    std::string formula, against;
    std::string model = "poisson";
    RowOptions rows;
    bool separate = false, robust = false, cross_validates = false;
    std::size_t blocks = 49;
    std::optional<double> lasso_share;  ///< set if there is a penalty
    std::optional<double> radius, r_max, lixel;
    std::uint64_t seed = default_seed;
    bool checks = false;
    std::vector<std::string> lurking = {};      ///< more covariates to check the residuals against
    std::optional<double> bandwidth = {};       ///< of the residual maps
    std::vector<std::string> predictions = {};  ///< each NAME = VALUE
    bool is_local = false;
    std::optional<std::size_t> window = {};  ///< the events in each local fit
    std::optional<std::size_t> simulations = {};
    std::string focus = {};  ///< as the user wrote it; rows.in_focus says which events it names
    std::optional<double> exceedance = {};  ///< a multiple of the rate that the terms alone expect
};

[[nodiscard]] Findings analyse(const Document& document, const Options& given, Context& context);

}  // namespace lnet::fit
