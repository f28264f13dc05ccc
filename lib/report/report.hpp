#pragma once

#include "views/views.hpp"

namespace lnet {

/// One page of HTML that holds every result, and needs no other file.
[[nodiscard]] std::string write_report(const Document& document, const std::string& title,
                                       const picture::MapOptions& options);

/// What report.js draws, as JSON that is safe inside a script element.
[[nodiscard]] std::string map_data(const Document& document,
                                   const std::vector<std::pair<std::string, picture::Map>>& maps,
                                   const picture::MapOptions& options);

/// Leaflet's, and then the report's own; the build fills them in.
extern const std::string_view report_script, report_style;

}  // namespace lnet
