#pragma once

#include "cli/tool.hpp"
#include "fit/model_rows.hpp"

namespace lnet {

struct FitRequest {
    std::string formula, against;
    std::string model = "poisson";
    RowOptions rows;
    bool separate = false, robust = false, cross_validates = false;
    std::size_t blocks = 49;
    std::optional<double> lasso_share;  ///< set if there is a penalty
    std::optional<double> radius, r_max, lixel;
    std::uint64_t seed = 0;
};

[[nodiscard]] cli::Findings fit_model(cli::Tool& tool, const Document& document,
                                      const FitRequest& request);

}  // namespace lnet
