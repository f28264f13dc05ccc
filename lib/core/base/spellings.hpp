#pragma once

#include <string>

#include "base/column.hpp"
#include "base/error.hpp"

// Values of a column of text that differ only in case or padding are one level.
namespace lnet {

/// Each level in its commonest spelling, with no padding. A column of numbers stays as it is.
[[nodiscard]] Column in_one_spelling(const Column& column);

/// Warns if some level has several spellings.
void report_spellings(const Column& column, const std::string& name, const Warn& warn);

}  // namespace lnet
