#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace lnet {

/// What the values of an enumeration are called, in options and summaries.
template <typename Value>
using Names = std::vector<std::pair<std::string, Value>>;

template <typename Value>
[[nodiscard]] std::string name_of(const Names<Value>& names, Value value) {
    for (const std::pair<std::string, Value>& named : names) {
        if (named.second == value) return named.first;
    }
    return {};
}

template <typename Value>
[[nodiscard]] std::optional<Value> value_named(const Names<Value>& names, const std::string& name) {
    for (const std::pair<std::string, Value>& named : names) {
        if (named.first == name) return named.second;
    }
    return {};
}

}  // namespace lnet
