#include "sparse/vertex_system.hpp"

#include <algorithm>

#include "base/vector_clones.hpp"
#include "sparse/ordering.hpp"
#include "sparse/row_sums.hpp"

namespace lnet {
namespace {

/// Entries of L, which are ratios to the diagonal, are dropped below this: they change nothing, and
/// a zero costs no work.
constexpr double least_factor = 1e-24;

// The library's complex product tests for infinities, which doubles its cost.
double times(double a, double b) { return a * b; }
Complex times(Complex a, Complex b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// Entries fade with distance, and arithmetic on subnormal numbers is a hundred times slower.
template <typename Number>
Number flushed(Number value, double least = 1e-140) {
    return std::abs(std::real(value)) + std::abs(std::imag(value)) < least ? Number{} : value;
}

LNET_VECTOR_CLONES void subtract_real_rows(std::span<double> target,
                                           std::span<const ScaledRow<double>> rows) {
    subtract_rows_from(target, rows);
}
LNET_VECTOR_CLONES void subtract_complex_rows(std::span<Complex> target,
                                              std::span<const ScaledRow<Complex>> rows) {
    subtract_rows_from(target, rows);
}
template <typename Number>
void subtract_rows(std::span<Number> target, const std::vector<ScaledRow<Number>>& rows) {
    if constexpr (std::is_same_v<Number, double>) {
        subtract_real_rows(target, rows);
    } else {
        subtract_complex_rows(target, rows);
    }
}

/// Calls visit(position in `rows`, place in the factor) for each row after a given one, within that
/// one's column. The column contains all those rows, and often no others.
template <typename Visit>
void for_each_later_row(const FactorPattern& pattern, std::span<const std::uint32_t> rows,
                        std::size_t one, const Visit& visit) {
    std::size_t place = pattern.starts[rows[one]];
    for (std::size_t later = one + 1; later < rows.size(); ++later, ++place) {
        while (pattern.rows[place] != rows[later]) ++place;
        visit(later, place);
    }
}

/// Most panels of a road network are one column of a few rows, too small to repay dense work.
bool is_slight(const FactorPattern& pattern, std::size_t panel) {
    const std::uint32_t first = pattern.panels[panel];
    return pattern.panels[panel + 1] == first + 1 && pattern.below(first).size() <= 8;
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
    for (std::uint32_t column = 0; column < rank.size(); ++column) {
        const bool continues = column > 0 && below(column - 1).size() == below(column).size() + 1 &&
                               below(column - 1)[0] == column;
        if (!continues) panels.push_back(column);
    }
    panels.push_back(static_cast<std::uint32_t>(rank.size()));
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
    const FactorPattern& pattern = *pattern_;
    std::vector<ScaledRow<Number>> terms;
    std::vector<Number> pivots, update;
    for (std::size_t panel = 0; panel + 1 < pattern.panels.size(); ++panel) {
        const std::uint32_t first = pattern.panels[panel], end = pattern.panels[panel + 1];
        if (is_slight(pattern, panel)) {
            const std::span<const std::uint32_t> rows = pattern.below(first);
            const Number pivot = pivots_[first], reciprocal = pivots_[first] = 1.0 / pivot;
            const std::span own(lower_.data() + pattern.starts[first], rows.size());
            for (Number& entry : own) entry = flushed(times(entry, reciprocal), least_factor);
            for (std::size_t one = 0; one < rows.size(); ++one) {
                const Number scaled = times(own[one], pivot);
                pivots_[rows[one]] -= times(scaled, own[one]);
                for_each_later_row(pattern, rows, one, [&](std::size_t later, std::size_t place) {
                    lower_[place] -= times(scaled, own[later]);
                });
            }
            continue;
        }
        // The update that the panel's finished columns make to a later column, diagonal first. Its
        // rows are a suffix of theirs.
        const auto find_update = [&](std::size_t size) {
            terms.clear();
            for (std::size_t done = 0; done < pivots.size(); ++done) {
                const Number* const tail = lower_.data() + pattern.starts[first + done + 1] - size;
                if (*tail != Number{}) terms.push_back({times(*tail, pivots[done]), tail});
            }
            update.assign(size, Number{});
            subtract_rows<Number>(update, terms);
        };
        pivots.clear();
        for (std::uint32_t column = first; column < end; ++column) {
            find_update(pattern.below(column).size() + 1);
            pivots.push_back(pivots_[column] + update[0]);
            const Number reciprocal = pivots_[column] = 1.0 / pivots.back();
            Number* const own = lower_.data() + pattern.starts[column];
            for (std::size_t at = 1; at < update.size(); ++at)
                own[at - 1] = flushed(times(own[at - 1] + update[at], reciprocal), least_factor);
        }
        const std::span<const std::uint32_t> rows = pattern.below(end - 1);
        for (std::size_t one = 0; one < rows.size(); ++one) {
            find_update(rows.size() - one);
            if (terms.empty()) continue;
            pivots_[rows[one]] += update[0];
            for_each_later_row(pattern, rows, one, [&](std::size_t later, std::size_t place) {
                lower_[place] += update[later - one];
            });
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
    const FactorPattern& pattern = *pattern_;
    std::vector<Number> diagonal = pivots_;
    std::vector<Number> below(lower_.size());
    std::vector<Number> dense;  // the inverse at a panel's columns and rows
    std::vector<ScaledRow<Number>> terms;
    for (std::size_t panel = pattern.panels.size() - 1; panel-- > 0;) {
        const std::uint32_t first = pattern.panels[panel];
        const std::size_t width = pattern.panels[panel + 1] - first;
        const std::span<const std::uint32_t> rows = pattern.below(first + width - 1);
        if (is_slight(pattern, panel)) {
            const Number* const factors = lower_.data() + pattern.starts[first];
            Number* const values = below.data() + pattern.starts[first];
            for (std::size_t one = 0; one < rows.size(); ++one) {
                values[one] -= times(factors[one], diagonal[rows[one]]);
                for_each_later_row(pattern, rows, one, [&](std::size_t later, std::size_t place) {
                    values[one] -= times(factors[later], below[place]);
                    values[later] -= times(factors[one], below[place]);
                });
                values[one] = flushed(values[one]);
                diagonal[first] -= times(factors[one], values[one]);
            }
            continue;
        }
        const std::size_t side = width + rows.size();
        dense.resize(std::max(dense.size(), side * side));
        const auto set = [&](std::size_t a, std::size_t b, Number value) {
            dense[a * side + b] = dense[b * side + a] = value;
        };
        for (std::size_t one = 0; one < rows.size(); ++one) {
            set(width + one, width + one, diagonal[rows[one]]);
            for_each_later_row(pattern, rows, one, [&](std::size_t later, std::size_t place) {
                set(width + one, width + later, below[place]);
            });
        }
        for (std::size_t own = width; own-- > 0;) {
            const std::size_t column = first + own;
            const Number* const factors = lower_.data() + pattern.starts[column];
            const std::span values(below.data() + pattern.starts[column], side - own - 1);
            terms.clear();
            for (std::size_t at = 0; at < values.size(); ++at) {
                if (factors[at] != Number{})
                    terms.push_back({factors[at], &dense[(own + 1 + at) * side + own + 1]});
            }
            subtract_rows(values, terms);
            Number sum = diagonal[column];
            for (std::size_t at = 0; at < values.size(); ++at) {
                values[at] = flushed(values[at]);
                sum -= times(factors[at], values[at]);
                if (own > 0) set(own, own + 1 + at, values[at]);
            }
            set(own, own, diagonal[column] = sum);
        }
    }
    Inverse result;
    result.diagonal.reserve(diagonal.size());
    result.by_edge.reserve(network_->edge_count());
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
