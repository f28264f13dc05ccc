#pragma once

#include <string>
#include <vector>

#include "build.hpp"

namespace lnet::build {

/// A build's reading of its files, for --check.
struct Checkup {
    Report report;
    std::vector<std::string> commands;  ///< for the shell; they state that reading
    std::string settings;               ///< the same, as a file for --config
};

/// `arguments` are the options that were given, as --key=value or --key. If the settings will be
/// saved, the commands name their path.
[[nodiscard]] Checkup check(const NewDocument& made, const std::vector<std::string>& warnings,
                            const Options& options, std::vector<std::string> arguments,
                            const std::string& settings_path);

}  // namespace lnet::build
