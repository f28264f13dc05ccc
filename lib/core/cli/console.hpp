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

/// Says once on standard error, with the advice, if the pace shows that the work will take long.
/// On a terminal it also draws a bar, if the work takes long enough to need one.
[[nodiscard]] Progress watch_progress(const std::string& program, const std::string& label,
                                      const std::string& advice);

}  // namespace lnet::cli
