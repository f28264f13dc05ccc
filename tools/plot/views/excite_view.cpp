#include "base/timeline.hpp"
#include "views/layers.hpp"
#include "views/series.hpp"

namespace lnet::views {
namespace {

/// Counts in bins that start at `x`, as steps.
std::vector<Series> counted(const Source& source, double factor) {
    const std::vector<double>& starts = source[source.x];
    const double width = starts.size() > 1 ? starts[1] : 1.0;
    std::vector<Series> all{{Kind::dashes, "With times swapped", blue, {}, {}},
                            {Kind::line, "Observed", ink, {}, {}}};
    for (Series& series : all) {
        const std::vector<double>& counts =
            source[series.kind == Kind::line ? "observed" : "expected"];
        for (std::size_t end = 0; end < 2 * starts.size(); ++end) {
            series.x.push_back(factor * (starts[end / 2] + as_double(end % 2) * width));
            series.y.push_back(counts[end / 2]);
        }
    }
    return all;
}

Chart delays(const Subject& subject, const std::string& table) {
    const bool in_hours = subject.summary.number("t_max") < 3.0;
    return {{"How soon one event follows another", subject.verdict()},
            in_hours ? "Delay (hours)" : "Delay (days)",
            "Pairs within " + length_text(subject.summary.number("near"), subject.document.unit()),
            counted({subject, table, "delay"}, in_hours ? 24.0 : 1.0)};
}

Chart distance_chart(const Subject& subject, const std::string& table) {
    return {{"How near one event is to the one before", subject.verdict()},
            "Distance by road (" + subject.length_unit() + ")",
            "Pairs within " + duration_text(subject.summary.number("soon")),
            counted({subject, table, "distance"}, 1.0)};
}

Map secondary_map(const Subject& subject) {
    MapLayer layer = layer_of(subject.document, "events", "Events");
    layer.classes.shades = {{"Other", 0x7f9db3, 0.1}, {"Likely secondary", vermilion, 0.6}};
    const std::vector<double>& chances =
        subject.document.numbers("events", subject.name + "_chance");
    for (std::size_t event = 0; event < chances.size(); ++event)
        layer.classes.of_row[event] = chances[event] > 0.5 ? 1 : 0;
    return {{"Secondary events", subject.verdict()}, {std::move(layer)}};
}

}  // namespace

void excite_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    shown.heading = "Secondary events";
    shown.add_chart("delays", subject.table("pair_delays"), delays);
    shown.add_chart("distances", subject.table("pair_distances"), distance_chart);
    shown.add_map("map", secondary_map);
    shown.add_listing(
        subject.table("secondary"),
        {{"name", "Place"},
         {"time", "When"},
         {"chance", "Chance", "That an earlier accident set it off; 1 is certain."},
         {"distance", "Distance", "From the likeliest such accident, along the roads."},
         {"minutes", "Minutes", "Since that accident."}});
    for (Listing& listing : shown.listings) listing.is_of_events = true;
}

}  // namespace lnet::views
