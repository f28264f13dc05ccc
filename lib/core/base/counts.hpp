#pragma once

#include <cstddef>
#include <string>

namespace lnet {

/// A whole number as a user typed it. Throws UsageError, naming the flag, unless it is in range.
[[nodiscard]] std::size_t parse_count(const std::string& flag, const std::string& value,
                                      std::size_t least, std::size_t most);

}  // namespace lnet
