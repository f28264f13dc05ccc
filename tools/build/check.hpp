#pragma once

#include <string>
#include <vector>

#include "build.hpp"

namespace lnet::build {

struct Checkup {
    std::vector<std::pair<std::string, std::string>> columns;  ///< a role, and what fills it
    std::vector<std::string> doubts;
    std::vector<std::string> outcome;   ///< the report of the first command
    std::vector<std::string> commands;  ///< for the shell; none if the files do not build
    std::string failure;                ///< why they do not
};

/// Says what the files hold, and finds a command for them, which it tries. `given` are the options
/// as arguments; they are kept. Throws DataError if the files cannot be read at all.
[[nodiscard]] Checkup check_files(const Options& options, const std::vector<std::string>& given);

}  // namespace lnet::build
