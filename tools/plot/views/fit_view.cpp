#include <algorithm>
#include <map>

#include "context/findings.hpp"
#include "views/layers.hpp"
#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart coefficients(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "estimate"};
    Chart chart{{"Coefficients", subject.summary.text("formula")},
                "Change in the logarithm of the rate, per unit",
                ""};
    std::vector<std::size_t> rows;
    for (std::size_t row = source["estimate"].size() > 1 ? 1 : 0; row < source["estimate"].size();
         ++row) {
        rows.push_back(row);
        chart.row_names.push_back(subject.document.table(table)["term"].as_text(row));
    }
    chart.series = source.intervals(rows);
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

Chart quantiles(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "expected"};
    const double p_value = subject.summary.member("check").number("qq");
    return {{"Q-Q plot of the lixels' residuals", p_text(p_value)},
            "Mean quantile in simulations of the fit",
            "Pearson residual",
            {source.band("Global envelope"), source.series(Kind::dashes, "Fit", blue, "expected"),
             source.series(Kind::dots, "Observed", ink, "observed")}};
}

/// The rows of a table that belong to one term or variable.
struct Panel {
    Subject subject;
    std::string table, name;
    std::vector<std::size_t> rows;

    [[nodiscard]] std::vector<double> operator[](const std::string& column) const {
        return Column(subject.document.numbers(table, column)).select(rows).numbers();
    }
    [[nodiscard]] Series series(Kind kind, const std::string& label, Colour colour,
                                const std::string& y) const {
        return {kind, label, colour, (*this)["z"], (*this)[y]};
    }
    [[nodiscard]] Series band(const std::string& label) const {
        return {Kind::band, label, pale_blue, (*this)["z"], (*this)["lower"], (*this)["upper"]};
    }
};

Chart lurking(const Panel& panel) {
    const double p_value =
        panel.subject.summary.member("check").member("lurking").number(panel.name);
    Chart chart{
        {"Cumulative residuals by " + panel.name, std::isnan(p_value) ? "" : p_text(p_value)},
        panel.name,
        "Events observed less expected"};
    if (!std::isnan(p_value))
        chart.series = {panel.band("Global envelope"),
                        panel.series(Kind::dashes, "Fit", blue, "expected")};
    chart.series.push_back(panel.series(Kind::line, "Observed", ink, "observed"));
    return chart;
}

Chart partial(const Panel& panel) {
    return {{"Partial residuals of " + panel.name,
             "The dots follow the line if the term has the right shape"},
            panel.name,
            "Effect on the logarithm of the rate",
            {panel.band("Pointwise 95% band"), panel.series(Kind::line, "Fitted", blue, "fitted"),
             panel.series(Kind::dots, "Partial residual", ink, "partial")}};
}

Chart curve(const Panel& panel) {
    return {
        {"The smooth term " + panel.name, "Zero is its mean over the roads"},
        "Value of the covariate",
        "Effect on the logarithm of the rate",
        {panel.band("Pointwise 95% band"), panel.series(Kind::line, "Estimate", ink, "effect")}};
}

/// A chart for each value of a table's key: USUAL, then USUAL2, USUAL3 and so on.
void add_panels(Presentation& shown, const std::string& usual, const std::string& key,
                Chart (*make)(const Panel&)) {
    const std::string table = shown.subject.table(usual);
    if (!shown.subject.has_rows(table)) return;
    const Column& names = shown.subject.document.table(table)[key];
    std::vector<Panel> panels;
    for (std::size_t row = 0; row < names.size(); ++row) {
        if (panels.empty() || panels.back().name != names.as_text(row))
            panels.push_back({shown.subject, table, names.as_text(row), {}});
        panels.back().rows.push_back(row);
    }
    for (std::size_t at = 0; at < panels.size(); ++at)
        shown.views.push_back({at == 0 ? usual : usual + std::to_string(at + 1),
                               [panel = panels[at], make] { return make(panel); }});
}

void add_checks(Presentation& shown) {
    const Subject& subject = shown.subject;
    const std::string formula = subject.summary.text("formula");
    shown.add_rate_map("raw", subject.name + "_raw", {"Smoothed raw residuals", formula},
                       "Excess events");
    shown.add_shaded_map("pearson", subject.lixels(), subject.name + "_pearson",
                         {"Smoothed Pearson residuals", formula}, "Residual");
    add_panels(shown, "lurking", "variable", lurking);
    add_panels(shown, "partial", "term", partial);
    if (subject.summary.member("check").number("simulations") > 0.0)
        shown.add_chart("qq", subject.table("qq"), quantiles);
    shown.add_shaded_map("leverage", subject.lixels(), subject.name + "_leverage",
                         {"Leverage of each lixel", formula}, "Leverage");
    shown.add_shaded_map("influence", subject.lixels(), subject.name + "_influence",
                         {"Influence of each lixel", formula}, "Cook's distance");
}

/// A map for each term, and then one of the rate.
void add_local_maps(Presentation& shown) {
    const Subject& subject = shown.subject;
    const std::string table = subject.table("variation");
    if (!subject.has_rows(table)) return;
    const Column& terms = subject.document.table(table)["term"];
    const auto verdict = [&](std::size_t row) {
        const double p_value = subject.document.numbers(table, "p_value")[row];
        return std::isnan(p_value) ? "" : "Against no variation, " + p_text(p_value);
    };
    for (std::size_t row = 1; row < terms.size(); ++row)
        shown.add_shaded_map("local" + std::to_string(row), subject.lixels(),
                             subject.name + "_local_" + std::to_string(row),
                             {"Local coefficient of " + terms.as_text(row), verdict(row)},
                             "Coefficient");
    shown.add_rate_map("local", subject.name + "_local",
                       {"Intensity of the local fits", subject.summary.text("formula")}, "Events");
}

Map exceedance(const Subject& subject) {
    MapLayer layer =
        shaded(subject.document, subject.lixels(), subject.name + "_exceedance", "Chance");
    layer.classes = {{{"Under 20%", third_tier, 0.0},
                      {"20% to 50%", 0xf0d9a0, 0.2},
                      {"50% to 80%", second_tier, 0.45},
                      {"80% to 95%", vermilion, 0.7},
                      {"95% or more", 0x7a0f1c, 1.0}},
                     {},
                     {0.2, 0.5, 0.8, 0.95}};
    const std::vector<double>& breaks = layer.classes.breaks;
    for (const double chance : layer.values)
        layer.classes.of_row.push_back(
            static_cast<std::uint8_t>(std::ranges::upper_bound(breaks, chance) - breaks.begin()));
    return {{"Chance that the rate is over " + rounded_text(subject.summary.number("exceed")) +
                 " times what the terms expect",
             subject.summary.text("formula")},
            {std::move(layer)}};
}

}  // namespace

void fit_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    const std::string formula = subject.summary.text("formula");
    if (subject.document.has_column(subject.lixels(), subject.name + "_exceedance"))
        shown.add_map("exceedance", exceedance);
    shown.add_chart("path", subject.table("path"), penalty_path);
    add_local_maps(shown);
    add_panels(shown, "curves", "term", curve);
    shown.add_shaded_map(
        "field", subject.lixels(), subject.name + "_field",
        {subject.summary.has("range") ? "The random field" : "The smooth term s(network)", formula},
        "Log rate ratio");
    shown.add_chart("coefficients", subject.main_table("coefficients"), coefficients);
    shown.add_chart("contrast", subject.table("contrast"), contrast);
    shown.add_rate_map("map", subject.name, {"Fitted intensity", formula}, "Events");
    shown.add_rate_map("conditional", subject.name + "_conditional",
                       {"Conditional intensity", "The rate of one more event, given the others"},
                       "Events");
    shown.add_shaded_map("residuals", "edges", subject.name + "_residual",
                         {"Residuals of the fit", formula}, "Pearson residual");
    shown.add_rate_map("change", subject.name + "_change",
                       {"Predicted change", subject.summary.member("prediction").text("changes")},
                       "More events");
    if (subject.summary.has("check")) add_checks(shown);
    shown.add_listing(subject.main_table("coefficients"),
                      {{"term", "Term"},
                       {"estimate", "Estimate", "Its effect on the logarithm of the rate."},
                       {subject.summary.flag("robust") ? "se_robust" : "se", "Error",
                        "The standard error of that."},
                       Term("rate_ratio", "Rate ratio",
                            "How many times the rate grows when the term grows by 1; the range "
                            "holds 19 times in 20.")
                           .between("rate_ratio_lower", "rate_ratio_upper"),
                       {"p_value", "p", "How often chance alone would give such an estimate."}});
}

}  // namespace lnet::views
