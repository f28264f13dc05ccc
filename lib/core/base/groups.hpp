#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace lnet {

/// Items sorted into numbered groups, all in one flat array.
template <typename Item>
class Groups {
public:
    Groups() = default;

    /// visit(add) is called twice, and must call add(group, item) for the same items each time.
    template <typename Visit>
    Groups(std::size_t groups, const Visit& visit) : starts_(groups + 2, 0) {
        visit([&](std::size_t group, const Item& /*item*/) { ++starts_[group + 2]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        items_.resize(starts_.back());
        visit([&](std::size_t group, const Item& item) { items_[starts_[group + 1]++] = item; });
        starts_.pop_back();
    }

    /// Adds an item to the group that the next end_group() completes.
    void push(const Item& item) { items_.push_back(item); }
    void end_group() { starts_.push_back(static_cast<std::uint32_t>(items_.size())); }

    [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
    [[nodiscard]] std::span<const Item> operator[](std::size_t group) const {
        return {items_.data() + starts_[group], items_.data() + starts_[group + 1]};
    }
    [[nodiscard]] std::span<Item> operator[](std::size_t group) {
        return {items_.data() + starts_[group], items_.data() + starts_[group + 1]};
    }

private:
    std::vector<std::uint32_t> starts_{0};
    std::vector<Item> items_;
};

}  // namespace lnet
