#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// Where the factor of a symmetric matrix on a network's vertices has its entries, when the matrix
/// has one for each vertex and each edge.
struct FactorPattern {
    explicit FactorPattern(const Network& network);

    [[nodiscard]] std::span<const std::uint32_t> below(std::size_t column) const {
        return {rows.data() + starts[column], rows.data() + starts[column + 1]};
    }

    std::vector<std::uint32_t> rank;   ///< of each vertex, in the order of elimination
    std::vector<std::size_t> starts;   ///< of each column, in `rows`
    std::vector<std::uint32_t> rows;   ///< below the diagonal, rising
    std::vector<std::size_t> of_edge;  ///< an edge's place in `rows`; unused for a loop
    double work = 0.0;                 ///< multiplications in a factorisation
    /// The first of each run of columns that have the same rows below the run, and one more. Such a
    /// panel is worked as a dense matrix.
    std::vector<std::uint32_t> panels;
};

/// Such a matrix as L D L', for real or complex numbers. Eigen has neither the complex symmetric
/// (not Hermitian) form nor the entries of the inverse.
template <typename Number>
class VertexSystem {
public:
    /// An edge adds its value at (from, to) and at (to, from). The network and pattern must outlive
    /// the system.
    VertexSystem(const Network& network, const FactorPattern& pattern,
                 std::span<const Number> diagonal, std::span<const Number> by_edge);

    /// In place, by vertex.
    void solve(std::vector<Number>& values) const;

    [[nodiscard]] Number reciprocal_pivot(std::size_t column) const { return pivots_[column]; }
    /// The entry of L at a place in the pattern's `rows`.
    [[nodiscard]] Number factor(std::size_t place) const { return lower_[place]; }

    struct Inverse {
        std::vector<Number> diagonal, by_edge;
    };
    /// The inverse at the matrix's own entries, for a few times the cost of factorising
    /// (Takahashi, Fagan and Chen 1973).
    [[nodiscard]] Inverse inverse() const;

private:
    void factorise();

    const Network* network_;
    const FactorPattern* pattern_;
    std::vector<Number> pivots_;  // their reciprocals, once factorised
    std::vector<Number> lower_;
};

using Complex = std::complex<double>;
extern template class VertexSystem<double>;
extern template class VertexSystem<Complex>;

}  // namespace lnet
