#pragma once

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

}  // namespace lnet
