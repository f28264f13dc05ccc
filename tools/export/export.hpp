#pragma once

#include <string>

#include "cli/tool.hpp"

namespace lnet {

struct ExportRequest {
    std::string table;
    std::string extension;  ///< from --format
    std::string crs;
    bool as_points = false;
};

void export_table(cli::Tool& tool, const ExportRequest& request);

}  // namespace lnet
