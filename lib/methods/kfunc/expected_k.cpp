#include "methods/kfunc/expected_k.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "paths/edge_survey.hpp"

// Let A and B be the distances of a point from the two ends of an edge of length l. The part of
// the edge within r of the point is (r - A)+ + (r - B)+ - 2 (r - (A + B + l) / 2)+ long. Along any
// other edge A and B are piecewise linear, so the integral over all points is a sum of ramps and
// squared ramps in r.
namespace lnet {
namespace {

/// A sum of terms c (r - knot)+ and c (r - knot)+^2, wanted at evenly spaced r.
class RampSum {
public:
    explicit RampSum(const KOptions& options)
        : r_max_(options.r_max), changes_(options.steps + 1, {0.0, 0.0, 0.0}) {}

    void add(double knot, double linear, double square) {
        if (!(knot < r_max_)) return;
        const double step = std::ceil(knot / r_max_ * as_double(changes_.size() - 1));
        std::array<double, 3>& change = changes_[static_cast<std::size_t>(step)];
        change[0] += (square * knot - linear) * knot;
        change[1] += linear - 2.0 * square * knot;
        change[2] += square;
    }

    /// Adds the integral of (r - g)+ over a span along which g runs from `start` with a slope
    /// of -1, 0 or 1.
    void add_integral(double start, double slope, double span, double weight) {
        if (slope == 0.0) return add(start, weight * span, 0.0);
        add(start, 0.0, weight * slope / 2.0);
        add(start + slope * span, 0.0, -weight * slope / 2.0);
    }

    void add_values_to(std::span<const double> r, std::span<double> values) const {
        std::array<double, 3> sum{};
        for (std::size_t step = 0; step < r.size(); ++step) {
            for (std::size_t power = 0; power < 3; ++power) sum[power] += changes_[step][power];
            values[step] += sum[0] + r[step] * (sum[1] + r[step] * sum[2]);
        }
    }

private:
    double r_max_;
    std::vector<std::array<double, 3>> changes_;
};

/// Distance from a source along one edge: it rises from both ends to a peak.
struct Tent {
    Tent(const BoundedSearch& search, const Edge& edge)
        : near(search.distance(edge.from)),
          far(search.distance(edge.to) + edge.length),
          peak(near == infinity ? 0.0 : std::clamp((far - near) / 2.0, 0.0, edge.length)) {}

    [[nodiscard]] double slope_after(double offset) const { return offset < peak ? 1.0 : -1.0; }
    [[nodiscard]] double at(double offset) const { return std::min(near + offset, far - offset); }

    double near, far, peak;
};

class PairMeasure {
public:
    PairMeasure(const Network& network, double r_max)
        : network_(network), survey_(network, r_max) {}

    /// Adds the measure of the pairs of points within r of which the first is on the edge.
    void add_edge(EdgeId id, double weight, RampSum& sum) {
        const Edge& edge = network_.edge(id);
        survey_.run(id);

        const double shortcut = std::min(survey_.from().distance(edge.to), edge.length);
        sum.add(0.0, 2.0 * weight * edge.length, -weight);
        sum.add(shortcut, 0.0, weight);
        sum.add((edge.length + shortcut) / 2.0, -2.0 * weight * (edge.length - shortcut), 0.0);

        survey_.for_each_other_edge(
            [&](EdgeId other) { add_other_edge(network_.edge(other), edge.length, weight, sum); });
    }

private:
    void add_other_edge(const Edge& other, double length, double weight, RampSum& sum) const {
        const Tent a(survey_.from(), other);
        const Tent b(survey_.to(), other);
        const std::array cuts{0.0, std::min(a.peak, b.peak), std::max(a.peak, b.peak),
                              other.length};
        for (std::size_t piece = 0; piece < 3; ++piece) {
            const double start = cuts[piece];
            const double span = cuts[piece + 1] - start;
            if (span <= 0.0) continue;
            sum.add_integral(a.at(start), a.slope_after(start), span, weight);
            sum.add_integral(b.at(start), b.slope_after(start), span, weight);
            sum.add_integral((a.at(start) + b.at(start) + length) / 2.0,
                             (a.slope_after(start) + b.slope_after(start)) / 2.0, span,
                             -2.0 * weight);
        }
    }

    const Network& network_;
    EdgeSurvey survey_;
};

/// The middles of `count` equal parts of the edges laid end to end.
std::vector<Location> evenly_spread(const Network& network, std::size_t count) {
    const double spacing = network.total_length() / as_double(count);
    std::vector<Location> places;
    double offset = spacing / 2.0;
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
        while (offset < network.edge(id).length) {
            places.push_back({id, offset});
            offset += spacing;
        }
        offset -= network.edge(id).length;
    }
    return places;
}

/// The mean number of vertices that the two searches of an edge visit, judged from some places.
double visits_per_edge(const Network& network, double radius, std::span<const Location> places) {
    BoundedSearch search(network, radius);
    double reached = 0.0;
    for (const Location place : places) {
        search.run({place.edge, 0.0});
        reached += as_double(search.reached().size());
    }
    return 2.0 * reached / as_double(places.size());
}

bool can_afford_all(const Network& network, double radius, double budget) {
    std::vector<Location> places;
    for (std::size_t id = 0; id < network.edge_count(); id += 1 + network.edge_count() / 100)
        places.push_back({static_cast<EdgeId>(id), 0.0});
    return visits_per_edge(network, radius, places) * as_double(network.edge_count()) <= budget;
}

/// A weight for each edge, such that the weighted lengths add up to the network's.
std::vector<double> sample_weights(const Network& network, std::size_t count) {
    std::vector<double> weights(network.edge_count(), 0.0);
    for (const Location place : evenly_spread(network, count)) {
        weights[place.edge] +=
            network.total_length() / as_double(count) / network.edge(place.edge).length;
    }
    return weights;
}

}  // namespace

MeanDiscLength mean_disc_length(const Network& network, const KOptions& options, double budget) {
    const double affordable = std::max(
        1000.0, budget / visits_per_edge(network, options.r_max, evenly_spread(network, 200)));
    const bool exact =
        network.edge_count() <= 1000 || can_afford_all(network, options.r_max, 4.0 * budget);
    const std::vector<double> weights =
        exact ? std::vector<double>(network.edge_count(), 1.0)
              : sample_weights(network, static_cast<std::size_t>(affordable));

    // No disc grows beyond this radius, and larger radii would only lose digits to cancellation.
    std::vector<double> r = options.distances();
    for (double& radius : r) radius = std::min(radius, 2.0 * network.total_length());

    const Chunks chunks(network.edge_count());
    std::vector partial(chunks.size(), std::vector<double>(r.size(), 0.0));
    parallel_for(
        chunks.size(), [&] { return PairMeasure(network, options.r_max); },
        [&](PairMeasure& measure, std::size_t chunk) {
            RampSum sum(options);
            for (std::size_t id = chunks.begin(chunk); id < chunks.end(chunk); ++id) {
                if (weights[id] > 0.0) measure.add_edge(static_cast<EdgeId>(id), weights[id], sum);
            }
            sum.add_values_to(r, partial[chunk]);
        });

    MeanDiscLength mean{std::vector<double>(r.size(), 0.0), exact};
    for (const std::vector<double>& part : partial) {
        for (std::size_t step = 0; step < r.size(); ++step) {
            mean.length[step] += part[step] / network.total_length();
        }
    }
    return mean;
}

double share_out_of_reach(const Network& network, double r) {
    const std::vector<Location> places = evenly_spread(network, 200);
    BoundedSearch search(network, r);
    const auto reaches_r = [&](Location place) {
        search.run(place);
        const Edge& own = network.edge(place.edge);
        if (std::max(place.offset + search.distance(own.from),
                     own.length - place.offset + search.distance(own.to)) >= 2.0 * r) {
            return true;
        }
        return std::any_of(search.reached().begin(), search.reached().end(), [&](VertexId vertex) {
            const std::span<const Arc> arcs = network.arcs(vertex);
            return std::any_of(arcs.begin(), arcs.end(), [&](const Arc& arc) {
                return arc.edge() != place.edge &&
                       search.distance(vertex) + arc.length + search.distance(arc.head) >= 2.0 * r;
            });
        });
    };
    return 1.0 - as_double(std::count_if(places.begin(), places.end(), reaches_r)) /
                     as_double(places.size());
}

}  // namespace lnet
