#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "base/parallel.hpp"
#include "context/findings.hpp"

namespace lnet::cli {

/// Breaks lines at spaces. Lines after the first start with the indent. A line of the text that
/// starts with a space is part of a table, and is left alone.
[[nodiscard]] std::string wrap(std::string_view text, std::size_t width,
                               std::string_view indent = {});

/// The report and its caveats, laid out for a terminal.
[[nodiscard]] std::string format_report(const Report& report,
                                        const std::vector<std::string>& caveats);

/// Writes "program: message" to standard error.
void print_message(std::string_view program, std::string_view message);

/// A bar on standard error, if that is a terminal and the work takes long enough to need one.
[[nodiscard]] Progress progress_bar(const std::string& label);

}  // namespace lnet::cli
