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

}  // namespace

void orient_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    shown.add_chart("rose", subject.name, rose);
}

}  // namespace lnet::views
