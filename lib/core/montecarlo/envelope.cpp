#include "montecarlo/envelope.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "base/numbers.hpp"

namespace lnet {
namespace {

/// Curve 0 is the observed one.
struct CurveSet {
    std::span<const double> observed;
    const Replicates& simulated;

    [[nodiscard]] std::size_t count() const { return simulated.count() + 1; }
    [[nodiscard]] std::size_t width() const { return observed.size(); }
    [[nodiscard]] std::span<const double> operator[](std::size_t curve) const {
        return curve == 0 ? observed : simulated[curve - 1];
    }
};

/// Each curve's pointwise ranks from the nearer extreme, most extreme first. They are doubled, so
/// that the mean ranks of ties are integers.
std::vector<std::vector<std::uint32_t>> sorted_ranks(const CurveSet& curves, Tails tails) {
    const std::size_t count = curves.count();
    std::vector ranks(count, std::vector<std::uint32_t>(curves.width()));
    std::vector<std::pair<double, std::size_t>> order(count);
    for (std::size_t at = 0; at < curves.width(); ++at) {
        for (std::size_t curve = 0; curve < count; ++curve)
            order[curve] = {curves[curve][at], curve};
        std::sort(order.begin(), order.end());
        for (std::size_t first = 0, end = 0; first < count; first = end) {
            const double tied = order[first].first + 1e-12 * std::abs(order[first].first);
            for (end = first + 1; end < count && order[end].first <= tied;) ++end;
            const std::size_t from_below = first + 1 + end;
            const std::size_t from_above = 2 * (count + 1) - from_below;
            const std::size_t rank =
                tails == Tails::upper ? from_above : std::min(from_below, from_above);
            for (std::size_t i = first; i < end; ++i) {
                ranks[order[i].second][at] = static_cast<std::uint32_t>(rank);
            }
        }
    }
    for (std::vector<std::uint32_t>& row : ranks) std::sort(row.begin(), row.end());
    return ranks;
}

/// For each curve, the share of curves that are at least as extreme.
std::vector<double> extremeness(const CurveSet& curves, Tails tails) {
    const std::vector<std::vector<std::uint32_t>> ranks = sorted_ranks(curves, tails);
    std::vector<std::size_t> order(curves.count());
    std::iota(order.begin(), order.end(), 0U);
    std::sort(order.begin(), order.end(),
              [&](std::size_t a, std::size_t b) { return ranks[a] < ranks[b]; });
    std::vector<double> share(order.size());
    for (std::size_t end = order.size(), i = end; i-- > 0;) {
        if (ranks[order[i]] != ranks[order[end - 1]]) end = i + 1;
        share[order[i]] = as_double(end) / as_double(order.size());
    }
    return share;
}

void draw_global(const CurveSet& curves, const std::vector<double>& share, double alpha,
                 Envelope& envelope) {
    for (std::size_t curve = 0; curve < curves.count(); ++curve) {
        if (share[curve] <= alpha) continue;
        for (std::size_t at = 0; at < curves.width(); ++at) {
            envelope.lower[at] = std::min(envelope.lower[at], curves[curve][at]);
            envelope.upper[at] = std::max(envelope.upper[at], curves[curve][at]);
        }
    }
}

void draw_pointwise(const CurveSet& curves, const EnvelopeOptions& options, Envelope& envelope) {
    const double tail = options.tails == Tails::both ? options.alpha / 2.0 : options.alpha;
    const auto rank =
        std::max<std::size_t>(1, static_cast<std::size_t>(tail * as_double(curves.count()) + 1e-9));
    for (std::size_t at = 0; at < curves.width(); ++at) {
        std::vector<double> values = curves.simulated.column(at);
        std::sort(values.begin(), values.end());
        envelope.lower[at] = values[rank - 1];
        envelope.upper[at] = values[values.size() - rank];
    }
}

}  // namespace

Envelope envelope_test(std::span<const double> observed, const Replicates& simulated,
                       const EnvelopeOptions& options) {
    const CurveSet curves{observed, simulated};
    const std::vector<double> share = extremeness(curves, options.tails);
    Envelope envelope{std::vector<double>(curves.width(), infinity),
                      std::vector<double>(curves.width(), -infinity), share[0]};
    if (options.band == Band::global) {
        draw_global(curves, share, options.alpha, envelope);
    } else {
        draw_pointwise(curves, options, envelope);
    }
    return envelope;
}

std::vector<Departure> find_departures(std::span<const double> observed, const Envelope& envelope) {
    std::vector<Departure> departures;
    for (std::size_t at = 0; at < observed.size(); ++at) {
        const bool above = observed[at] > envelope.upper[at];
        if (!above && observed[at] >= envelope.lower[at]) continue;
        if (!departures.empty() && departures.back().last + 1 == at &&
            departures.back().above == above) {
            departures.back().last = at;
        } else {
            departures.push_back({at, at, above});
        }
    }
    return departures;
}

}  // namespace lnet
