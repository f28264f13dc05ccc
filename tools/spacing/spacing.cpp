#include "spacing.hpp"

#include "base/text.hpp"
#include "methods/spacing/nearest_neighbours.hpp"
#include "nulls/dated_null.hpp"

namespace lnet::spacing {
namespace {

bool is_missing(double value) { return std::isnan(value); }

double mean_of_known(std::vector<double> values) {
    std::erase_if(values, is_missing);
    return values.empty() ? missing : accurate_sum(values) / as_double(values.size());
}

std::string verdict(double ratio, double p_value, const NullModel& null) {
    const char* const finding =
        p_value > 0.05
            ? "There is no evidence that events are nearer to each other, or farther apart,"
        : ratio < 1.0 ? "Events are nearer to each other"
                      : "Events are farther apart";
    return fmt::format("{} than {}{}: the Clark-Evans ratio is {}, {}.", finding,
                       null.kind == NullModel::Kind::other ? "under " : "", null.words,
                       rounded_text(ratio), p_text(p_value));
}

}  // namespace

Findings analyse(const Document& document, const Options& options, Context& context) {
    const MonteCarlo& plan = options.monte_carlo;
    if (plan.count() == 0)
        throw UsageError("the expected distance comes from simulations; raise --sim");
    const Network& network = document.network();
    const std::unique_ptr<DatedEvents> dated = read_dated_events(document, context.warner());
    const std::vector<double> distances = nearest_neighbour_distances(
        network, document.events(), dated ? dated->dates() : EventDates{});
    const double observed = mean_of_known(distances);
    if (is_missing(observed)) throw DataError("no two events are in the same part of the network");
    if (const auto alone = std::count_if(distances.begin(), distances.end(), is_missing))
        context.warn(
            fmt::format("left out, for want of a neighbour in the same part of the network: {}",
                        count_of(static_cast<std::size_t>(alone), "event")));

    const std::string name = usual_null(document, plan.null, context.literal(), context.warner());
    const Warn warn = dated_null_warner(document, dated.get(), name, context.warner());
    const NullModel null = make_null(document, name, warn);
    require_valid_test(null);
    warn_of_heaping(document, null, warn);
    context.check_resolution(plan, 0.025);
    const bool is_of_rates = dated && is_null_of_rates(document, name);
    const auto draw = [&](Rng& rng) {
        if (!dated) return nearest_neighbour_distances(network, null.draw(rng));
        const DatedPattern drawn = draw_dated(null, is_of_rates, dated->roads, dated->days, rng);
        return nearest_neighbour_distances(network, drawn.events, dated->dates(drawn.days));
    };
    std::vector<double> simulated =
        context.simulate(plan, 1, [&](Rng& rng) { return std::vector{mean_of_known(draw(rng))}; })
            .column(0);
    std::erase_if(simulated, is_missing);
    const double expected = mean_of_known(simulated);
    if (!(expected > 0.0))
        throw DataError(
            "the null gave no two events apart in one part of the network; try another --null");
    const double p_value = std::min(
        1.0, 2.0 * std::min(upper_tail_p(observed, simulated), lower_tail_p(observed, simulated)));

    Findings findings{
        context.new_result("spacing"),
        {fmt::format("The nearest other event is {} away on average, where {} was expected.",
                     length_text(observed, document.unit()),
                     length_text(expected, document.unit())),
         verdict(observed / expected, p_value, null)}};
    if (dated) findings.report.emplace_back(dated_paths_text);
    findings.result.main_table = "events";
    findings.result.add_column("events", "", distances);
    findings.result.summary.set("ratio", observed / expected)
        .set("observed", observed)
        .set("expected", expected)
        .set("p_value", p_value)
        .set("simulations", simulated.size())
        .set("null", null.name);
    return findings;
}

}  // namespace lnet::spacing
