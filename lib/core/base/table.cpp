#include "base/table.hpp"

#include <cassert>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {

std::vector<std::string> Table::names() const {
    std::vector<std::string> names;
    names.reserve(entries_.size());
    for (const Entry& entry : entries_) names.push_back(entry.name);
    return names;
}

const Column* Table::find(std::string_view name) const {
    const auto found = positions_.find(name);
    return found == positions_.end() ? nullptr : &entries_[found->second].column;
}

const Column& Table::operator[](std::string_view name) const {
    if (const Column* column = find(name)) return *column;
    throw DataError("there is no column {}; the columns are: {}", in_quotes(name),
                    list_names(names()));
}

void Table::set(std::string name, Column column) {
    if (!entries_.empty() && column.size() != rows()) {
        throw DataError("the columns are of unequal length: {} has {}, but {} has {}",
                        in_quotes(name), count_of(column.size(), "row"),
                        in_quotes(entries_.front().name), count_of(rows(), "row"));
    }
    const auto [position, is_new] = positions_.try_emplace(name, entries_.size());
    if (is_new) {
        entries_.push_back({std::move(name), std::move(column)});
    } else {
        entries_[position->second].column = std::move(column);
    }
    assert(positions_.size() == entries_.size() &&
           entries_[position->second].name == position->first &&
           entries_[position->second].column.size() == rows());
}

void Table::remove(std::string_view name) {
    if (!has(name)) return;
    const std::string unwanted(name);
    for (Entry& entry : release()) {
        if (entry.name != unwanted) set(std::move(entry.name), std::move(entry.column));
    }
}

std::string Table::free_name(const std::string& name) const {
    std::string candidate = name;
    for (std::size_t suffix = 2; has(candidate); ++suffix) {
        candidate = name + "_" + std::to_string(suffix);
    }
    return candidate;
}

Table Table::select(std::span<const std::size_t> rows) const {
    Table chosen;
    for (const Entry& entry : entries_) chosen.set(entry.name, entry.column.select(rows));
    return chosen;
}

std::vector<Table::Entry> Table::release() {
    positions_.clear();
    return std::exchange(entries_, {});
}

}  // namespace lnet
