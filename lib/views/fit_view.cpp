#include <algorithm>
#include <map>

#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart coefficients(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "estimate"};
    Chart chart{{"Coefficients", subject.summary.text("formula")},
                "Change in the logarithm of the rate, per unit",
                ""};
    Series ranges{Kind::ranges, "95% interval", blue, {}, {}};
    Series dots{Kind::dots, "Estimate", ink, {}, {}};
    for (std::size_t row = source["estimate"].size() > 1 ? 1 : 0; row < source["estimate"].size();
         ++row) {
        dots.x.push_back(source["estimate"][row]);
        dots.y.push_back(-as_double(chart.row_names.size()));
        ranges.x.push_back(source["lower"][row]);
        ranges.other.push_back(source["upper"][row]);
        chart.row_names.push_back(subject.document.table(table)["term"].as_text(row));
    }
    ranges.y = dots.y;
    chart.series = {{Kind::dashes, "", grey, {0.0, 0.0}, {0.4, dots.y.back() - 0.4}}, ranges, dots};
    return chart;
}

Chart penalty_path(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "penalty"};
    std::map<std::string, Series> paths;
    Box box;
    for (std::size_t row = 0; row < source["penalty"].size(); ++row) {
        Series& path = paths[subject.document.table(table)["term"].as_text(row)];
        path.x.push_back(std::log10(source["penalty"][row]));
        path.y.push_back(source["standardised"][row]);
        box.cover({path.x.back(), path.y.back()});
    }
    const double chosen = std::log10(subject.summary.number("penalty"));
    Chart chart{
        {"Penalty path", "The dashes mark the chosen penalty; the five largest terms are named"},
        "Common logarithm of the penalty",
        "Standardised coefficient"};
    for (auto& [term, path] : paths) {
        path.label = shortened(term, 15);
        chart.series.push_back(path);
    }
    std::stable_sort(chart.series.begin(), chart.series.end(),
                     [](const Series& a, const Series& b) {
                         return std::abs(a.y.back()) > std::abs(b.y.back());
                     });
    for (std::size_t at = 0; at < chart.series.size(); ++at) {
        chart.series[at].colour = at < 5 ? distinct_colour(at) : 0xbbbbbb;
        if (at >= 5) chart.series[at].label.clear();
    }
    chart.series.push_back({Kind::dashes, "", ink, {chosen, chosen}, {box.low.y, box.high.y}});
    return chart;
}

Chart contrast(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "r"};
    return {{"Pair correlation and its fit", subject.summary.text("model")},
            "Straight-line distance (" + subject.length_unit() + ")",
            "g(r)",
            {source.series(Kind::line, "Fitted", blue, "fitted"),
             source.series(Kind::dots, "Observed", ink, "observed")}};
}

}  // namespace

void fit_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    const std::string formula = subject.summary.text("formula");
    shown.add_chart("path", subject.table("path"), penalty_path);
    shown.add_chart("coefficients", subject.main_table("coefficients"), coefficients);
    shown.add_chart("contrast", subject.table("contrast"), contrast);
    shown.add_rate_map("map", subject.name, {"Fitted intensity", formula}, "Events");
    shown.add_shaded_map("residuals", "edges", subject.name + "_residual",
                         {"Residuals of the fit", formula}, "Pearson residual");
    shown.add_listing(subject.main_table("coefficients"),
                      {"term", "estimate", "se", "rate_ratio", "rate_ratio_lower",
                       "rate_ratio_upper", "p_value"});
}

}  // namespace lnet::views
