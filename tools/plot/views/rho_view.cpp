#include "views/series.hpp"

namespace lnet::views {
namespace {

std::string covariate_name(const Subject& subject) {
    return subject.summary.has("reduction") ? "the first index" : subject.summary.text("covariate");
}

/// At values that hardly any road has, the band can be so high that it would flatten the curve.
void cut_off(double level, Series& band, Series& estimate) {
    double top = 3.0 * level;
    for (std::size_t row = 0; row < band.y.size(); ++row) {
        if (band.y[row] > 0.0) top = std::max(top, 2.0 * estimate.y[row]);
    }
    for (std::size_t row = 0; row < band.y.size(); ++row) {
        if (!(band.other[row] > top)) continue;
        band.label = "Pointwise 95% band, cut off at " + rounded_text(top);
        band.other[row] = top;
        if (estimate.y[row] > top) estimate.y[row] = missing;
    }
}

Chart rho(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "z"};
    const double level = subject.summary.number("rho_null");
    Series band = source.band("Pointwise 95% band");
    Series estimate = source.series(Kind::line, "Estimate", ink, "rho");
    cut_off(level, band, estimate);
    return {
        {"Rate of events by " + covariate_name(subject),
         subject.summary.has("reduction") ? subject.summary.text("covariate") : subject.verdict()},
        subject.summary.has("reduction") ? "Index 1, in standard deviations"
                                         : covariate_name(subject),
        subject.summary.text("null").starts_with("intensity:") ? "Multiple of the null's intensity"
        : subject.document.unit() != Unit::metre               ? "Events per unit length"
                                                               : "Events per metre",
        {band,
         {Kind::dashes,
          "No effect",
          blue,
          {source["z"].front(), source["z"].back()},
          {level, level}},
         estimate}};
}

Chart roc(const Subject& subject, const std::string& table) {
    return {{"ROC curve of " + covariate_name(subject),
             "AUC " + rounded_text(subject.summary.number("auc"))},
            "Share of roads, highest values first",
            "Share of events",
            {{Kind::dashes, "No effect", blue, {0.0, 1.0}, {0.0, 1.0}},
             Source{subject, table, "roads"}.series(Kind::line, "Observed", ink, "events")}};
}

Chart loadings(const Subject& subject, std::size_t index) {
    const Source source{subject, subject.table("loadings"), "loading"};
    const double p_value = subject.document.numbers(subject.table("indices"), "p_value")[index - 1];
    Chart chart{{"Loadings of index " + std::to_string(index),
                 p_value > 0.05 ? "There is no evidence that this index matters" : ""},
                "Change in the index per standard deviation of the term",
                ""};
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < source["index"].size(); ++row) {
        if (source["index"][row] != as_double(index)) continue;
        rows.push_back(row);
        chart.row_names.push_back(subject.document.table(source.table)["term"].as_text(row));
    }
    if (!rows.empty()) chart.series = source.intervals(rows);
    return chart;
}

Chart gains(const Subject& subject, const std::string& table) {
    Chart chart{{"What each index adds", "In parts of the map that were left out"},
                "Gain in log-likelihood per event",
                ""};
    std::vector<std::size_t> rows;
    while (rows.size() < subject.document.table(table).rows()) {
        rows.push_back(rows.size());
        chart.row_names.push_back("Index " + std::to_string(rows.size()));
    }
    chart.series = Source{subject, table, "gain"}.intervals(rows);
    return chart;
}

void add_indices(Presentation& shown) {
    const Subject& subject = shown.subject;
    const std::string table = subject.table("indices");
    if (!subject.has_rows(table)) return;
    if (subject.summary.number("dimension") >= 0.0) shown.add_chart("gains", table, gains);
    for (std::size_t index = 1; index <= subject.document.table(table).rows(); ++index) {
        const std::string number = std::to_string(index), suffix = index == 1 ? "" : number;
        shown.views.push_back(
            {"loadings" + suffix, [subject, index] { return loadings(subject, index); }});
        shown.add_shaded_map("map" + suffix, subject.lixels(), subject.name + "_index" + number,
                             {"Index " + number, subject.summary.text("covariate")},
                             "Standard deviations");
    }
}

}  // namespace

void rho_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    shown.add_chart("curve", subject.name, rho);
    shown.add_chart("roc", subject.table("roc"), roc);
    if (subject.summary.has("reduction")) add_indices(shown);
}

}  // namespace lnet::views
