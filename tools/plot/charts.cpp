#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "plot/views.hpp"

namespace lnet {
namespace {

using namespace picture;
using Kind = Series::Kind;

/// Makes series from the columns of a table.
struct Source {
    const Subject& subject;
    std::string table, x;

    [[nodiscard]] const std::vector<double>& operator[](const std::string& column) const {
        return subject.document.numbers(table, column);
    }
    [[nodiscard]] Series series(Kind kind, const std::string& label, Colour colour,
                                const std::string& y) const {
        return {kind, label, colour, (*this)[x], (*this)[y]};
    }
    [[nodiscard]] Series band(const std::string& label) const {
        return {Kind::band, label, pale_blue, (*this)[x], (*this)["lower"], (*this)["upper"]};
    }
    [[nodiscard]] std::vector<Series> in_envelope(const std::string& expected) const {
        return {band(trim(subject.summary.text("envelope")) == "pointwise" ? "Pointwise envelope"
                                                                           : "Global envelope"),
                series(Kind::dashes, expected, blue, "expected"),
                series(Kind::line, "Observed", ink, "observed")};
    }
};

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

/// Of the common logarithms of the positive values.
Series histogram(std::vector<double> values) {
    constexpr std::size_t bins = 40;
    std::erase_if(values, [](double value) { return !(value > 0.0); });
    Series bars{Kind::bars, "", blue, {}, {}};
    if (values.empty()) return bars;
    const double low = std::log10(*std::min_element(values.begin(), values.end()));
    const double width =
        std::max(1e-3, (std::log10(*std::max_element(values.begin(), values.end())) - low) / bins);
    for (std::size_t bin = 0; bin < bins; ++bin)
        bars.x.push_back(low + (as_double(bin) + 0.5) * width);
    bars.y.resize(bins);
    for (const double value : values)
        ++bars.y[std::min(bins - 1, static_cast<std::size_t>((std::log10(value) - low) / width))];
    return bars;
}

Chart volumes(const Subject& subject, const std::string& table) {
    return {
        {"Disc volumes",
         "Features have small discs, and clutter large. Stacked events, with none, are left out"},
        fmt::format("Common logarithm of the road within reach of neighbour {} ({})",
                    subject.summary.number("k"), subject.length_unit()),
        "Events",
        {histogram(subject.document.numbers(table, subject.name + "_volume"))}};
}

Chart distances(const Subject& subject, const std::string& table) {
    return {{"Distances", "Those of zero are left out"},
            "Common logarithm of the distance",
            "Pairs",
            {histogram(subject.document.numbers(table, "distance"))}};
}

Chart entropy(const Subject& subject, const std::string& table) {
    return {{"Entropy of the classification",
             fmt::format("K = {} was used", subject.summary.number("k"))},
            "Neighbour, K",
            "Entropy",
            {Source{subject, table, "k"}.series(Kind::line, "", blue, "entropy")}};
}

Chart moran_scatter(const Subject& subject, const std::string& table) {
    const Source source{subject, table, subject.name + "_intensity"};
    return {{"Moran scatterplot",
             fmt::format("I = {}; {}", rounded_text(subject.summary.number("moran")),
                         subject.verdict())},
            "Intensity (events per unit length)",
            "Spatial lag",
            {source.series(Kind::dots, "", blue, subject.name + "_lag")}};
}

Chart correlogram(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "order"};
    return {{"Correlogram", ""},
            "Order of neighbours (hops)",
            "Moran's I",
            {source.series(Kind::dashes, "Mean under the null", blue, "moran_null"),
             source.series(Kind::line, "Observed", ink, "moran"),
             source.series(Kind::dots, "", ink, "moran")}};
}

Chart rho(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "z"};
    const double level = subject.summary.number("rho_null");
    return {{"Rate of events by " + subject.summary.text("covariate"), subject.verdict()},
            subject.summary.text("covariate"),
            subject.summary.text("null") != "csr"    ? "Multiple of the null's intensity"
            : subject.document.unit() != Unit::metre ? "Events per unit length"
                                                     : "Events per metre",
            {source.band("Pointwise 95% band"),
             {Kind::dashes,
              "No effect",
              blue,
              {source["z"].front(), source["z"].back()},
              {level, level}},
             source.series(Kind::line, "Estimate", ink, "rho")}};
}

Chart roc(const Subject& subject, const std::string& table) {
    return {{"ROC curve of " + subject.summary.text("covariate"),
             "AUC " + rounded_text(subject.summary.number("auc"))},
            "Share of roads, highest values first",
            "Share of events",
            {{Kind::dashes, "No effect", blue, {0.0, 1.0}, {0.0, 1.0}},
             Source{subject, table, "roads"}.series(Kind::line, "Observed", ink, "events")}};
}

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

std::vector<View> charts_of(const Subject& subject) {
    std::vector<View> views;
    const auto offer = [&](const char* tool, const char* view, const std::string& table,
                           Chart (*make)(const Subject&, const std::string&)) {
        if (subject.tool == tool && subject.has_rows(table))
            views.push_back({view, [=] { return make(subject, table); }});
    };
    if (subject.document.has_column(subject.name, "lower"))
        offer("kfunc", "curve", subject.name, second_order);
    offer("orient", "rose", subject.name, rose);
    offer("clutter", "volumes", "events", volumes);
    offer("clutter", "entropy", subject.table("entropy"), entropy);
    offer("lisna", "scatter",
          subject.document.has_column("edges", subject.name + "_lag") ? "edges" : "vertices",
          moran_scatter);
    offer("lisna", "correlogram", subject.table("correlogram"), correlogram);
    offer("rho", "curve", subject.name, rho);
    offer("rho", "roc", subject.table("roc"), roc);
    offer("fit", "path", subject.table("path"), penalty_path);
    offer("fit", "coefficients", subject.main_table("coefficients"), coefficients);
    offer("fit", "contrast", subject.table("contrast"), contrast);
    offer("dist", "histogram", subject.main_table("distances"), distances);
    return views;
}

}  // namespace lnet
