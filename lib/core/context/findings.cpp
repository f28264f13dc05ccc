#include "context/findings.hpp"

#include <fmt/core.h>

namespace lnet {

std::string p_text(double p_value) {
    return p_value < 1e-300 ? "p < 1e-300" : fmt::format("p = {:.3g}", p_value);
}

}  // namespace lnet
