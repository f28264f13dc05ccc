#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace lnet {

/// Union-find in which a set is named by its smallest member, whatever the order of the unions.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t size) : parent_(size) {
        std::iota(parent_.begin(), parent_.end(), 0U);
    }

    std::uint32_t find(std::uint32_t member) {
        while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
        return member;
    }

    void unite(std::uint32_t a, std::uint32_t b) {
        a = find(a);
        b = find(b);
        parent_[std::max(a, b)] = std::min(a, b);
    }

    /// Each member's set, with the sets numbered from 0 in order of their first members.
    std::vector<std::uint32_t> labels() {
        std::vector<std::uint32_t> label(parent_.size());
        std::uint32_t sets = 0;
        for (std::uint32_t member = 0; member < parent_.size(); ++member) {
            const std::uint32_t root = find(member);
            label[member] = root == member ? sets++ : label[root];
        }
        return label;
    }

private:
    std::vector<std::uint32_t> parent_;
};

}  // namespace lnet
