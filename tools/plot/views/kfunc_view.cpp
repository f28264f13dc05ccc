#include <fmt/core.h>

#include <map>

#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart second_order(const Subject& subject, const std::string& table) {
    const std::map<std::string, std::pair<std::string, std::string>> names{
        {"k", {"K function", "K(r)"}},
        {"cross", {"Cross K function", "K(r)"}},
        {"dot", {"K function, one type to all", "K(r)"}},
        {"pcf", {"Pair correlation", "g(r)"}},
        {"connect", {"Mark connection", "p(r)"}},
        {"j", {"J function", "J(r)"}}};
    const auto found = names.find(subject.summary.text("stat"));
    const auto& named = found == names.end() ? names.at("k") : found->second;
    const std::string metric = subject.summary.text("metric");
    const std::string unit =
        " (" + (metric.starts_with("cost:") ? metric.substr(5) : subject.length_unit()) + ")";
    Chart chart{{named.first, subject.verdict()},
                (metric == "path" ? "Distance by road, r" : "Distance r, " + metric) + unit,
                named.second + (named.second == "K(r)" ? unit : ""),
                Source{subject, table, "r"}.in_envelope("Expected")};
    // A table by distance and time holds a curve for each lag; the gaps keep them apart.
    const std::vector<double> r = chart.series[0].x;
    for (std::size_t at = r.size(); at-- > 1;) {
        for (Series& series : chart.series) {
            for (std::vector<double>* values : {&series.x, &series.y, &series.other}) {
                if (r[at] < r[at - 1] && !values->empty())
                    values->insert(values->begin() + static_cast<std::ptrdiff_t>(at), missing);
            }
        }
    }
    return chart;
}

}  // namespace

void kfunc_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    if (subject.document.has_column(subject.name, "lower"))
        shown.add_chart("curve", subject.name, second_order);
    if (subject.summary.has("t_max")) {
        shown.add_shaded_map(
            "local", "events", subject.name + "_local",
            {"Local space-time K", fmt::format("Random events give about {}",
                                               rounded_text(subject.summary.number("r_max") *
                                                            subject.summary.number("t_max")))},
            "K (" + subject.length_unit() + " times days)");
    }
}

}  // namespace lnet::views
