#include "methods/density/split_wave.hpp"

#include <optional>
#include <utility>

#include "paths/nearest_source.hpp"
#include "sparse/vertex_system.hpp"

namespace lnet::density {

Scattering::Scattering(std::size_t degree, bool continuous) {
    const double ways = as_double(std::max<std::size_t>(degree, 1));
    onward = continuous ? 2.0 / ways : 1.0 / std::max(1.0, ways - 1.0);
    back = continuous ? 1.0 : onward;
    start = continuous ? onward : std::min(1.0, 2.0 / ways);
}

/// An edge shorter than a step passes part of a value on within that step, which ties its two
/// vertices together in a sparse system.
class SplitWave::Stepper {
public:
    Stepper(SplitWave& wave, std::span<const Location> sources, double reach, bool continuous)
        : wave_(wave), pattern_(wave.network_) {
        const Network& network = wave.network_;
        const std::vector<double> nearest = nearest_source(network, sources, 1.25 * reach).distance;
        std::vector<double> diagonal;
        for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
            rules_.emplace_back(network.degree(vertex), continuous);
            diagonal.push_back(1.0 / rules_.back().onward);
        }
        std::vector<double> by_edge(network.edge_count(), 0.0);
        std::size_t cells = 0;
        for (EdgeId id = 0; id < network.edge_count(); ++id) {
            const Edge& edge = network.edge(id);
            if (std::min(nearest[edge.from], nearest[edge.to]) == infinity) continue;
            const double delay = std::clamp(edge.length / wave.step_, 1e-6, as_double(wave.steps_));
            const auto size = static_cast<std::uint32_t>(delay) + 2;
            ReachedEdge reached{id,
                                {edge.from, edge.to},
                                {rules_[edge.from].back, rules_[edge.to].back},
                                cells,
                                size,
                                static_cast<std::uint32_t>(wave.steps_ % size),
                                delay - std::floor(delay),
                                delay < 1.0 ? 1.0 - delay : 0.0};
            reached.gain =
                1.0 / (1.0 - reached.at_once * reached.at_once * reached.back[0] * reached.back[1]);
            by_edge[id] = -reached.at_once * reached.gain;
            for (std::size_t end = 0; end < 2; ++end) {
                diagonal[reached.ends[end]] +=
                    reached.at_once * reached.at_once * reached.back[1 - end] * reached.gain;
                wave.delays_[forward_arc(id) + end] = {cells + end, size};
            }
            cells += 2 * std::size_t{size};
            reached_.push_back(reached);
        }
        wave.values_.assign(cells, 0.0);
        system_.emplace(network, pattern_, diagonal, by_edge);
    }

    [[nodiscard]] const Scattering& rule(VertexId vertex) const { return rules_[vertex]; }

    /// `arriving` holds what the events on each arc send to its head, and `totals` what those on
    /// each vertex do. Both are left at zero.
    void advance(std::vector<double>& arriving, std::vector<double>& totals) {
        for (ReachedEdge& reached : reached_) {
            reached.cursor = (reached.cursor == 0 ? reached.size : reached.cursor) - 1;
            const double* const ring = wave_.values_.data() + reached.first;
            const std::size_t oldest = (reached.cursor == 0 ? reached.size : reached.cursor) - 1;
            const std::size_t next = (oldest == 0 ? reached.size : oldest) - 1;
            std::array<double, 2> known{};
            for (std::size_t way = 0; way < 2; ++way) {
                known[way] = std::exchange(arriving[forward_arc(reached.edge) + way], 0.0) +
                             reached.late * ring[2 * oldest + way] +
                             (1.0 - reached.late - reached.at_once) * ring[2 * next + way];
            }
            for (std::size_t way = 0; way < 2; ++way) {
                reached.known[way] =
                    reached.gain *
                    (known[way] - reached.at_once * reached.back[way] * known[1 - way]);
                totals[reached.ends[1 - way]] += reached.known[way];
            }
        }
        system_->solve(totals);
        for (const ReachedEdge& reached : reached_) {
            for (std::size_t way = 0; way < 2; ++way) {
                const double here = totals[reached.ends[way]];
                const double returning =
                    reached.known[1 - way] + reached.at_once * reached.gain *
                                                 (totals[reached.ends[1 - way]] -
                                                  reached.at_once * reached.back[1 - way] * here);
                wave_.values_[reached.first + 2 * std::size_t{reached.cursor} + way] =
                    here - reached.back[way] * returning;
            }
        }
        std::fill(totals.begin(), totals.end(), 0.0);
    }

private:
    /// An edge that the kernels reach. Way 0 runs forward, from end 0.
    struct ReachedEdge {
        EdgeId edge;
        std::array<VertexId, 2> ends;
        std::array<double, 2> back;
        std::size_t first;
        std::uint32_t size, cursor;
        double late;     ///< the share of a value that arrives a step after the rest
        double at_once;  ///< the share that arrives within its own step
        double gain = 1.0;
        std::array<double, 2> known{};
    };

    SplitWave& wave_;
    FactorPattern pattern_;
    std::vector<Scattering> rules_;
    std::vector<ReachedEdge> reached_;
    std::optional<VertexSystem<double>> system_;
};

SplitWave::SplitWave(const Network& network, std::span<const Location> sources,
                     std::span<const double> weights, const Kernel& kernel, bool continuous,
                     std::size_t steps)
    : network_(network),
      steps_(steps),
      step_(kernel.reach() / as_double(steps)),
      delays_(2 * network.edge_count()) {
    Stepper stepper(*this, sources, kernel.reach(), continuous);
    std::vector<double> arriving(delays_.size(), 0.0);
    std::vector<double> totals(network.vertex_count(), 0.0);
    for (std::size_t step = steps; step-- > 0;) {
        for (std::size_t source = 0; source < sources.size(); ++source) {
            const auto sent = [&](double gone) {
                const double start = gone + as_double(step) * step_;
                return weights[source] * (kernel.mass_to(start + step_) - kernel.mass_to(start)) /
                       step_;
            };
            const Location at = sources[source];
            if (const VertexId vertex = network.vertex_at(at); vertex != no_id) {
                totals[vertex] +=
                    sent(0.0) * stepper.rule(vertex).start / stepper.rule(vertex).onward;
            } else {
                arriving[forward_arc(at.edge)] += sent(network.edge(at.edge).length - at.offset);
                arriving[backward_arc(at.edge)] += sent(at.offset);
            }
        }
        stepper.advance(arriving, totals);
    }
}

double SplitWave::cell(std::uint32_t arc, std::size_t step) const {
    const DelayLine& delay = delays_[arc];
    return step < std::min<std::size_t>(delay.size, steps_) ? values_[delay.first + 2 * step] : 0.0;
}

double SplitWave::along(std::uint32_t arc, double distance) const {
    const double position = std::min(distance / step_, as_double(steps_) + 1.0) - 0.5;
    const auto step = static_cast<std::size_t>(std::max(0.0, position));
    return cell(arc, step) + (position - as_double(step)) * (cell(arc, step + 1) - cell(arc, step));
}

double SplitWave::integral(std::uint32_t arc, double from, double to) const {
    double sum = 0.0;
    for (auto step = static_cast<std::size_t>(std::min(from / step_, as_double(steps_)));
         step < delays_[arc].size && as_double(step) * step_ < to; ++step) {
        sum += cell(arc, step) * (std::min(to, as_double(step + 1) * step_) -
                                  std::max(from, as_double(step) * step_));
    }
    return sum;
}

double SplitWave::at(Location location) const {
    return along(forward_arc(location.edge), location.offset) +
           along(backward_arc(location.edge),
                 network_.edge(location.edge).length - location.offset);
}

double SplitWave::integral(const Stretch& stretch) const {
    const double length = network_.edge(stretch.edge).length;
    return integral(forward_arc(stretch.edge), stretch.start, stretch.end) +
           integral(backward_arc(stretch.edge), length - stretch.end, length - stretch.start);
}

}  // namespace lnet::density
