#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/column.hpp"

namespace lnet {

/// Named columns of equal length, in the order in which they were added.
class Table {
public:
    struct Entry {
        std::string name;
        Column column;
    };

    [[nodiscard]] std::size_t rows() const {
        return entries_.empty() ? 0 : entries_.front().column.size();
    }
    [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
    [[nodiscard]] std::vector<std::string> names() const;

    [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
    /// Null when there is no such column.
    [[nodiscard]] const Column* find(std::string_view name) const;
    /// Throws DataError when there is no such column.
    [[nodiscard]] const Column& operator[](std::string_view name) const;

    /// Adds a column, or replaces the one of that name. Throws DataError if its length differs.
    void set(std::string name, Column column);
    void remove(std::string_view name);

    /// The name itself if it is free, else the name with the first free suffix _2, _3, ...
    [[nodiscard]] std::string free_name(const std::string& name) const;

    [[nodiscard]] Table select(std::span<const std::size_t> rows) const;
    /// Moves the columns out, leaving the table empty.
    [[nodiscard]] std::vector<Entry> release();

private:
    std::vector<Entry> entries_;
    std::map<std::string, std::size_t, std::less<>> positions_;
};

}  // namespace lnet
