#include "methods/density/heat_transform.hpp"

#include "base/progress_count.hpp"
#include "methods/density/estimators.hpp"

namespace lnet::heat {
namespace {

struct ContourNode {
    Complex z, weight;
};

/// A hyperbolic contour for inverting the Laplace transform: f(t) is the real part of the sum of
/// weight exp(z t) F(z). It serves a range of times, with an error of about exp(-accuracy).
std::vector<ContourNode> contour(double first, double last, double accuracy = 25.0) {
    constexpr double pi = std::numbers::pi;
    double angle = 0.0, reach = 0.0, rate = 0.0;
    for (int step = 1; step < 100; ++step) {
        const double a = pi / 4.0 * (1.0 + step / 100.0);
        const double span = std::acosh(((pi - 2.0 * a) * last / first + 4.0 * a - pi) /
                                       ((4.0 * a - pi) * std::sin(a)));
        if (pi * (pi - 2.0 * a) / span <= rate) continue;
        angle = a;
        reach = span;
        rate = pi * (pi - 2.0 * a) / span;
    }
    const double count = std::ceil(accuracy / rate);
    const double size = pi * (4.0 * angle - pi) / reach * count / last;
    std::vector<ContourNode> nodes;
    for (int k = 0; k < count; ++k) {
        const Complex u(-angle, (k + 0.5) * reach / count);
        nodes.push_back({size * (1.0 + std::sin(u)), size * std::cos(u) * reach / count / pi});
    }
    return nodes;
}

/// exp(-x), and 1 - exp(-2x) without cancellation.
struct Decay {
    Decay() = default;
    explicit Decay(Complex x) {
        if (x.real() > 300.0) {
            *this = {0.0, 1.0};
            return;
        }
        const bool is_near = x.real() < 0.5;
        const double change = is_near ? std::expm1(-x.real()) : 0.0;
        const double size = is_near ? 1.0 + change : std::exp(-x.real());
        const double sine = size * std::sin(x.imag());
        kept = {size * std::cos(x.imag()), -sine};
        lost = {(is_near ? -change * (1.0 + size) : 1.0 - size * size) + 2.0 * sine * sine,
                2.0 * sine * kept.real()};
    }
    Decay(Complex its_kept, Complex its_lost) : kept(its_kept), lost(its_lost) {}

    /// The decay over this distance followed by another.
    [[nodiscard]] Decay then(const Decay& next) const {
        const Complex both = kept * next.kept;
        return {std::norm(both) < 1e-260 ? 0.0 : both, lost + kept * kept * next.lost};
    }

    Complex kept = 1.0, lost = 0.0;
};

Complex reciprocal(Complex value) { return std::conj(value) / std::norm(value); }

/// The transform at one node.
class Resolvent {
public:
    Resolvent(const Network& network, const FactorPattern& pattern, std::span<const Location> sites,
              Complex z)
        : network_(network), sites_(sites), q_(std::sqrt(2.0 * z)), system_(assemble(pattern)) {
        const VertexSystem<Complex>::Inverse inverse = system_.inverse();
        places_.resize(sites.size());
        std::vector<Decay> gaps;
        for (std::size_t first = 0, end = 0; first < sites.size(); first = end) {
            const EdgeId id = sites[first].edge;
            double passed = 0.0;
            gaps.clear();
            for (; end < sites.size() && sites[end].edge == id; passed = sites[end++].offset)
                gaps.push_back(decay_over(sites[end].offset - passed));
            gaps.push_back(decay_over(network.edge(id).length - passed));
            place_on_edge(id, gaps, inverse, std::span(places_).subspan(first, end - first));
        }
    }

    [[nodiscard]] Complex own(std::size_t site) const {
        return places_[site].reflected + places_[site].left * places_[site].right;
    }

    [[nodiscard]] std::vector<Complex> others(const std::vector<Complex>& loads) const {
        std::vector<Complex> at_vertices(network_.vertex_count());
        for (std::size_t site = 0; site < loads.size(); ++site) {
            const Edge& edge = network_.edge(sites_[site].edge);
            at_vertices[edge.from] += 2.0 * loads[site] * places_[site].from;
            at_vertices[edge.to] += 2.0 * loads[site] * places_[site].to;
        }
        system_.solve(at_vertices);
        std::vector<Complex> values(loads.size());
        Complex carried;
        for (std::size_t site = 0; site < loads.size(); ++site) {
            const SiteResponse& place = places_[site];
            const Edge& edge = network_.edge(sites_[site].edge);
            carried *= place.from_previous;
            values[site] = place.from * at_vertices[edge.from] + place.to * at_vertices[edge.to] -
                           loads[site] * place.reflected + carried * place.right;
            carried += loads[site] * place.left;
        }
        carried = 0.0;
        for (std::size_t site = loads.size(); site-- > 0;) {
            values[site] += carried * places_[site].left;
            carried = (carried + loads[site] * places_[site].right) * places_[site].from_previous;
        }
        return values;
    }

private:
    struct SiteResponse {
        Complex from, to;     ///< how much of each end's value reaches it
        Complex left, right;  ///< within an edge, x gives y left(x) right(y), decayed over the way
        Complex from_previous;  ///< that decay, from the site before on the edge
        Complex reflected;      ///< what comes back to it from the vertices
    };

    [[nodiscard]] Decay decay_over(double length) const {
        return length > 0.0 ? Decay(q_ * length) : Decay();
    }

    /// `gaps` run from the edge's start, by each of the places, to its end.
    void place_on_edge(EdgeId id, std::span<const Decay> gaps,
                       const VertexSystem<Complex>::Inverse& inverse,
                       std::span<SiteResponse> places) const {
        Decay behind;
        for (std::size_t at = 0; at < places.size(); ++at) {
            behind = behind.then(gaps[at]);
            places[at].from = behind.kept;
            places[at].left = behind.lost;
            places[at].from_previous = at > 0 ? gaps[at].kept : 0.0;
        }
        const Complex whole = reciprocal(behind.then(gaps.back()).lost);
        const Complex over_q = reciprocal(q_);
        const Edge& edge = network_.edge(id);
        Decay ahead;
        for (std::size_t at = places.size(); at-- > 0;) {
            SiteResponse& place = places[at];
            ahead = ahead.then(gaps[at + 1]);
            place.from *= ahead.lost * whole;
            place.to = ahead.kept * place.left * whole;
            place.right = ahead.lost * whole * over_q;
            place.reflected = 2.0 * (place.from * place.from * inverse.diagonal[edge.from] +
                                     place.to * place.to * inverse.diagonal[edge.to] +
                                     2.0 * place.from * place.to * inverse.by_edge[id]);
        }
    }

    [[nodiscard]] VertexSystem<Complex> assemble(const FactorPattern& pattern) const {
        std::vector<Complex> diagonal(network_.vertex_count());
        std::vector<Complex> by_edge;
        by_edge.reserve(network_.edge_count());
        for (const Edge& edge : network_.edges()) {
            const Decay decay(q_ * edge.length);
            const Complex scale = q_ * reciprocal(decay.lost);
            diagonal[edge.from] += scale * (2.0 - decay.lost);
            diagonal[edge.to] += scale * (2.0 - decay.lost);
            by_edge.push_back(-2.0 * scale * decay.kept);
        }
        for (VertexId vertex = 0; vertex < diagonal.size(); ++vertex) {
            if (network_.degree(vertex) == 0) diagonal[vertex] = 1.0;
        }
        return {network_, pattern, diagonal, by_edge};
    }

    const Network& network_;
    std::span<const Location> sites_;
    Complex q_;
    VertexSystem<Complex> system_;
    std::vector<SiteResponse> places_;
};

/// Rounding can make a value slightly negative or, on a tiny component, NaN.
void tidy(std::vector<double>& values) {
    for (double& value : values) value = std::isfinite(value) && value > 0.0 ? value : 0.0;
}

}  // namespace

LeaveOutTransform::LeaveOutTransform(const DensityJob& job,
                                     const std::vector<std::vector<double>>& weights, double least,
                                     double most) {
    const FactorPattern pattern(job.network);
    const std::vector<ContourNode> nodes =
        contour(least * least, most * most,
                job.weights.size() > density::many_sites ? 15.0 : 25.0);  // enough to find the best
    for (const ContourNode& node : nodes) nodes_.push_back(node.z);
    values_.resize(nodes.size());
    ProgressCount done(job.progress, nodes.size());
    parallel_for(nodes.size(), [&](std::size_t at) {
        const Resolvent resolvent(job.network, pattern, job.sites(), nodes[at].z);
        for (const std::vector<double>& set : weights) {
            values_[at].push_back(resolvent.others({set.begin(), set.end()}));
            for (Complex& value : values_[at].back()) value *= nodes[at].weight;
        }
        done.add(1);
    });
}

std::vector<double> LeaveOutTransform::others(std::size_t set, double bandwidth) const {
    std::vector<double> sums(values_[0][set].size(), 0.0);
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
        const Complex growth = std::exp(nodes_[node] * bandwidth * bandwidth);
        for (std::size_t site = 0; site < sums.size(); ++site)
            sums[site] += (growth * values_[node][set][site]).real();
    }
    tidy(sums);
    return sums;
}

void leave_out(const DensityJob& job, double bandwidth, Density& result) {
    const std::size_t count = job.weights.size();
    std::vector<double> times;
    for (std::size_t site = 0; site < count; ++site)
        times.push_back(std::pow(bandwidth * job.scale(site), 2));
    const FactorPattern pattern(job.network);
    const std::vector<ContourNode> nodes = contour(*std::min_element(times.begin(), times.end()),
                                                   *std::max_element(times.begin(), times.end()));
    std::vector<std::vector<Point>> parts(nodes.size());  // own and others
    parallel_for(nodes.size(), [&](std::size_t at) {
        const Resolvent resolvent(job.network, pattern, job.sites(), nodes[at].z);
        const auto unit_load = [&](std::size_t site) {
            return nodes[at].weight * std::exp(nodes[at].z * times[site]);
        };
        std::vector<Complex> loads;
        for (std::size_t site = 0; site < count; ++site)
            loads.push_back(job.weights[site] * unit_load(site));
        const std::vector<Complex> others = resolvent.others(loads);
        for (std::size_t site = 0; site < count; ++site)
            parts[at].push_back(
                {(unit_load(site) * resolvent.own(site)).real(), others[site].real()});
    });
    result.own.assign(count, 0.0);
    result.others.assign(count, 0.0);
    for (const std::vector<Point>& part : parts) {
        for (std::size_t site = 0; site < count; ++site) {
            result.own[site] += part[site].x;
            result.others[site] += part[site].y;
        }
    }
    tidy(result.own);
    tidy(result.others);
    // At an isolated event, what remains is only quadrature error.
    for (std::size_t site = 0; site < count; ++site) {
        if (result.others[site] < 1e-11 * job.weights[site] * result.own[site])
            result.others[site] = 0.0;
    }
}

}  // namespace lnet::heat
