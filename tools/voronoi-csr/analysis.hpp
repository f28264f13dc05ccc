#pragma once

#include <optional>
#include <string>

#include "cli/tool.hpp"

namespace lnet {

struct VoronoiRequest {
    std::optional<std::size_t> tiles;
    std::string seeds;
    bool sweep = false;
    std::size_t quadrat_columns = 0, quadrat_rows = 0;
};

[[nodiscard]] cli::Findings analyse_tiles(cli::Tool& tool, const Document& document,
                                          const VoronoiRequest& request,
                                          const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
