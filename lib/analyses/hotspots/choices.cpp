#include "analyses/hotspots/choices.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/times.hpp"

namespace lnet::hotspots {

Period choose_period(Context& context, const Document& document, const Options& request) {
    const auto times = event_times(document, context.warner());
    const TimeSpan span(times);
    const bool is_bounded = request.months || request.until;
    if (is_bounded && !times.empty()) require_times(span, "--months or --until");
    Period period;
    if (!span.empty()) {
        period.last = request.until.value_or(span.last);
        period.first = span.first;
        if (request.months) {
            const int month =
                parse_moment(date_text(*period.last).substr(0, 8) + "01").value_or(Moment{}).day;
            period.first = add_months(month, 1 - static_cast<int>(*request.months));
        }
    }
    std::size_t undated = 0;
    for (std::uint32_t event = 0; event < times.size(); ++event) {
        const std::optional<Moment>& time = times[event];
        period.days.push_back(time ? std::optional(time->day) : std::nullopt);
        undated += time ? 0U : 1U;
        if (!is_bounded || (time && time->day >= period.first && time->day <= period.last))
            period.events.push_back(event);
    }
    if (is_bounded && undated > 0)
        context.warn(fmt::format("left out of the period, for want of a date: {}",
                                 count_of(undated, "event")));
    if (period.events.empty()) {
        context.warn("there are no events in the period, so the list is empty");
    } else if (request.until && *request.until > add_months(span.last, 1)) {
        context.warn(fmt::format("there are no events after {}; is an export missing?",
                                 date_text(span.last)));
    }
    return period;
}

RoadFacts read_facts(Context& context, const Document& document, const Options& request) {
    constexpr std::size_t max_classes = 40;
    const Network& network = document.network();
    RoadFacts facts;
    std::size_t classes = 1;
    if (!request.road_class.empty()) {
        const Categories categories(document.table("edges")[request.road_class], request.road_class,
                                    context.warner());
        if (categories.names.size() > max_classes)
            throw DataError("--class {} has {} values, over the limit of {}",
                            in_quotes(request.road_class), categories.names.size(), max_classes);
        // Roads with none make one more class.
        for (const std::uint32_t level : categories.of_row)
            facts.road_class.push_back(
                std::min(level, static_cast<std::uint32_t>(categories.names.size())));
        classes += categories.names.size();
    }
    if (request.exposure.empty()) return facts;
    facts.traffic = document.numbers("edges", request.exposure);
    const auto class_of = [&](EdgeId edge) {
        return facts.road_class.empty() ? 0 : facts.road_class[edge];
    };
    std::vector<double> logs(classes, 0.0), lengths(classes, 0.0);
    std::vector<EdgeId> unknown;
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
        const double traffic = facts.traffic[edge];
        if (traffic > 1e100)
            throw DataError("edges, row {}: {} is {}, which is too large", edge,
                            in_quotes(request.exposure), traffic);
        if (traffic > 1e-100) {
            logs[class_of(edge)] += network.edge(edge).length * std::log(traffic);
            lengths[class_of(edge)] += network.edge(edge).length;
        } else {
            unknown.push_back(edge);
        }
    }
    if (unknown.size() == network.edge_count())
        throw DataError("no edge has a positive {}", in_quotes(request.exposure));
    for (const EdgeId edge : unknown) {
        const std::uint32_t own = class_of(edge);
        facts.traffic[edge] =
            std::exp(lengths[own] > 0.0 ? logs[own] / lengths[own]
                                        : accurate_sum(logs) / accurate_sum(lengths));
    }
    if (!unknown.empty()) {
        context.warn(
            fmt::format("there is no positive {} on {}; the geometric mean of {} stands in",
                        in_quotes(request.exposure), count_of(unknown.size(), "edge"),
                        facts.road_class.empty() ? "the others" : "the class"));
    }
    return facts;
}

}  // namespace lnet::hotspots
