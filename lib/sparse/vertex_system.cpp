#include "sparse/vertex_system.hpp"

#include <algorithm>

#include "sparse/ordering.hpp"

namespace lnet {
namespace {

// The library's complex product tests for infinities, which doubles its cost.
double times(double a, double b) { return a * b; }
Complex times(Complex a, Complex b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// Entries fade with distance, and arithmetic on subnormal numbers is a hundred times slower.
template <typename Number>
Number flushed(Number value) {
    return std::abs(std::real(value)) + std::abs(std::imag(value)) < 1e-140 ? Number{} : value;
}

std::vector<std::uint32_t> vertex_ranks(const Network& network) {
    std::vector<Coupling> couplings;
    couplings.reserve(network.edge_count());
    for (const Edge& edge : network.edges()) couplings.push_back({edge.from, edge.to});
    return minimum_degree_ranks(network.vertex_count(), couplings);
}

}  // namespace

FactorPattern::FactorPattern(const Network& network) : rank(vertex_ranks(network)), starts{0} {
    // A column has the matrix's own entries, and those of the columns whose first entry is in it.
    std::vector<std::vector<std::uint32_t>> inherited(rank.size());
    const auto ends = [&](const Edge& edge) {
        return std::pair(std::min(rank[edge.from], rank[edge.to]),
                         std::max(rank[edge.from], rank[edge.to]));
    };
    for (const Edge& edge : network.edges()) {
        if (edge.from != edge.to) inherited[ends(edge).first].push_back(ends(edge).second);
    }
    for (std::vector<std::uint32_t>& column : inherited) {
        std::sort(column.begin(), column.end());
        column.erase(std::unique(column.begin(), column.end()), column.end());
        rows.insert(rows.end(), column.begin(), column.end());
        starts.push_back(rows.size());
        work += as_double(column.size() * column.size()) / 2.0;
        if (!column.empty())
            inherited[column[0]].insert(inherited[column[0]].end(), column.begin() + 1,
                                        column.end());
        column = {};
        column.shrink_to_fit();
    }
    for (const Edge& edge : network.edges()) {
        const std::uint32_t column = ends(edge).first;
        of_edge.push_back(static_cast<std::size_t>(
            std::lower_bound(rows.data() + starts[column], rows.data() + starts[column + 1],
                             ends(edge).second) -
            rows.data()));
    }
}

template <typename Number>
VertexSystem<Number>::VertexSystem(const Network& network, const FactorPattern& pattern,
                                   std::span<const Number> diagonal,
                                   std::span<const Number> by_edge)
    : network_(&network),
      pattern_(&pattern),
      pivots_(diagonal.size()),
      lower_(pattern.rows.size()) {
    for (VertexId vertex = 0; vertex < diagonal.size(); ++vertex)
        pivots_[pattern.rank[vertex]] = diagonal[vertex];
    for (EdgeId id = 0; id < by_edge.size(); ++id) {
        const Edge& edge = network.edge(id);
        if (edge.from == edge.to) {
            pivots_[pattern.rank[edge.from]] += 2.0 * by_edge[id];
        } else {
            lower_[pattern.of_edge[id]] += by_edge[id];
        }
    }
    factorise();
}

template <typename Number>
void VertexSystem<Number>::factorise() {
    const std::vector<std::size_t>& starts = pattern_->starts;
    const std::vector<std::uint32_t>& rows = pattern_->rows;
    for (std::size_t column = 0; column < pivots_.size(); ++column) {
        const Number reciprocal = pivots_[column] = 1.0 / pivots_[column];
        const std::size_t end = starts[column + 1];
        for (std::size_t at = starts[column]; at < end; ++at) {
            const Number factor = flushed(times(lower_[at], reciprocal));
            pivots_[rows[at]] -= times(factor, lower_[at]);
            lower_[at] = factor;
            if (factor == Number{}) continue;
            // The later column has all the remaining rows of this one, and often no others.
            std::size_t target = starts[rows[at]];
            for (std::size_t below = at + 1; below < end; ++below, ++target) {
                while (rows[target] != rows[below]) ++target;
                lower_[target] -= times(factor, lower_[below]);
            }
        }
    }
}

template <typename Number>
void VertexSystem<Number>::solve(std::vector<Number>& values) const {
    const FactorPattern& pattern = *pattern_;
    std::vector<Number> x(values.size());
    for (VertexId vertex = 0; vertex < x.size(); ++vertex) x[pattern.rank[vertex]] = values[vertex];
    for (std::size_t column = 0; column < x.size(); ++column) {
        const Number own = x[column] = flushed(x[column]);
        if (own == Number{}) continue;
        for (std::size_t at = pattern.starts[column]; at < pattern.starts[column + 1]; ++at)
            x[pattern.rows[at]] -= times(lower_[at], own);
    }
    for (std::size_t column = x.size(); column-- > 0;) {
        Number own = times(x[column], pivots_[column]);
        for (std::size_t at = pattern.starts[column]; at < pattern.starts[column + 1]; ++at)
            own -= times(lower_[at], x[pattern.rows[at]]);
        x[column] = flushed(own);
    }
    for (VertexId vertex = 0; vertex < x.size(); ++vertex) values[vertex] = x[pattern.rank[vertex]];
}

template <typename Number>
typename VertexSystem<Number>::Inverse VertexSystem<Number>::inverse() const {
    const std::vector<std::size_t>& starts = pattern_->starts;
    const std::vector<std::uint32_t>& rows = pattern_->rows;
    std::vector<Number> diagonal = pivots_;
    std::vector<Number> below(lower_.size());
    for (std::size_t column = diagonal.size(); column-- > 0;) {
        const std::size_t end = starts[column + 1];
        for (std::size_t at = starts[column]; at < end; ++at) {
            const Number factor = lower_[at];
            Number own = below[at] - times(factor, diagonal[rows[at]]);
            std::size_t source = starts[rows[at]];
            for (std::size_t other = at + 1; other < end; ++other, ++source) {
                while (rows[source] != rows[other]) ++source;
                own -= times(lower_[other], below[source]);
                below[other] -= times(factor, below[source]);
            }
            below[at] = flushed(own);
            diagonal[column] -= times(factor, own);
        }
    }
    Inverse result;
    for (const std::uint32_t rank : pattern_->rank) result.diagonal.push_back(diagonal[rank]);
    for (EdgeId id = 0; id < network_->edge_count(); ++id) {
        const Edge& edge = network_->edge(id);
        result.by_edge.push_back(edge.from == edge.to ? result.diagonal[edge.from]
                                                      : below[pattern_->of_edge[id]]);
    }
    return result;
}

template class VertexSystem<double>;
template class VertexSystem<Complex>;

}  // namespace lnet
