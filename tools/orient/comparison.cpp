#include "comparison.hpp"

#include "methods/orient/circle.hpp"

namespace lnet::orient {
namespace {

// Each pattern is reduced to a summary that can be smoothed once the bandwidth is known. That holds
// its own best bandwidth, its median distance to a neighbour, and then its Fourier coefficients or
// its angular K. With two types, two summaries are concatenated.
constexpr std::size_t sketch_head = 2;
constexpr std::size_t sketch_size = sketch_head + whole_degrees + 1;

std::vector<double> sketch(const Document& document, const Options& request,
                           std::span<const Location> from, std::span<const Location> to,
                           EventDates dates) {
    std::vector<double> values{missing, missing};
    std::vector<double> body;
    if (request.method == Method::pairs) {
        body = angular_k(document.network(), document.shapes(), from, to, request.pairs, dates);
    } else {
        const NeighbourAngles found =
            neighbour_angles(document.network(), document.shapes(), from, to, request.k, dates);
        values = {circular_bandwidth(found.angles), found.median_distance};
        body = harmonics(found.angles);
    }
    values.insert(values.end(), body.begin(), body.end());
    values.resize(sketch_size, 0.0);
    return values;
}

std::vector<double> sketches(const Document& document, const Options& request,
                             std::span<const Location> events, std::span<const std::uint8_t> roles,
                             EventDates dates = {}) {
    const std::vector<Location> from = with_role(events, roles, from_role);
    const std::vector<Location> to = with_role(events, roles, to_role);
    const std::vector<Days> from_days = with_role(dates.days, roles, from_role);
    const std::vector<Days> to_days = with_role(dates.days, roles, to_role);
    if (!request.compares_types())
        return sketch(document, request, from, to, {dates.paths, from_days});
    std::vector<double> both = sketch(document, request, from, from, {dates.paths, from_days});
    for (const double value : sketch(document, request, to, to, {dates.paths, to_days}))
        both.push_back(value);
    return both;
}

double common_bandwidth(std::span<const double> observed, const Replicates& simulated) {
    double logs = 0.0;
    double count = 0.0;
    for (std::size_t row = 0; row <= simulated.count(); ++row) {
        const std::span<const double> values = row == 0 ? observed : simulated[row - 1];
        for (std::size_t at = 0; at < values.size(); at += sketch_size) {
            if (std::isnan(values[at])) continue;
            logs += std::log(values[at]);
            ++count;
        }
    }
    return std::exp(logs / count);
}

std::vector<double> divided(std::vector<double> values, std::span<const double> by) {
    for (std::size_t at = 0; at < values.size(); ++at) values[at] /= by[at];
    return values;
}

}  // namespace

AngleComparison compare_angles(Context& context, const Document& document, const Options& request,
                               const NullModel& null, const DatedEvents* dated) {
    static_cast<void>(document.shapes());  // made now, not by several threads at once
    const bool by_pairs = request.method == Method::pairs;
    const std::vector<std::uint8_t> roles = read_roles(document, request.marks, context.warner());
    const std::vector<double> observed = sketches(document, request, document.events(), roles,
                                                  dated != nullptr ? dated->dates() : EventDates{});
    for (std::size_t at = 0; at < observed.size(); at += sketch_size) {
        if (by_pairs ? observed[at + sketch_size - 1] > 0.0 : !std::isnan(observed[at])) continue;
        throw DataError(
            "there is no angle to measure: {}",
            by_pairs ? "no two events in different places are between --r-min and --r-max apart"
                     : "no event has --k neighbours in other places");
    }
    const bool is_of_rates = dated != nullptr && is_null_of_rates(document, null.name);
    const Replicates simulated =
        context.simulate(request.monte_carlo, observed.size(), [&](Rng& rng) {
            if (dated != nullptr) {
                const DatedPattern drawn =
                    draw_dated(null, is_of_rates, dated->roads, dated->days, rng);
                return sketches(document, request, drawn.events, drawn.of_donors(roles),
                                dated->dates(drawn.days));
            }
            const std::vector<Location> events = null.draw(rng);
            if (null.kind == NullModel::Kind::independent_types)
                return sketches(document, request, events, roles);
            return sketches(document, request, events, shuffled_marks(roles, events.size(), rng));
        });

    AngleComparison result;
    result.bandwidth = by_pairs ? std::round(request.bandwidth.value_or(10.0))
                                : request.bandwidth.value_or(common_bandwidth(observed, simulated));
    result.distance = observed[1];
    if (by_pairs)
        result.angular_k.assign(observed.begin() + sketch_head, observed.begin() + sketch_size);
    const auto curve = [&](std::span<const double> values, std::size_t type) {
        const std::span<const double> body =
            values.subspan(type * sketch_size + sketch_head, whole_degrees + 1);
        return by_pairs ? window_shares(body, static_cast<std::size_t>(result.bandwidth))
                        : circular_density(body, result.bandwidth);
    };
    Replicates curves(simulated.count(), whole_degrees);
    for (std::size_t row = 0; row < curves.count(); ++row)
        std::copy_n(curve(simulated[row], 0).begin(), whole_degrees, curves[row].begin());
    result.observed = curve(observed, 0);
    result.expected = request.compares_types() ? curve(observed, 1) : curves.mean();
    result.ratio = divided(result.observed, result.expected);
    result.strength = total_variation(result.observed, result.expected);
    if (simulated.count() == 0) return result;

    // The test ranks each curve at each angle, so it may rank the ratios by their numerators alone.
    const auto against = [&](std::vector<double> first, std::span<const double> second) {
        for (std::size_t at = 0; at < whole_degrees && request.compares_types(); ++at)
            first[at] = (first[at] + 1e-12) / (second[at] + 1e-12);
        return first;
    };
    result.null_strength = 0.0;
    for (std::size_t row = 0; row < curves.count(); ++row) {
        const std::vector<double> second =
            request.compares_types() ? curve(simulated[row], 1) : result.expected;
        result.null_strength += total_variation(curves[row], second) / as_double(curves.count());
        std::copy_n(against({curves[row].begin(), curves[row].end()}, second).begin(),
                    whole_degrees, curves[row].begin());
    }
    result.null_distance = simulated.mean()[1];
    Envelope& envelope = result.envelope.emplace(
        envelope_test(against(result.observed, result.expected), curves, request.envelope));
    if (request.compares_types()) {
        result.ratio = against(result.observed, result.expected);
    } else {
        envelope.lower = divided(envelope.lower, result.expected);
        envelope.upper = divided(envelope.upper, result.expected);
    }
    for (std::size_t at = 0; at < whole_degrees; ++at) {
        if (result.expected[at] == 0.0)
            result.ratio[at] = result.observed[at] > 0.0 ? infinity : missing;
    }
    return result;
}

}  // namespace lnet::orient
