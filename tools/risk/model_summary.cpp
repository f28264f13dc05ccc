#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "methods/risk/cure.hpp"
#include "parts.hpp"

namespace lnet::risk {
namespace {

constexpr std::array kind_names{"junctions", "breaks", "sections"};
constexpr std::array kind_words{"At junctions", "Where the file's lines break",
                                "Between junctions"};

/// A change that a reader can picture, and its size in the feature's own unit.
std::pair<std::string, double> change_in(const Term& term) {
    if (term.scale == Feature::Scale::indicator) return {term.name, 1.0};
    if (term.scale == Feature::Scale::logarithm) return {"twice the " + term.name, std::log(2.0)};
    const double step = term.is_stated ? round_down_nicely(2.0 * term.spread) : 1.0;
    return {fmt::format("{} up by {}", term.name, rounded_text(step)), step};
}

/// The neighbours' terms overlap too much to be read one by one.
double neighbours_factor(std::span<const Term> terms) {
    double power = 0.0;
    for (const Term& term : terms) power += term.is_of_neighbours ? term.estimate : 0.0;
    return std::exp2(power);
}

/// Every term that the user gave, and the three others that matter most, if they are significant.
std::string terms_in_words(std::vector<Term> terms, bool with_stated) {
    std::stable_sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) {
        return std::pair(a.is_stated, static_cast<float>(std::abs(a.estimate * a.spread))) >
               std::pair(b.is_stated, static_cast<float>(std::abs(b.estimate * b.spread)));
    });
    std::string lines;
    std::size_t derived = 0;
    std::size_t stated = 0;
    for (const Term& term : terms) {
        const bool is_clear = std::abs(term.estimate) > 2.0 * term.error;
        if (term.is_of_neighbours) continue;
        if (term.is_stated && with_stated ? ++stated > 8 : !is_clear || ++derived > 3) continue;
        const auto [words, step] = change_in(term);
        const auto factor = [&, by = step](double errors) {
            return std::exp((term.estimate + errors * term.error) * by);
        };
        lines += fmt::format("\n  {:5.2f} times ({:.2f} to {:.2f})  {}", factor(0.0), factor(-1.96),
                             factor(1.96), words);
    }
    return lines;
}

Table term_table(const Forecast& forecast, bool has_focus) {
    std::vector<std::string> stages, kinds, names, scales;
    Column estimates, errors;
    for (const auto& [stage, models] :
         {std::pair("roads", &forecast.roads),
          {has_focus ? "focus" : "neighbours", &forecast.typical.kinds}}) {
        for (std::size_t kind = 0; kind < Units::kinds; ++kind) {
            for (const Term& term : models->at(kind).terms) {
                stages.emplace_back(stage);
                kinds.emplace_back(kind_names.at(kind));
                names.push_back(term.name);
                scales.emplace_back(term.scale == Feature::Scale::logarithm   ? "log"
                                    : term.scale == Feature::Scale::indicator ? "indicator"
                                                                              : "plain");
                estimates.push_number(term.estimate);
                errors.push_number(term.error);
            }
        }
    }
    Table table;
    table.set("stage", Column::of_texts(stages));
    table.set("kind", Column::of_texts(kinds));
    table.set("term", Column::of_texts(names));
    table.set("scale", Column::of_texts(scales));
    table.set("estimate", std::move(estimates));
    table.set("se", std::move(errors));
    return table;
}

Table cure_table(const safety::Study& study, const Forecast& forecast,
                 std::vector<std::string>& misfits) {
    const std::vector<double> counts =
        count_by_unit(study.units(), study.accidents(study.events()));
    std::vector<double> typical = study.to_conditions_ahead();
    std::ranges::transform(forecast.typical.mean, typical, typical.begin(), std::divides());
    std::vector<std::string> kinds, names;
    Column values, residuals, lower, upper;
    for (std::size_t kind = 0; kind < Units::kinds; ++kind) {
        const Run run = study.units().of_kind(kind);
        if (forecast.typical.kinds.at(kind).events == 0.0) continue;
        const auto means = std::span(typical).subspan(run.first, run.size());
        const auto add = [&](const Feature& feature) {
            const std::vector<CurePoint> points = cumulative_residuals(
                feature.values, std::span(counts).subspan(run.first, run.size()), means);
            std::size_t outside = 0;
            for (const CurePoint& point : points) {
                kinds.emplace_back(kind_names.at(kind));
                names.push_back(feature.name);
                values.push_number(feature.scale == Feature::Scale::logarithm
                                       ? std::exp(point.value)
                                       : point.value);
                residuals.push_number(point.residual);
                lower.push_number(0.0 - point.limit);
                upper.push_number(point.limit);
                outside += std::abs(point.residual) > 1.5 * point.limit + 1.0 ? 1U : 0U;
            }
            if (feature.is_stated && 5 * outside > points.size())
                misfits.push_back(fmt::format("{} ({})", feature.name, kind_names.at(kind)));
        };
        add({"typical count", {means.begin(), means.end()}});
        for (const Feature& feature : study.features().at(kind)) add(feature);
    }
    Table table;
    table.set("kind", Column::of_texts(kinds));
    table.set("covariate", Column::of_texts(names));
    table.set("value", std::move(values));
    table.set("residual", std::move(residuals));
    table.set("lower", std::move(lower));
    table.set("upper", std::move(upper));
    return table;
}

/// Over the units of a kind, weighted by their typical counts: the overdispersion apart from
/// outliers, and the weight
/// that empirical Bayes gives a unit's own record.
std::pair<double, double> usual_spread(const Forecast& forecast, Run units, std::size_t kind) {
    double total = 0.0, overdispersion = 0.0, trust = 0.0;
    for (std::uint32_t unit = units.first; unit < units.end; ++unit) {
        const double mean = forecast.typical.mean[unit];
        const double k =
            forecast.typical.overdispersion[unit] * forecast.ordinary.at(kind).overdispersion;
        total += mean;
        overdispersion += mean * k;
        trust += mean * (1.0 - 1.0 / (1.0 + k * mean));
    }
    return {overdispersion / total, trust / total};
}

}  // namespace

void add_model_summary(const safety::Study& study, const Forecast& forecast, Findings& findings) {
    const bool has_focus = study.events().size() < study.period().events.size();
    Record& summary = findings.result.summary;
    Report& report = findings.report;
    if (const std::optional<int> day = study.newer_geocoding(); day && study.supplied().empty())
        report.push_back(
            fmt::format("Geocoding changed, so the forecast follows the events from {} on, with "
                        "the older ones as evidence.",
                        date_text(*day)));
    if (const std::uint32_t breaks = study.units().of_kind(Units::breaks).size(); breaks > 0)
        report.push_back(
            fmt::format("Events heap where the file's lines break, as they do at side roads that a "
                        "file lacks. So those {} are forecast as places of their own.",
                        count_of(breaks, "break")));
    for (std::size_t kind = 0; kind < Units::kinds; ++kind) {
        const Run run = study.units().of_kind(kind);
        const double events = forecast.typical.kinds.at(kind).events;
        const auto [overdispersion, trust] = usual_spread(forecast, run, kind);
        summary.set(kind_names.at(kind),
                    Record()
                        .set("units", std::size_t{run.size()})
                        .set("events", events)
                        .set("overdispersion", events > 0.0 ? overdispersion : missing));
        if (events == 0.0) continue;
        if (study.supplied().covers_any(run)) {
            report.push_back(fmt::format(
                "{} ({}), the typical count is the supplied function's where it has a value, and "
                "a place's own count typically makes up {:.0f}% of its forecast.",
                kind_words.at(kind), count_of(static_cast<std::size_t>(events), "event"),
                100.0 * trust));
            continue;
        }
        std::string words = fmt::format(
            "{} ({}), like places differ with an overdispersion of {}, so a place's own count "
            "typically makes up {:.0f}% of its forecast.",
            kind_words.at(kind), count_of(static_cast<std::size_t>(events), "event"),
            rounded_text(overdispersion), 100.0 * trust);
        if (const std::string lines = terms_in_words(forecast.roads.at(kind).terms, true);
            !lines.empty())
            words += fmt::format(" Other things equal, the rate{} goes with (95% intervals):{}",
                                 has_focus ? " of all accidents" : "", lines);
        if (const std::string lines = terms_in_words(forecast.typical.kinds.at(kind).terms, false);
            !lines.empty() && !study.newer_geocoding())
            words += "\nThe share that is in focus goes with:" + lines;
        if (neighbours_factor(forecast.typical.kinds.at(kind).terms) > 1.005)
            words += fmt::format(
                "\nWhere all the neighbours had twice what their roads explain, the rate is {:.2f} "
                "times as high.",
                neighbours_factor(forecast.typical.kinds.at(kind).terms));
        report.push_back(std::move(words));
    }
    std::set<std::uint32_t> outliers;
    for (const RaisedCell& cell : forecast.raised) {
        if (cell.chance > 0.5F) outliers.insert(cell.group);
    }
    summary.set("outliers", outliers.size());
    if (!outliers.empty())
        report.push_back(fmt::format(
            "Likely outliers, far above their like for all or part of the period: {}. An outlier's "
            "forecast follows its own record, as far as its excess has lasted.",
            count_of(outliers.size(), "place")));
    summary.set("drift", forecast.drift / study.period().years())
        .set("bunching", forecast.volatility.bunching)
        .set("change", forecast.volatility.change);
    if (forecast.drift > 0.0 && study.supplied().empty())
        report.push_back(
            fmt::format("Risk drifts, so an accident at the start of the period counts for {:.0f}% "
                        "of one at its end.",
                        100.0 * std::exp(-forecast.drift)));
    std::vector<std::string> misfits;
    findings.result.add_table("terms", term_table(forecast, has_focus));
    findings.result.add_table("cure", cure_table(study, forecast, misfits));
    if (!misfits.empty())
        report.push_back(
            "The cumulative residuals (table cure) show a misfit over part of the range of: " +
            join(misfits, "; ") + ".");
    report.emplace_back("These are associations, and not what changing a road would do.");
}

}  // namespace lnet::risk
