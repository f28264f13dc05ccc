#include "curve.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet::rho {
namespace {

/// Adds spatstat's statistics, which put an event above all its ties, and the AUC.
void add_published(const Spread& spread, std::span<const EventValue> values, double n,
                   Record& summary) {
    std::vector<double> sum, ranks, top_ranks;
    double before = 0.0, kolmogorov = 0.0;
    for (const auto& [value, share] : values) {
        const auto [below, up_to] = spread.shares(value);
        sum.push_back(share * value);
        ranks.push_back(share * (below + up_to) / 2.0);
        top_ranks.push_back(share * up_to);
        kolmogorov = std::max({kolmogorov, up_to - before / n, (before + share) / n - up_to});
        before += share;
    }
    const double auc = accurate_sum(ranks) / n;
    const double top_rank = accurate_sum(top_ranks) / n;
    summary
        .set("berman_z1", (accurate_sum(sum) - n * spread.mean()) /
                              std::sqrt(n * (spread.variance() + spread.mean() * spread.mean())))
        .set("berman_z2", std::sqrt(12.0 * n) * (top_rank - 0.5))
        .set("ks", kolmogorov)
        .set("auc", auc)
        .set("auc_ties_above", top_rank);
}

Table roc_table(const Spread& spread, std::span<const EventValue> values, double n) {
    std::vector<double> roads{0.0}, events{0.0};
    double counted = 0.0;
    for (auto run = values.rbegin(); run != values.rend();) {
        const double value = run->value;
        const double above = counted;
        for (; run != values.rend() && run->value == value; ++run) counted += run->share / n;
        if (run != values.rend() && counted - events.back() < 0.002 - 1e-9) continue;
        const auto [below, up_to] = spread.shares(value);
        roads.insert(roads.end(), {1.0 - up_to, 1.0 - below});
        events.insert(events.end(), {above, std::min(counted, 1.0)});
    }
    roads.push_back(1.0);
    events.push_back(1.0);
    Table table;
    table.set("roads", std::move(roads));
    table.set("events", std::move(events));
    return table;
}

}  // namespace

std::vector<Location> on_random_arms(const Network& network, std::span<const Location> events,
                                     Rng& rng) {
    std::vector<Location> places(events.begin(), events.end());
    for (Location& place : places) {
        const VertexId vertex = network.vertex_at(place);
        if (vertex == no_id) continue;
        place = end_of(network.arcs(vertex)[rng.below(network.degree(vertex))]);
    }
    return places;
}

double allowed_effect(Context& context, const NullModel& null, double found, bool is_stated,
                      const std::string& affected) {
    if (found == 1.0) return 1.0;
    const bool is_allowed = !context.literal() && (!is_stated || null.intensity);
    context.warn(fmt::format(
        "the events vary from place to place beyond what the curve explains, which multiplies "
        "variances by {}; {} {}",
        rounded_text(found), affected,
        is_allowed ? "allow for that (--literal turns this off)"
                   : "take them as independent, and overstate the evidence"));
    return is_allowed ? found : 1.0;
}

void add_curve(const Spread& spread, std::span<const EventValue> values, double n,
               const Options& request, double effect, Result& result) {
    const double bandwidth = request.bandwidth.value_or(rho_bandwidth(spread, values));
    if (bandwidth * 1e4 < spread.high() - spread.low())
        throw UsageError("--bandwidth is under a ten-thousandth of the covariate's range, {}",
                         rounded_text(spread.high() - spread.low()));
    std::vector<double> z = counting_from(0, request.steps + 1);
    for (double& value : z)
        value = std::lerp(spread.low(), spread.high(), value / as_double(request.steps));
    const RhoCurve curve = estimate_rho(spread, values, z, bandwidth, request.method, effect);
    Table table;
    table.set("z", z);
    table.set("rho", curve.rho);
    table.set("lower", curve.lower);
    table.set("upper", curve.upper);
    result.add_main_table("rho", std::move(table));
    result.add_table("roc", roc_table(spread, values, n));
    add_published(spread, values, n, result.summary);
    result.summary.set("bandwidth", bandwidth)
        .set("rho_null", n / spread.total())
        .set("design_effect", effect);
}

}  // namespace lnet::rho
