#include "report.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "tables.hpp"

namespace lnet::effect {
namespace {

/// The verdict is about the count with no works, and not about the count before.
std::string verdict_text(const Ratio& ratio) {
    if (ratio.upper < 1.0)
        return fmt::format("there were {:.0f}% fewer than expected with no works",
                           100.0 * (1.0 - ratio.value));
    if (ratio.lower > 1.0)
        return fmt::format("there were {:.0f}% more than expected with no works",
                           100.0 * (ratio.value - 1.0));
    return "no effect is shown";
}

/// Accidents can have moved only if the treated places lost some.
const char* migration_text(const Ratio& around, const Ratio& treated) {
    if (around.upper < 1.0) return "They had fewer than expected";
    if (!(around.lower > 1.0)) return "That does not show that accidents moved";
    return treated.upper < 1.0 ? "Accidents may have moved there"
                               : "That does not show that accidents moved, since no fall is shown "
                                 "at the treated places";
}

/// The summary's word for the choice, and the report's.
std::pair<const char*, std::string> choice_text(const Evaluation& found,
                                                std::optional<Days> chosen_on) {
    const bool is_stated = chosen_on && found.least_knowledge == found.most_knowledge;
    const bool may_be_record = found.least_knowledge == 0.0;
    const bool may_be_knowledge = found.most_knowledge == 1.0;
    if (is_stated && found.record.size() <= 0)
        return {"knowledge",
                "By --chosen-on, no year of these data was used, so the second holds."};
    if (may_be_knowledge && may_be_record)
        return {"unclear",
                chosen_on ? "The years outside --chosen-on cannot tell which, so the estimate lies "
                            "between and its interval spans both."
                          : "The data cannot tell which, so the estimate lies between and its "
                            "interval spans both. More years before, or --chosen-on, would narrow "
                            "it."};
    if (may_be_knowledge)
        return {"knowledge",
                "The data point to knowledge: the places stand out across the years before, more "
                "evenly than a choice on a few years' record would leave them."};
    const std::string years =
        fmt::format("from {} to {}", date_text(found.record.first), date_text(found.record.last));
    if (is_stated && may_be_record)
        return {"record", fmt::format("The first is taken, for the record {}.", years)};
    if (may_be_record)
        return {"record", fmt::format("The data point to the record: counts {} single the places "
                                      "out more sharply than knowledge alone could.",
                                      years)};
    return {"mixed", fmt::format("The data point to a mix: counts {} single the places out more "
                                 "sharply than knowledge alone could, but do not explain it all.",
                                 years)};
}

/// Keys for what plain empirical Bayes finds where nothing was done.
void summarise_comparisons(const Design& design, const Evaluation& found, Record& summary) {
    double sites = 0.0;
    double after = 0.0;
    double expected = 0.0;
    double carried = 0.0;
    for (const Comparison& other : found.comparisons) {
        sites += other.weight;
        after += other.weight * other.outcome.after;
        expected += other.weight * other.outcome.plain.mean;
        carried += other.weight * carried_forward(other.outcome, design.treated[other.treated]);
    }
    summary.set("placebo_sites", std::round(sites))
        .set("placebo", after / expected)
        .set("placebo_naive", after / carried)
        .set("correction", found.corrected.mean / found.plain.mean);
}

/// Of the years on one side of the works, the nearest first. They are joined in threes if many.
std::vector<std::string> shares_text(const Years& years, int side) {
    int count = 0;
    while (years.treated.contains(side * (count + 1))) ++count;
    const int width = count > 4 ? 3 : 1;
    std::vector<std::string> parts;
    for (int first = 1, last = 0; first <= count; first = last + 1) {
        last = first > 2 * width && width > 1 ? count : std::min(count, first + width - 1);
        YearTotals totals;
        for (int year = first; year <= last; ++year) totals += years.treated.at(side * year);
        if (totals.steady == 0.0) continue;
        const std::string which =
            first == last
                ? fmt::format("year {}", first)
                : fmt::format("years {} to {}", side < 0 ? last : first, side < 0 ? first : last);
        parts.push_back(fmt::format("{:.2f} in {}", totals.share().value, which));
    }
    return parts;
}

}  // namespace

std::string interval_text(double lower, double upper, std::string (*text)(double)) {
    if (std::isinf(upper)) return fmt::format("from {}, with no upper limit", text(lower));
    if (std::isinf(lower)) return fmt::format("up to {}, with no lower limit", text(upper));
    return fmt::format("{} to {}", text(lower), text(upper));
}

std::string interval_text(double lower, double upper) {
    return interval_text(lower, upper, [](double limit) { return fmt::format("{:.2f}", limit); });
}

std::string ratio_text(const Ratio& ratio) {
    return fmt::format("{:.2f} (95% interval {})", ratio.value,
                       interval_text(ratio.lower, ratio.upper));
}

void describe_effect(const safety::Study& study, const Design& design, const Evaluation& found,
                     Findings& findings) {
    double before = 0.0;
    double carried = 0.0;
    double years_before = 0.0;
    double years_after = 0.0;
    const double place_year = days_per_year * as_double(design.treated.size());
    for (std::size_t at = 0; at < design.treated.size(); ++at) {
        before += found.treated[at].before;
        carried += carried_forward(found.treated[at], design.treated[at]);
        const TreatedSite& site = design.treated[at];
        years_before += site.recorded(site.before) / place_year;
        years_after += site.recorded(site.after) / place_year;
    }
    const Ratio& ratio = found.ratio;
    const Index plain = index_of_effectiveness(found.after, found.plain);
    findings.result.summary.set("cmf", ratio.value)
        .set("lower", ratio.lower)
        .set("upper", ratio.upper)
        .set("p_value", ratio.p_value)
        .set("naive", found.after / carried)
        .set("before", before)
        .set("after", found.after)
        .set("expected_after", found.corrected.mean)
        .set("plain", plain.value)
        .set("plain_se", plain.error)
        .set("detectable", found.detectable);
    summarise_comparisons(design, found, findings.result.summary);
    findings.report.push_back(fmt::format(
        "Of {}, the {} had {} in {:.1f} years before the works and {} in {:.1f} years after{}. "
        "With no works{}, {} were to be expected after. The ratio of the count after to that (CMF) "
        "is {}, {}: {}.",
        study.events_in_words(), count_of(design.treated.size(), "treated place"),
        rounded_text(before), years_before, rounded_text(found.after), years_after,
        design.treated.size() > 1 ? " (the years are means)" : "",
        study.traffic().is_by_year() ? ", at the traffic that they then had" : "",
        rounded_text(found.corrected.mean), ratio_text(ratio), p_text(ratio.p_value),
        verdict_text(ratio)));
    findings.report.push_back(
        (std::isnan(found.detectable)
             ? "There are too few accidents to show a fall of any size."
             : fmt::format("The smallest fall that these data would show, four times in five, is "
                           "{:.0f}%.",
                           100.0 * (1.0 - found.detectable))) +
        (carried > 0.0
             ? fmt::format(" The yearly count after over that before is {:.2f}, which would take "
                           "any trend, or the end of a run of bad luck, for an effect.",
                           found.after / carried)
             : ""));
}

void describe_traffic(const safety::Study& study, const Design& design, const Evaluation& found,
                      Findings& findings) {
    if (!study.series().empty())
        findings.report.push_back(fmt::format(
            "A series for the whole area ({}) is not used, since the untreated sites had the same "
            "days.",
            list_names(study.series())));
    if (!study.traffic().is_by_year()) return;
    for (const auto& [name, ratio] :
         {std::pair<std::string, Ratio>{"traffic_factor", found.by_traffic},
          {"with_traffic", found.with_traffic}})
        findings.result.summary.set(name, ratio.value)
            .set(name + "_lower", ratio.lower)
            .set(name + "_upper", ratio.upper);
    std::string words = fmt::format(
        "Accidents are taken to follow each year's traffic, to {}. So the change in traffic at the "
        "treated places, beyond that at like sites, accounts for a factor of {}, which is not in "
        "the CMF. If the works caused that change, their whole effect at these places is {}.",
        safety::powers_in_words(design.powers, study.units()), ratio_text(found.by_traffic),
        ratio_text(found.with_traffic));
    if (const auto unknown = std::ranges::count(design.has_yearly_traffic, false); unknown > 0)
        words += fmt::format(
            " At {} traffic is not known by year, and is taken to change as on untreated roads.",
            count_of(static_cast<std::size_t>(unknown), "treated place"));
    const int last = study.traffic().last_year();
    if (last < year_of(study.period().last.value_or(0)))
        words += fmt::format(" No change in traffic after {} is known.", last);
    findings.report.push_back(std::move(words));
}

void describe_choice(const Evaluation& found, std::optional<Days> chosen_on, Findings& findings) {
    const auto [word, sentence] = choice_text(found, chosen_on);
    const double by_record = found.after / found.by_record.mean;
    const double by_knowledge = found.after / found.by_knowledge.mean;
    findings.result.summary.set("choice", word)
        .set("cmf_by_record", by_record)
        .set("cmf_by_knowledge", by_knowledge)
        .set("knowledge", found.knowledge)
        .set("knowledge_lower", found.least_knowledge)
        .set("knowledge_upper", found.most_knowledge);
    findings.report.push_back(fmt::format(
        "If the places were chosen by their record, they would have fared like untreated sites "
        "with such a record, and the ratio is {:.2f}. If by knowledge of their lasting risk, they "
        "would have kept their share of accidents, and it is {:.2f}. {}",
        by_record, by_knowledge, sentence));
    const double by_search = found.after / found.by_search.mean;
    if (found.least_knowledge < 1.0 && by_search >= by_record + 0.01)
        findings.report.back() += fmt::format(
            " If the ends of stretches were drawn round their accidents, the first is about "
            "{:.2f}, "
            "and the interval allows for that.",
            by_search);
}

void describe_years(const Years& years, Findings& findings) {
    std::vector<std::string> before = shares_text(years, -1);
    if (before.empty()) return;
    std::ranges::reverse(before);
    findings.report.push_back(fmt::format(
        "Their share of the accidents at sites of their kind, with its mean before the works as 1, "
        "was {} before the works; and {} after.",
        join(before, ", "), join(shares_text(years, 1), ", ")));
}

void describe_surroundings(const Design& design, const Ratio& treated, Unit unit,
                           Findings& findings) {
    Ratio ratio;
    if (design.around.empty()) {
        findings.report.emplace_back(
            "Whether accidents moved is not checked: the streets around are none, or most of the "
            "rest of the network that was recorded alike.");
    } else {
        const Evaluation found = evaluate(design.around, design.pools, design.learning);
        ratio = found.ratio;
        findings.report.push_back(fmt::format(
            "The untreated streets within {} had {} after, where {} were expected: a ratio of {}. "
            "{}.",
            length_text(design.reach, unit), rounded_text(found.after),
            rounded_text(found.corrected.mean), ratio_text(ratio), migration_text(ratio, treated)));
    }
    findings.result.summary.set("around", ratio.value)
        .set("around_lower", ratio.lower)
        .set("around_upper", ratio.upper);
}

}  // namespace lnet::effect
