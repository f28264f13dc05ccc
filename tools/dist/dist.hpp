#pragma once

#include <optional>
#include <string>

#include "context/context.hpp"

namespace lnet::dist {

struct Options {
    std::optional<std::size_t> nearest;
    std::optional<double> within, lixel;
    bool pairs = false;
    std::string targets, metric = "path";
};

[[nodiscard]] Findings analyse(const Document& document, const Options& options, Context& context);

}  // namespace lnet::dist
