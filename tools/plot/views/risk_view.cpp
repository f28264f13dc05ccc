#include <fmt/core.h>

#include "columns/vocabulary.hpp"
#include "views/safety_digests.hpp"
#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart backtest(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "bits"};
    Chart chart{
        {"Later accidents on the roads rated highest",
         fmt::format("Learned until {}, and scored on {} later events",
                     subject.summary.text("until"), subject.summary.number("later_events"))},
        "Share of the length (%)",
        "Share of the later accidents (%)"};
    const std::vector<double> lengths{0.0, 1.0, 5.0, 10.0};
    chart.series.push_back({Kind::dashes, "Even spread", grey, lengths, lengths});
    for (std::size_t row = 0; row < source["bits"].size(); ++row) {
        const std::vector<double> caught{0.0, 100.0 * source["top_1"][row],
                                         100.0 * source["top_5"][row],
                                         100.0 * source["top_10"][row]};
        chart.series.push_back(
            {Kind::line,
             fmt::format("{}, {:.2f} bits", subject.document.table(table)["method"].as_text(row),
                         source["bits"][row]),
             distinct_colour(row), lengths, caught});
        chart.series.push_back({Kind::dots, "", distinct_colour(row), lengths, caught});
    }
    return chart;
}

/// Of the first covariate that has many values: the user's, if there is one.
Chart cure(const Subject& subject, const std::string& table) {
    const Table& rows = subject.document.table(table);
    const auto key = [&](std::size_t row) {
        return rows["covariate"].as_text(row) + " (" + rows["kind"].as_text(row) + ")";
    };
    std::size_t first = 0;
    std::size_t end = 0;
    for (std::size_t start = 0, row = 1; row <= rows.rows() && first == 0; ++row) {
        if (row < rows.rows() && key(row) == key(start)) continue;
        if (start == 0 || row - start > 8) std::tie(first, end) = std::pair(start, row);
        start = row;
    }
    Chart chart{
        {"Cumulative residuals", "A right model wanders about zero, mostly within the band"},
        key(first),
        "Observed less typical, up to that value"};
    const Source source{subject, table, "value"};
    chart.series = {source.band("Pointwise 95% band"),
                    source.series(Kind::line, "Residuals", ink, "residual")};
    for (Series& series : chart.series) {
        for (std::vector<double>* values : {&series.x, &series.y, &series.other}) {
            if (!values->empty()) *values = {values->data() + first, values->data() + end};
        }
    }
    return chart;
}

}  // namespace

void risk_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    const std::string focus = subject.summary.text("focus");
    const std::string from = subject.summary.text("from");
    shown.add_rate_map(
        "map", subject.name,
        {"Forecast of accidents" + focus_in_words(focus),
         "Over a further period as long as that " +
             (from.empty() ? "of the data"
                           : "from " + from + " to " + subject.summary.text("until"))},
        "Accidents");
    shown.add_chart("backtest", subject.table("backtest"), backtest);
    shown.add_chart("cure", subject.table("cure"), cure);
    shown.digest = risk_digest;
    shown.add_listing(
        subject.table("backtest"),
        {{"method", "Map", "The forecast (risk), plain counting (count), or smoothing (density)."},
         {"bits", "Bits",
          "0 is no better than an even spread; each more doubles the rate that the map gave to the "
          "places where accidents then happened."},
         {"top_1", "Top 1%",
          "The share of the later accidents on that part of the roads which the map rated "
          "highest."},
         {"top_5", "Top 5%", "The same, for a twentieth of the roads."},
         {"top_10", "Top 10%", "The same, for a tenth."}});
}

}  // namespace lnet::views
