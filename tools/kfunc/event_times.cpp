#include "event_times.hpp"

#include "base/text.hpp"
#include "columns/timeline.hpp"

namespace lnet::kfunc {
namespace {

Pace pace_of(const Timeline& timeline, double bandwidth, const Warn& warn) {
    if (bandwidth < timeline.days() / 1e5)
        throw DataError("--t-bandwidth must be at least a 100,000th of the events' {} days",
                        rounded_text(timeline.days()));
    // The width of the box that has the peak of a Gaussian.
    const double events = as_double(timeline.times.size()) *
                          std::min(1.0, std::max(2.5 * bandwidth, timeline.tick) / timeline.days());
    if (events < 20.0) {
        warn(fmt::format(
            "a kernel of --t-bandwidth holds only about {} events, so it absorbs their chance "
            "clusters and biases K low; --sim allows for that",
            rounded_text(events)));
    }
    return {timeline, {}, bandwidth};
}

}  // namespace

EventTimes read_event_times(const Document& document, const Options& request, const Warn& warn) {
    EventTimeline timeline = read_timeline(document, "--t-max", warn);
    TimeAxis axis{timeline.start, timeline.end, request.t_max.value_or(0.0), request.t_steps,
                  timeline.tick};
    if (const double period = timeline.days(); axis.t_max > period - axis.tick + instant) {
        throw DataError("--t-max {}: no two times can be told to be over {} days apart{}",
                        axis.t_max, rounded_text(period - axis.tick),
                        period > 1.5 * axis.tick ? "; lower it" : ", as all are the same");
    }
    if (axis.t_max / as_double(axis.steps) < axis.tick * (1.0 - 1e-9)) {
        warn(fmt::format(
            "{} known only to within {} {}, so clustering at shorter lags is spread over that "
            "time",
            timeline.bare_date ? fmt::format("some times, as in row {}, are", *timeline.bare_date)
                               : "the times are",
            rounded_text(axis.tick), axis.tick == 1.0 ? "day" : "days"));
    }
    warn_of_repeats(document, timeline, warn);
    if (request.t_bandwidth) axis.pace = pace_of(timeline, *request.t_bandwidth, warn);
    return {std::move(timeline.times), std::move(axis)};
}

}  // namespace lnet::kfunc
