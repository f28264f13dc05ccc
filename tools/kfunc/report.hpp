#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "kfunc/analysis.hpp"

namespace lnet {

struct KCurves {
    std::vector<double> r, observed, expected;
    std::optional<Envelope> envelope;
};

/// `null` completes "more clustered than ...".
[[nodiscard]] cli::Report describe_k(const Document& document, const KRequest& request,
                                     const KCurves& curves, const std::string& null,
                                     std::size_t simulations);

}  // namespace lnet
