#pragma once

#include <optional>

#include "cli/tool.hpp"
#include "inputs/marks.hpp"
#include "methods/orient/angles.hpp"

namespace lnet {

enum class OrientMethod { neighbour, pairs };

struct OrientRequest {
    OrientMethod method = OrientMethod::neighbour;
    std::size_t k = 1;
    std::optional<double> bandwidth, r_max;
    PairOptions pairs;
    MarkChoice marks;
    bool cross = false, compare_nulls = false;
    EnvelopeOptions envelope;

    [[nodiscard]] bool compares_types() const { return !marks.mark.empty() && !cross; }
};

[[nodiscard]] cli::Findings analyse_orientation(cli::Tool& tool, const Document& document,
                                                OrientRequest request,
                                                const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
