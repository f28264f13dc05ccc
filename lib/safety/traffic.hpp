#pragma once

#include "base/error.hpp"
#include "document/document.hpp"

namespace lnet::safety {

/// The traffic on each edge: positive, or missing.
class Traffic {
public:
    /// What comes into a junction by the arms whose traffic is known.
    struct Entering {
        double traffic = 0.0;
        bool is_whole = false;  ///< whether that is all of its arms
    };

    Traffic() = default;
    /// From a column of edges. With no name, it is known nowhere. Throws DataError if the column
    /// has no positive value.
    Traffic(const Document& document, const std::string& name, const Warn& warn);

    [[nodiscard]] bool empty() const { return of_edges_.empty(); }
    [[nodiscard]] double operator[](EdgeId edge) const {
        return empty() ? missing : of_edges_[edge];
    }
    [[nodiscard]] const std::vector<double>& of_edges() const { return of_edges_; }
    [[nodiscard]] Entering entering(std::span<const EdgeId> arms) const;

private:
    std::vector<double> of_edges_;
};

/// A sentence on the unit of the rates that are made from this column of traffic.
[[nodiscard]] std::string traffic_unit_words(const std::string& name);

}  // namespace lnet::safety
