#include "methods/density/diffusion.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "base/vector_clones.hpp"
#include "sparse/incomplete_factor.hpp"

// With mass matrix M and stiffness matrix K, the solution is exp(-M^-1 K / 2) M^-1 load. The
// operator B = (M + c K)^-1 M has its spectrum in (0, 1] whatever the mesh, so one fixed Chebyshev
// series in B gives the exponential: one factorisation and a fixed number of solves, however short
// the shortest edge (Andersson 1981; van den Eshof and Hochbruck 2006).
namespace lnet::heat {
namespace {

constexpr std::size_t terms = 21;
constexpr double shift = 0.035;  // c: near the optimum of 1 / (sqrt(2) terms)

/// Narrower cells get the conductance of this width; a higher one would change nothing visible.
constexpr double narrowest = 1e-8;

/// Chebyshev coefficients on [0, 1] of exp(-lambda / 2) / y, where y = 1 / (1 + c lambda).
std::array<double, terms> series() {
    constexpr std::size_t samples = 256;
    std::array<double, terms> coefficients{};
    for (std::size_t sample = 0; sample < samples; ++sample) {
        const double angle = std::numbers::pi * (as_double(sample) + 0.5) / samples;
        const double y = (1.0 + std::cos(angle)) / 2.0;
        const double value = std::exp((1.0 - 1.0 / y) / (2.0 * shift)) / y;
        for (std::size_t k = 0; k < terms; ++k) {
            coefficients[k] +=
                (k == 0 ? 1.0 : 2.0) / samples * value * std::cos(as_double(k) * angle);
        }
    }
    return coefficients;
}

double dot(const Bubbles& a, const Bubbles& b) {
    return (a[0] * b[0] + a[2] * b[2] + a[4] * b[4]) + (a[1] * b[1] + a[3] * b[3] + a[5] * b[5]);
}

Bubbles product(Bubbles a, const Bubbles& b) {
    for (std::size_t k = 0; k < bubble_count; ++k) a[k] *= b[k];
    return a;
}

/// M + c K, factorised with the bubbles eliminated.
class MeshResolvent {
public:
    explicit MeshResolvent(const Mesh& mesh)
        : mesh_(mesh), factor_(condensed_factor()), rhs_(mesh.node_count()) {}

    /// Replaces v by (M + c K)^-1 v.
    void solve(Coefficients& v) {
        const std::vector<Cell>& cells = mesh_.cells();
        for (std::size_t at = 0; at < cells.size(); ++at) {
            const Bubbles condensed = product(gain(cells[at]), v.bubbles[at]);
            v.nodes[cells[at].start_node] -= dot(element_.with_start, condensed);
            v.nodes[cells[at].end_node] -= dot(element_.with_end, condensed);
        }
        factor_.solve(v.nodes);
        for (std::size_t at = 0; at < cells.size(); ++at) {
            const Cell& cell = cells[at];
            for (double& bubble : v.bubbles[at]) bubble /= cell.width;
            v.bubbles[at] = product(gain(cell), with_hats(v.bubbles[at], -v.nodes[cell.start_node],
                                                          -v.nodes[cell.end_node]));
        }
    }

    /// One step of the Chebyshev recurrence: previous becomes scale (2 B - 1) current - previous,
    /// and `weight` times that is added to the sum. It takes two passes, and is memory-bound.
    LNET_VECTOR_CLONES void advance(const Coefficients& current, double scale,
                                    Coefficients& previous, double weight, Coefficients& sum) {
        const std::vector<Cell>& cells = mesh_.cells();
        std::fill(rhs_.begin(), rhs_.end(), 0.0);
        for (std::size_t at = 0; at < cells.size(); ++at) {
            const Cell& cell = cells[at];
            const double start = current.nodes[cell.start_node];
            const double end = current.nodes[cell.end_node];
            Bubbles kept = product(gain(cell), with_hats(current.bubbles[at], start, end));
            for (std::size_t k = 0; k < bubble_count; ++k)
                kept[k] = current.bubbles[at][k] - kept[k];
            rhs_[cell.start_node] +=
                cell.width * ((2.0 * start + end) * (1.0 / 6.0) + dot(element_.with_start, kept));
            rhs_[cell.end_node] +=
                cell.width * ((start + 2.0 * end) * (1.0 / 6.0) + dot(element_.with_end, kept));
        }
        factor_.solve(rhs_);

        const auto recur = [&](double image, double now, double& before, double& total) {
            before = scale * (2.0 * image - now) - before;
            total += weight * before;
        };
        for (std::size_t at = 0; at < cells.size(); ++at) {
            const Cell& cell = cells[at];
            const Bubbles now = current.bubbles[at];
            const Bubbles image = product(
                gain(cell), with_hats(now, current.nodes[cell.start_node] - rhs_[cell.start_node],
                                      current.nodes[cell.end_node] - rhs_[cell.end_node]));
            Bubbles before = previous.bubbles[at];
            Bubbles total = sum.bubbles[at];
            for (std::size_t k = 0; k < bubble_count; ++k)
                recur(image[k], now[k], before[k], total[k]);
            previous.bubbles[at] = before;
            sum.bubbles[at] = total;
        }
        for (std::size_t node = 0; node < rhs_.size(); ++node) {
            recur(rhs_[node], current.nodes[node], previous.nodes[node], sum.nodes[node]);
        }
    }

private:
    /// Each bubble's mass over its diagonal entry in M + c K.
    [[nodiscard]] Bubbles gain(const Cell& cell) const {
        const double mass = cell.width * std::max(cell.width, narrowest);
        Bubbles gains{};
        for (std::size_t k = 0; k < bubble_count; ++k) {
            gains[k] = mass / (mass + shift * element_.stiffness[k]);
        }
        return gains;
    }

    [[nodiscard]] Bubbles with_hats(Bubbles bubbles, double start, double end) const {
        for (std::size_t k = 0; k < bubble_count; ++k) {
            bubbles[k] += element_.with_start[k] * start + element_.with_end[k] * end;
        }
        return bubbles;
    }

    [[nodiscard]] IncompleteFactor condensed_factor() const {
        std::vector<double> masses(mesh_.node_count(), 0.0);
        std::vector<Coupling> couplings;
        couplings.reserve(mesh_.cells().size());
        for (const Cell& cell : mesh_.cells()) {
            const Bubbles start = product(gain(cell), element_.with_start);
            const double own = cell.width * (1.0 / 3.0 - dot(start, element_.with_start));
            const double shared = cell.width * (1.0 / 6.0 - dot(start, element_.with_end));
            masses[cell.start_node] += own + shared;
            masses[cell.end_node] += own + shared;
            couplings.push_back(
                {cell.start_node, cell.end_node, shared - shift / std::max(cell.width, narrowest)});
        }
        return {std::move(masses), couplings};
    }

    const Mesh& mesh_;
    const Element element_ = reference_element();
    IncompleteFactor factor_;
    std::vector<double> rhs_;
};

}  // namespace

Coefficients diffuse(const Mesh& mesh, Coefficients load) {
    if (mesh.cells().empty()) return load;
    const std::array<double, terms> weights = series();
    MeshResolvent resolvent(mesh);

    Coefficients current = std::move(load);
    resolvent.solve(current);
    Coefficients sum = current;
    for (double& node : sum.nodes) node *= weights[0];
    for (Bubbles& bubbles : sum.bubbles) {
        for (double& bubble : bubbles) bubble *= weights[0];
    }
    Coefficients previous(mesh);
    for (std::size_t term = 1; term < terms; ++term) {
        resolvent.advance(current, term == 1 ? 1.0 : 2.0, previous, weights[term], sum);
        std::swap(current, previous);
    }
    return sum;
}

}  // namespace lnet::heat
