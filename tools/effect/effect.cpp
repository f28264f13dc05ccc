#include "effect.hpp"

#include <algorithm>
#include <map>

#include "base/file.hpp"
#include "base/text.hpp"
#include "report.hpp"
#include "safety/severity.hpp"
#include "tables.hpp"

namespace lnet::effect {
namespace {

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

/// With no untreated accidents on one side of the works there is no trend to go by. A place with a
/// very short period does no harm beside others, since next to nothing is expected of it.
void require_like_sites(const Design& design, std::span<const Work* const> works) {
    for (const auto period : {&TreatedSite::before, &TreatedSite::after}) {
        std::map<std::size_t, std::size_t> longest;  // by pool
        for (std::size_t at = 0; at < works.size(); ++at) {
            std::size_t& other = longest.try_emplace(design.treated[at].pool, at).first->second;
            if ((design.treated[at].*period).size() > (design.treated[other].*period).size())
                other = at;
        }
        for (const auto& [pool, at] : longest) {
            const Days days = design.treated[at].*period;
            if (std::ranges::none_of(design.pools[pool], [&](const Site& other) {
                    return !other.untreated_until && count_within(other.accidents, days) > 0.0;
                }))
                throw DataError(
                    "no untreated site like that of row {} had an accident from {} to {}, so there "
                    "is nothing to compare it with; leave it out, or give more roads or years",
                    works[at]->row, date_text(days.first), date_text(days.last));
        }
    }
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
    const Ratio ratio = found.ratio;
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

Days parse_chosen_on(const std::string& text) {
    if (text == "none") return {};
    const std::size_t dots = text.find("..");
    const std::optional<Moment> from = parse_moment(text.substr(0, dots));
    const std::optional<Moment> to =
        dots == std::string::npos ? from : parse_moment(text.substr(dots + 2));
    if (!from || !to || to->last_day() < from->day)
        throw UsageError(
            "--chosen-on takes none, or FROM..TO with the earlier first, such as 2019..2021 or "
            "2019-07..2022-06; not '{}'",
            text);
    return {from->day, to->last_day()};
}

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
    const Design design(roads, works, studied, is_treated);
    if (options.chosen_on && options.chosen_on->size() > 0 &&
        options.chosen_on->first > design.learning.last)
        throw UsageError(
            "--chosen-on must start before the works, and the last of them began on {}",
            date_text(design.learning.last + 1));
    require_like_sites(design, studied);
    const Evaluation found =
        evaluate(design.treated, design.pools, design.learning, options.chosen_on);
    const Years years(design, found);

    Findings findings{context.new_result("effect"), {}};
    describe_effect(study, design, found, findings);
    describe_choice(found, options.chosen_on, findings);
    describe_years(years, findings);
    describe_surroundings(design, document.unit(), findings);
    if (cost) describe_saving(design, found, *cost, findings);
    if (!dating.empty()) findings.report.push_back(dating);
    Result& result = findings.result;
    result.summary.set("places", studied.size()).set("left_out", works.size() - studied.size());
    study.summarise(result.summary);
    result.add_main_table("effect", place_table(roads, works, studied, found, cost));
    result.add_lines(place_lines(study.units(), works));
    result.add_table("effect_years", years.table());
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
