#include "methods/density/edge_kernels.hpp"

#include <cstring>

#include "base/vector_clones.hpp"

namespace lnet::density {
namespace {

using Distances = EdgeKernels::Distances;

/// A source's distances from the two ends of its edge.
struct EndDistances {
    double to_from, to_to;

    [[nodiscard]] double to(const Distances& distances, std::size_t at) const {
        return std::min(to_from + distances.via_from[at], to_to + distances.via_to[at]);
    }
    [[gnu::always_inline]] void to_four(const Distances& distances, std::size_t at,
                                        Four& least) const {
        Four other;
        std::memcpy(&least, &distances.via_from[at], sizeof least);
        std::memcpy(&other, &distances.via_to[at], sizeof other);
        least += to_from;
        other += to_to;
        least = least < other ? least : other;
    }
};

// The usual kernel, Epanechnikov's, four at a time. `scale` is one over its reach.

LNET_VECTOR_CLONES void add_parabola(const Distances& targets, EndDistances to_edge_ends,
                                     double scale, double peak, std::span<double> sums) {
    for (std::size_t at = 0; at < sums.size(); at += 4) {
        Four u, sum;
        to_edge_ends.to_four(targets, at, u);
        u *= scale;
        const Four arch = 1.0 - u * u;
        std::memcpy(&sum, &sums[at], sizeof sum);
        sum += peak * (arch > 0.0 ? arch : 0.0);
        std::memcpy(&sums[at], &sum, sizeof sum);
    }
}

LNET_VECTOR_CLONES double parabola_mass(const Distances& starts, const Distances& ends,
                                        std::span<const double> lengths, EndDistances to_edge_ends,
                                        double scale) {
    Four sum{};
    for (std::size_t at = 0; at < lengths.size(); at += 4) {
        Four start, end, top;
        to_edge_ends.to_four(starts, at, start);
        to_edge_ends.to_four(ends, at, end);
        std::memcpy(&top, &lengths[at], sizeof top);
        top = (top + start + end) * (scale / 2.0);
        start *= scale;
        end *= scale;
        top = top < 1.0 ? top : 1.0;
        start = start < top ? start : top;
        end = end < top ? end : top;
        sum += (top - start) * (0.75 - 0.25 * (top * (top + start) + start * start)) +
               (top - end) * (0.75 - 0.25 * (top * (top + end) + end * end));
    }
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

void resize(Distances& distances, std::size_t size) {
    distances.via_from.resize(size, infinity);
    distances.via_to.resize(size, infinity);
}

std::size_t padded(std::size_t size) { return (size + 3) / 4 * 4; }

}  // namespace

EdgeKernels::EdgeKernels(const Network& network, const QueryPoints& targets, KernelShape shape,
                         double bandwidth)
    : network_(network),
      targets_(targets),
      kernel_(shape, bandwidth),
      is_parabola_(shape == KernelShape::epanechnikov),
      survey_(network, kernel_.reach()) {}

void EdgeKernels::start(EdgeId edge) {
    survey_.run(edge_ = edge);
    for (Distances* distances : {&to_targets_, &to_starts_, &to_ends_}) resize(*distances, 0);
    lengths_.clear();
    ids_.clear();
    survey_.for_each_other_edge([&](EdgeId id) {
        const Edge other = network_.edge(id);
        const double from_start = survey_.from().distance(other.from);
        const double from_end = survey_.from().distance(other.to);
        const double to_start = survey_.to().distance(other.from);
        const double to_end = survey_.to().distance(other.to);
        to_starts_.via_from.push_back(from_start);
        to_starts_.via_to.push_back(to_start);
        to_ends_.via_from.push_back(from_end);
        to_ends_.via_to.push_back(to_end);
        lengths_.push_back(other.length);
        // Of a long edge, only the stretches by its ends are within reach.
        const double limit = survey_.from().limit();
        const bool is_long = other.length > 2.0 * limit;
        for (const std::span<const QueryPoints::QueryPoint> some :
             {is_long ? targets_.on(id, 0.0, limit) : targets_.on(id),
              is_long ? targets_.on(id, other.length - limit, infinity)
                      : targets_.on(id).first(0)}) {
            for (const QueryPoints::QueryPoint& target : some) {
                const double rest = other.length - target.offset;
                to_targets_.via_from.push_back(
                    std::min(from_start + target.offset, from_end + rest));
                to_targets_.via_to.push_back(std::min(to_start + target.offset, to_end + rest));
                ids_.push_back(target.id);
            }
        }
    });
    lengths_.resize(padded(lengths_.size()), 0.0);
    resize(to_starts_, lengths_.size());
    resize(to_ends_, lengths_.size());
    sums_.assign(padded(ids_.size()), 0.0);
    resize(to_targets_, sums_.size());
    own_sums_.assign(targets_.on(edge).size(), 0.0);
}

double EdgeKernels::mass(double offset) const {
    const EndDistances to_edge_ends{offset, survey_.length() - offset};
    // Along a stretch the distance rises from both ends to a top.
    const auto over = [&](double start, double end, double length) {
        const double top = kernel_.mass_to((start + end + length) / 2.0);
        return std::max(0.0, top - kernel_.mass_to(start)) +
               std::max(0.0, top - kernel_.mass_to(end));
    };
    const double shortcut = survey_.from().distance(network_.edge(edge_).to);
    double sum = over(0.0, std::min(to_edge_ends.to_from, to_edge_ends.to_to + shortcut),
                      to_edge_ends.to_from) +
                 over(0.0, std::min(to_edge_ends.to_to, to_edge_ends.to_from + shortcut),
                      to_edge_ends.to_to);
    if (is_parabola_)
        return sum +
               parabola_mass(to_starts_, to_ends_, lengths_, to_edge_ends, 1.0 / kernel_.reach());
    for (std::size_t at = 0; at < lengths_.size(); ++at)
        sum += over(to_edge_ends.to(to_starts_, at), to_edge_ends.to(to_ends_, at), lengths_[at]);
    return sum;
}

void EdgeKernels::add(double offset, double weight) {
    const EndDistances to_edge_ends{offset, survey_.length() - offset};
    const auto value_at = [&](double distance) {
        return distance <= survey_.from().limit()
                   ? weight * kernel_.at(std::min(distance, kernel_.reach()))
                   : 0.0;
    };
    const double round_trip = survey_.length() + survey_.from().distance(network_.edge(edge_).to);
    const std::span<const QueryPoints::QueryPoint> own = targets_.on(edge_);
    for (std::size_t at = 0; at < own.size(); ++at) {
        const double direct = std::abs(own[at].offset - offset);
        own_sums_[at] += value_at(std::min(direct, round_trip - direct));
    }
    if (is_parabola_)
        return add_parabola(to_targets_, to_edge_ends, 1.0 / kernel_.reach(),
                            weight * kernel_.at(0.0), sums_);
    for (std::size_t at = 0; at < sums_.size(); ++at)
        sums_[at] += value_at(to_edge_ends.to(to_targets_, at));
}

void EdgeKernels::finish(std::span<double> values) const {
    for (std::size_t at = 0; at < ids_.size(); ++at) values[ids_[at]] += sums_[at];
    for (std::size_t at = 0; at < own_sums_.size(); ++at)
        values[targets_.on(edge_)[at].id] += own_sums_[at];
}

}  // namespace lnet::density
