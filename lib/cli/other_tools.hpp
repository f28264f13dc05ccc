#pragma once

#include <string>
#include <vector>

#include "document/document.hpp"

namespace lnet::cli {

/// lnet-build has failed, and has said why.
struct BuildFailed {
    int status;
};

/// Runs the lnet-build that was installed beside this program, and reads its document. Only that
/// program pays for loading GDAL. `input`, if given, becomes its standard input.
[[nodiscard]] Document run_build(const std::vector<std::string>& arguments,
                                 const Document* input = nullptr);

/// Becomes another of the tools, with the document on its standard input.
[[noreturn]] void hand_over(const std::string& program, std::vector<std::string> arguments,
                            const Document& input);

}  // namespace lnet::cli
