#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/column.hpp"
#include "network/network.hpp"

namespace lnet {

/// What each edge's street is called.
class StreetNames {
public:
    /// No street has a name.
    StreetNames() = default;
    /// From a column of text with a row for each edge.
    explicit StreetNames(Column names) : names_(std::move(names)) {}

    /// Notes that some of a street also goes by another name, such as a route's number.
    void add_alias(std::string_view alias, std::string_view name) { aliases_.emplace(alias, name); }
    /// Whether the two are noted so, or differ only in a point of the compass at one end.
    [[nodiscard]] bool are_one_street(std::string_view alias, std::string_view name) const;

    [[nodiscard]] bool empty() const { return names_.size() == 0; }
    /// Empty if it has none.
    [[nodiscard]] std::string_view of(EdgeId edge) const {
        return empty() ? "" : names_.text(edge);
    }
    /// The streets that meet at some vertices, once each, in the order of the alphabet.
    [[nodiscard]] std::vector<std::string> at(const Network& network,
                                              std::span<const VertexId> vertices) const;

private:
    Column names_;
    std::set<std::pair<std::string, std::string>> aliases_;
};

}  // namespace lnet
