#pragma once

#include <fmt/core.h>

#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

namespace lnet {

/// Bad data or failed input or output. A tool exits with status 1.
class DataError : public std::runtime_error {
public:
    template <typename... Args>
    explicit DataError(fmt::format_string<Args...> message, Args&&... args)
        : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

/// A request that no data could satisfy. A tool exits with status 2.
class UsageError : public std::runtime_error {
public:
    template <typename... Args>
    explicit UsageError(fmt::format_string<Args...> message, Args&&... args)
        : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

/// Receives what the user should know although the work goes on.
using Warn = std::function<void(const std::string&)>;

}  // namespace lnet
