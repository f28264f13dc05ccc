#include <algorithm>

#include "base/text.hpp"
#include "parts.hpp"

namespace lnet::risk {
namespace {

void describe_traffic(const safety::Study& study, const Forecast& forecast, Findings& findings) {
    const Units& units = study.units();
    const safety::Traffic& traffic = study.traffic();
    const safety::Period& period = study.period();
    const std::vector<double> scales = study.to_traffic_ahead();
    double unchanged = 0.0, unknown = 0.0;
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        unchanged += forecast.mean[unit] / scales[unit];
        if (!study.traffic_change().is_known(unit)) unknown += units.length(unit);
    }
    const double factor = accurate_sum(forecast.mean) / unchanged;
    findings.result.summary.set("traffic_factor", factor);
    const auto year_at = [&](int day) {
        return std::clamp(year_of(day), traffic.first_year(), traffic.last_year());
    };
    const int end = period.last.value_or(0) + 1;
    const int from = year_at(end), to = year_at(2 * end - period.first.value_or(0) - 1);
    std::string words = fmt::format(
        "Each year's accidents are taken to follow its traffic, to {}. The forecast is for the "
        "traffic of {}, and in all is {:.2f} times that for the period's own traffic.",
        safety::powers_in_words(study.traffic_powers(), units),
        from == to ? std::to_string(to) : fmt::format("{} to {}", from, to), factor);
    if (unknown > 0.0)
        words += fmt::format(
            " On {} of the length it is not known by year, and is taken to change as it does "
            "elsewhere.",
            percent_text(unknown / units.network().total_length()));
    if (period.holds_back)
        words += " If a year's figure was filled in between two counts, it tells of the later one.";
    findings.report.push_back(std::move(words));
}

void describe_series(const safety::SeriesEffect& effect, Findings& findings) {
    std::string lines;
    Record slopes;
    for (const safety::SeriesEffect::Term& term : effect.terms) {
        const double step = round_down_nicely(2.0 * term.spread);
        const auto factor = [&](double errors) {
            return std::exp((term.estimate + errors * term.error) * step);
        };
        lines += fmt::format("\n  {:5.2f} times ({:.2f} to {:.2f})  {} up by {}", factor(0.0),
                             factor(-1.96), factor(1.96), term.name, rounded_text(step));
        slopes.set(term.name, Record().set("estimate", term.estimate).set("se", term.error));
    }
    findings.result.summary.set("series_factor", effect.to_usual).set("series", slopes);
    findings.report.push_back(fmt::format(
        "The forecast is for months as they usually were from {} to {}, and so is {:.2f} times "
        "that for days like the period's own. Within a month, a day's accidents go with (95% "
        "intervals):{}",
        date_text(effect.first), date_text(effect.last), effect.to_usual, lines));
}

}  // namespace

void describe_conditions(const safety::Study& study, const Forecast& forecast, Findings& findings) {
    if (study.traffic().is_by_year()) describe_traffic(study, forecast, findings);
    if (!study.series().empty()) describe_series(study.series_effect(), findings);
}

}  // namespace lnet::risk
