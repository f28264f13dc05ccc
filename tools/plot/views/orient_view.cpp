#include <fmt/format.h>

#include <cmath>

#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart rose(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "angle"};
    Chart chart{
        {"Directions between events", subject.verdict()}, "", "Observed and expected, by direction",
        source.in_envelope("The network's fingerprint"),  {}, true};
    // The envelope is that of the ratio.
    for (std::size_t at = 0; at < source["angle"].size(); ++at) {
        chart.series[0].y[at] *= source["expected"][at];
        chart.series[0].other[at] *= source["expected"][at];
    }
    for (Series& series : chart.series) {
        for (std::vector<double>* values : {&series.x, &series.y, &series.other}) {
            if (!values->empty()) values->push_back(double{values->front()});
        }
    }
    return chart;
}

Chart fitted_direction(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "angle"};
    const Record fit = subject.summary.member("fit");
    const double direction = fit.number("direction");
    const std::string verdict = fmt::format(
        "Direction {}; strength {:.2f} ({:.2f} to {:.2f})",
        std::isnan(direction) ? "undetermined"
                              : fmt::format("{} degrees", std::lround(direction) % 180),
        fit.number("strength"), fit.number("strength_lower"), fit.number("strength_upper"));
    return {{"Fitted direction of near pairs", verdict},
            "Degrees anticlockwise from east",
            "Factor on the chance of a pair",
            {source.band("Pointwise interval"),
             {Kind::dashes, "No direction", blue, {0.0, 180.0}, {1.0, 1.0}},
             source.series(Kind::dashes, "Busy streets not allowed for", ink, "with_busy_streets"),
             source.series(Kind::line, "Fitted", ink, "factor")}};
}

}  // namespace

void orient_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    shown.add_chart("rose", subject.name, rose);
    if (subject.summary.has("fit"))
        shown.add_chart("direction", subject.table("direction"), fitted_direction);
}

}  // namespace lnet::views
