#pragma once

#include <string>

#include "document/document.hpp"

// The columns of edges that a study uses unless a flag says otherwise. Each is empty if none fits.
namespace lnet::build {

[[nodiscard]] std::string traffic_column(const Document& document);
[[nodiscard]] std::string road_class_column(const Document& document);

}  // namespace lnet::build
