#pragma once

#include <string_view>

namespace lnet::report {

/// Leaflet's, and then those in page/; the build fills them in.
extern const std::string_view script, style;

}  // namespace lnet::report
