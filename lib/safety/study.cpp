#include "safety/study.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "columns/place_names.hpp"
#include "conditions/sql_filter.hpp"
#include "document/event_details.hpp"
#include "safety/attributes.hpp"
#include "safety/while_open.hpp"
#include "streets/breaks.hpp"

namespace lnet::safety {
namespace {

/// Planar numbers have no unit, so the length of a block sets the scale.
Options with_scales(const Document& document, Options options) {
    const bool is_planar = document.unit() != Unit::metre;
    if (!options.junction_radius)
        options.junction_radius =
            is_planar ? round_down_nicely(median_link_length(document.network()) / 4.9) : 20.0;
    if (!options.window) options.window = is_planar ? 5.0 * *options.junction_radius : 100.0;
    return options;
}

Strokes strokes_of(const Document& document, const StreetNames& names, const Period& period,
                   double radius) {
    std::vector<Location> events;
    events.reserve(period.events.size());
    for (const std::uint32_t event : period.events) events.push_back(document.events()[event]);
    return {document.network(), document.shapes(), names, 0.75 * radius,
            telling_breaks(document.network(), events, radius)};
}

}  // namespace

Study::Study(const Document& document, const Options& options, Period period, const Warn& warn)
    : document_(document),
      options_(with_scales(document, options)),
      period_(std::move(period)),
      names_(read_street_names(document, options.name)),
      strokes_(strokes_of(document, names_, period_, *options_.junction_radius)),
      units_(strokes_, *options_.junction_radius, *options_.window),
      in_focus_(options.focus.empty() || document.events().empty()
                    ? std::vector(document.events().size(), true)
                    : events_where(document.table("events"), options.focus, "--focus", warn,
                                   event_details(document))) {
    units_.set_open_shares(open_shares_of(document, units_, period_, warn));
    features_ = risk::road_features(
        units_, names_, read_attributes(document, options, units_, warn), options.regions);
    cells_.reserve(document.events().size());
    for (const Location event : document.events()) cells_.push_back(units_.cell_at(event));
    std::copy_if(period_.events.begin(), period_.events.end(), std::back_inserter(events_),
                 [&](std::uint32_t event) { return is_in_focus(event); });
}

std::vector<risk::Accident> Study::accidents(std::span<const std::uint32_t> events) const {
    double first = infinity;
    double last = -infinity;
    for (const std::uint32_t event : period_.events) {
        if (const std::optional<Moment>& time = period_.times[event]) {
            first = std::min(first, as_double(time->day));
            last = std::max(last, time->last_day() + 1.0);
        }
    }
    std::vector<risk::Accident> accidents;
    accidents.reserve(events.size());
    for (const std::uint32_t event : events) {
        const std::optional<Moment>& time = period_.times[event];
        accidents.push_back(
            {cells_[event], time ? (time->days() - first) / (last - first) : missing});
    }
    return accidents;
}

risk::Forecast Study::forecast_of(std::span<const std::uint32_t> chosen) const {
    std::vector<std::uint32_t> others;
    std::set_difference(period_.events.begin(), period_.events.end(), chosen.begin(), chosen.end(),
                        std::back_inserter(others));
    return for_roads_ahead(
        *this, risk::forecast_focus(units_, features_, accidents(chosen), accidents(others)));
}

Column Study::by_event(std::span<const double> of_cell) const {
    std::vector<double> values(cells_.size(), missing);
    for (const std::uint32_t event : events_) values[event] = of_cell[cells_[event]];
    return values;
}

std::string Study::events_in_words() const {
    return count_of(events_.size(), "event") +
           (options_.focus.empty() ? "" : " where " + options_.focus) +
           (period_.first ? ", " + period_.words() : "");
}

void Study::summarise(Record& summary) const {
    summary.set("events", events_.size())
        .set_or_null("focus", options_.focus)
        .set_or_null("from", period_.first ? date_text(*period_.first) : "")
        .set_or_null("until", period_.last ? date_text(*period_.last) : "")
        .set("junction_radius", units_.junction_radius())
        .set("window", units_.window());
}

}  // namespace lnet::safety
