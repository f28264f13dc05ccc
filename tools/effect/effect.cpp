#include "effect.hpp"

#include <algorithm>
#include <map>

#include "base/file.hpp"
#include "base/text.hpp"
#include "safety/severity.hpp"
#include "tables.hpp"

namespace lnet::effect {
namespace {

std::string ratio_text(const Ratio& ratio) {
    return fmt::format("{:.2f} (95% interval {:.2f} to {:.2f})", ratio.value, ratio.lower,
                       ratio.upper);
}

/// One sentence for each reason, naming the rows.
std::vector<std::string> omissions(std::span<const Work> works) {
    std::map<std::string, std::vector<std::string>> rows;
    for (const Work& work : works) {
        if (!work.is_studied()) rows[work.left_out].push_back(std::to_string(work.row));
    }
    std::vector<std::string> sentences;
    sentences.reserve(rows.size());
    for (const auto& [reason, own] : rows)
        sentences.push_back(
            fmt::format("{} ({} {})", reason, own.size() == 1 ? "row" : "rows", list_names(own)));
    return sentences;
}

void account_for(std::span<const Work> works, std::size_t studied, const safety::Study& study,
                 const std::string& file, const Warn& warn) {
    const std::string reasons = join(omissions(works), "; ");
    if (studied == 0)
        throw DataError(
            "{}: no place can be studied: {}. The events run {}; check --date and the file's CRS",
            file, reasons, study.period().words());
    if (studied < works.size())
        warn(fmt::format("{}: left out {} of {}: {}", file, works.size() - studied,
                         count_of(works.size(), "place"), reasons));
    constexpr std::size_t most_notes = 5;
    std::size_t notes = 0;
    for (const Work& work : works) {
        if (!work.note.empty() && ++notes <= most_notes)
            warn(fmt::format("{}: row {}: {}", file, work.row, work.note));
    }
    if (notes > most_notes)
        warn(fmt::format("{}: the column note has remarks on {}", file,
                         count_of(notes - most_notes, "more place")));
    const auto undated =
        std::count_if(study.events().begin(), study.events().end(),
                      [&](std::uint32_t event) { return !study.period().times[event]; });
    if (undated > 0)
        warn(fmt::format("left out, for want of a date: {}",
                         count_of(static_cast<std::size_t>(undated), "event")));
}

/// With no untreated accidents on one side of the works there is no trend to go by.
void require_like_sites(const Design& design, std::span<const Work* const> works) {
    for (std::size_t at = 0; at < works.size(); ++at) {
        const TreatedSite& site = design.treated[at];
        for (const Days days : {site.before, site.after}) {
            const Pool& pool = design.pools[site.pool];
            if (std::none_of(pool.begin(), pool.end(), [&](const Site& other) {
                    return count_within(other.accidents, days) > 0.0;
                }))
                throw DataError(
                    "no untreated site like that of row {} had an accident from {} to {}, so there "
                    "is nothing to compare it with; leave it out, or give more roads or years",
                    works[at]->row, date_text(days.first), date_text(days.last));
        }
    }
}

void describe_effect(const safety::Study& study, const Design& design, const Evaluation& found,
                     Findings& findings) {
    double before = 0.0;
    double carried = 0.0;
    for (std::size_t at = 0; at < design.treated.size(); ++at) {
        before += found.treated[at].before;
        carried += carried_forward(found.treated[at], design.treated[at]);
    }
    const Ratio ratio = ratio_of(found.after, found.corrected);
    const Index plain = index_of_effectiveness(found.after, found.plain);
    const double detectable = detectable_ratio(found.corrected);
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
        .set("detectable", detectable);
    findings.report.push_back(fmt::format(
        "Of {}, the {} had {} before the works and {} after. With no works, {} were to be expected "
        "after. The ratio (CMF) is {}, {}: {}.",
        study.events_in_words(), count_of(design.treated.size(), "treated place"),
        rounded_text(before), rounded_text(found.after), rounded_text(found.corrected.mean),
        ratio_text(ratio), p_text(ratio.p_value),
        ratio.upper < 1.0   ? "accidents fell by " + percent_text(1.0 - ratio.value)
        : ratio.lower > 1.0 ? "accidents rose by " + percent_text(ratio.value - 1.0)
                            : "no effect is shown"));
    findings.report.push_back(
        (std::isnan(detectable)
             ? "There are too few accidents to show a fall of any size."
             : fmt::format("The smallest fall that these data would show, four times in five, is "
                           "{:.0f}%.",
                           100.0 * (1.0 - detectable))) +
        (carried > 0.0
             ? fmt::format(" Comparing yearly counts alone gives {:.2f}, which would take any "
                           "trend, or the end of a run of bad luck, for an effect.",
                           found.after / carried)
             : ""));
}

void describe_placebos(const Design& design, const Evaluation& found, Findings& findings,
                       const Warn& warn) {
    Record& summary = findings.result.summary;
    summary.set("placebo_sites", found.placebos.size());
    if (!found.is_corrected) {
        summary.set_null("placebo").set_null("placebo_naive").set_null("correction");
        return warn(
            "untreated sites like these are too few or too quiet for the placebo check, so the "
            "estimate is not corrected, and its interval may be too narrow");
    }
    double after = 0.0;
    double expected = 0.0;
    double carried = 0.0;
    for (const Placebo& placebo : found.placebos) {
        after += placebo.outcome.after;
        expected += placebo.outcome.plain.mean;
        carried += carried_forward(placebo.outcome, design.treated[placebo.treated]);
    }
    const double correction = found.corrected.mean / found.plain.mean;
    summary.set("placebo", after / expected)
        .set("placebo_naive", after / carried)
        .set("correction", correction);
    findings.report.push_back(fmt::format(
        "Placebo check: at the {} with the likest records, where the ratio should be 1, plain "
        "empirical Bayes gives {:.2f}{}. From how its error varies with the record of a site, the "
        "count expected above has been multiplied by {:.2f}, and the interval allows for the doubt "
        "in that.",
        count_of(found.placebos.size(), "untreated site"), after / expected,
        carried > 0.0 ? fmt::format(", and counts alone {:.2f}", after / carried) : "",
        correction));
}

void describe_surroundings(const Design& design, Unit unit, Findings& findings) {
    Ratio ratio;
    if (design.around.empty()) {
        findings.report.emplace_back(
            "Whether accidents moved is not checked: the streets around are none, or most of the "
            "rest of the network.");
    } else {
        const Evaluation found = evaluate(design.around, design.pools, design.learning);
        ratio = ratio_of(found.after, found.corrected);
        findings.report.push_back(fmt::format(
            "The untreated streets within {} had {} after, where {} were expected: a ratio of {}. "
            "{}.",
            length_text(design.reach, unit), rounded_text(found.after),
            rounded_text(found.corrected.mean), ratio_text(ratio),
            ratio.lower > 1.0   ? "Accidents may have moved there"
            : ratio.upper < 1.0 ? "They improved"
                                : "That does not show that accidents moved"));
    }
    findings.result.summary.set("around", ratio.value)
        .set("around_lower", ratio.lower)
        .set("around_upper", ratio.upper);
}

/// Over all the accidents in focus, since one death more or less would swamp a place's own mix.
std::optional<double> mean_cost(const safety::Study& study) {
    if (!study.options().cost) return std::nullopt;
    const BySeverity prices = safety::prices(study);
    const std::vector<std::uint32_t> severities =
        safety::read_severities(study.document(), "--cost");
    double sum = 0.0;
    double known = 0.0;
    for (const std::uint32_t event : study.events()) {
        if (severities[event] == no_id) continue;
        sum += prices.at(severities[event]);
        ++known;
    }
    return sum / known;
}

void describe_saving(const Design& design, const Evaluation& found, double cost,
                     Findings& findings) {
    double untreated = 0.0;
    double actual = 0.0;
    for (std::size_t at = 0; at < design.treated.size(); ++at) {
        const double yearly = cost * days_per_year / design.treated[at].after.size();
        untreated += yearly * found.treated[at].corrected.mean;
        actual += yearly * found.treated[at].after;
    }
    const Ratio ratio = ratio_of(found.after, found.corrected);
    const double least = untreated * (ratio.value - ratio.upper) + untreated - actual;
    const double most = untreated * (ratio.value - ratio.lower) + untreated - actual;
    findings.result.summary.set("cost", actual)
        .set("saving", untreated - actual)
        .set("saving_lower", least)
        .set("saving_upper", most);
    findings.report.push_back(
        fmt::format("At the mean cost of {} an accident, these places now cost {} a year. The "
                    "saving is {} a year (95% interval {} to {}; below zero is a loss).",
                    rounded_text(cost), rounded_text(actual), rounded_text(untreated - actual),
                    rounded_text(least), rounded_text(most)));
}

}  // namespace

Findings analyse(const Document& document, const Options& options, Context& context) {
    if (options.treated.empty()) throw UsageError("--treated must name the file of treated places");
    const Warn warn = context.warner();
    safety::Period period(document, options.study, context);
    require_times(TimeSpan(period.times), "a before-and-after study");
    WorksFile file(options, context.literal(), warn);
    const std::string dating = file.dating();
    const std::optional<int> first_works = file.first_start_after(period.first.value_or(0));
    const safety::Study study(document, options.study, std::move(period), warn, first_works);
    if (study.events().empty())
        throw DataError("there are no events to study{}",
                        study.period().events.empty() ? "" : ": none satisfies --focus");
    const std::optional<double> cost = mean_cost(study);

    const Roads roads(study);
    std::vector<Work> works = std::move(file).place_on(roads);
    std::vector<bool> is_treated(study.units().cell_count(), false);
    // A road that opened or closed has changed too, and is no untreated site.
    for (std::uint32_t cell = 0; cell < is_treated.size(); ++cell)
        is_treated[cell] = study.units().open_share(study.units().unit_of(cell)) < 1.0;
    for (Work& work : works) {
        if (std::ranges::any_of(work.cells, [&](std::uint32_t cell) { return is_treated[cell]; }))
            work.add_note(
                "some of its road was shut for a time, which counts as an effect unless it was "
                "between --date and --end");
    }
    for (const Work& work : works) {
        for (const std::uint32_t cell : work.cells) is_treated[cell] = true;
    }
    const std::vector<const Work*> studied = schedule(works, study);
    account_for(works, studied.size(), study, input_name(options.treated), warn);
    const Design design(roads, studied, is_treated);
    require_like_sites(design, studied);
    const Evaluation found = evaluate(design.treated, design.pools, design.learning);

    Findings findings{context.new_result("effect"), {}};
    describe_effect(study, design, found, findings);
    describe_placebos(design, found, findings, warn);
    describe_surroundings(design, document.unit(), findings);
    if (cost) describe_saving(design, found, *cost, findings);
    if (!dating.empty()) findings.report.push_back(dating);
    Result& result = findings.result;
    result.summary.set("places", studied.size()).set("left_out", works.size() - studied.size());
    study.summarise(result.summary);
    result.add_main_table("effect", place_table(roads, works, studied, found, cost));
    result.add_lines(place_lines(study.units(), works));
    result.add_table("effect_years", year_table(design, found));
    std::vector<double> places(study.units().cell_count(), missing);
    for (std::size_t row = 0; row < works.size(); ++row) {
        for (const std::uint32_t cell : works[row].cells) {
            if (works[row].is_studied() || std::isnan(places[cell]))
                places[cell] = as_double(row + 1);
        }
    }
    result.add_column("events", "_place", study.by_event(places));
    study.store_fits(result);
    return findings;
}

}  // namespace lnet::effect
