#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/groups.hpp"
#include "document/document.hpp"

namespace lnet {

/// The streets or routes that one written name may mean; none if no road is called so.
using Streets = std::span<const std::uint32_t>;

/// An edge as a part of a street, with its measures if it has them.
struct StreetPiece {
    std::uint32_t street = 0;
    EdgeId edge = 0;
    double from = missing, to = missing;
};

/// The edges of a document, which must outlive this, by the names in one of their columns. An edge
/// has several names if routes share it, or its cell lists them with semicolons.
class NamedRoads {
public:
    NamedRoads(const Document& document, const std::string& column);

    /// The street of that name. Failing that, "Main" means Main Street and Main Road, "Broadway
    /// Street" means Broadway, and "12 Main Street" means Main Street.
    [[nodiscard]] Streets find(std::string_view name) const;
    [[nodiscard]] bool is_on(EdgeId edge, Streets streets) const;
    [[nodiscard]] const Groups<StreetPiece>& pieces() const { return of_street_; }

    /// The places on the first streets where they meet the others. If all are within `reach` of
    /// each other, as where two carriageways cross a street, only the one nearest their middle.
    [[nodiscard]] std::vector<Location> junctions(Streets first, Streets others,
                                                  double reach) const;

private:
    using Index = std::unordered_map<std::string, std::vector<std::uint32_t>>;

    void add_pieces(const Table& table, const std::string& column, bool are_edges,
                    std::vector<StreetPiece>& pieces);
    [[nodiscard]] std::vector<std::uint32_t> add_names(std::string_view cell);

    const Network& network_;
    Index by_whole_, by_stem_;
    Groups<StreetPiece> of_street_;
    Groups<std::uint32_t> of_edge_;
};

}  // namespace lnet
