#include "effect.hpp"

#include <algorithm>
#include <map>

#include "base/file.hpp"
#include "base/text.hpp"
#include "groups.hpp"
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
    if (studied > 0 && studied < works.size())
        warn(fmt::format("{}: left out {} of {}: {}", file, works.size() - studied,
                         count_of(works.size(), "place"), reasons));
    constexpr std::size_t most_notes = 5;
    std::size_t notes = 0;
    for (const Work& work : works) {
        if (!work.note.empty() && ++notes <= most_notes)
            warn(fmt::format("{}: row {}: {}", file, work.row, work.note));
    }
    if (studied == 0)
        throw DataError(
            "{}: no place can be studied: {}. The events run {}; check --date and the file's CRS",
            file, reasons, study.period().words());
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
std::set<std::size_t> pools_without_trend(const Design& design) {
    std::set<std::size_t> found;
    for (const auto period : {&TreatedSite::before, &TreatedSite::after}) {
        std::map<std::size_t, Days> longest;  // by pool
        for (const TreatedSite& site : design.treated) {
            Days& days = longest[site.pool];
            if ((site.*period).size() > days.size()) days = site.*period;
        }
        for (const auto& pool : longest) {
            if (std::ranges::none_of(design.pools[pool.first], [&](const Site& other) {
                    return !other.untreated_until &&
                           count_within(other.accidents, pool.second) > 0.0;
                }))
                found.insert(pool.first);
        }
    }
    return found;
}

/// Takes out of `studied` the places that have nothing to be compared with. Nothing if none is
/// left.
std::optional<Design> design_study(const Roads& roads, std::span<Work> works,
                                   std::vector<const Work*>& studied,
                                   const std::vector<bool>& is_treated) {
    while (!studied.empty()) {
        Design design(roads, works, studied, is_treated);
        const std::set<std::size_t> pools = pools_without_trend(design);
        if (pools.empty()) return design;
        for (std::size_t at = 0; at < studied.size(); ++at) {
            if (pools.contains(design.treated[at].pool))
                works[static_cast<std::size_t>(studied[at] - works.data())].left_out =
                    roads.study.recording().has_several_areas() ? "no like sites recorded alike"
                                                                : "no accidents at like sites";
        }
        std::erase_if(studied, [](const Work* work) { return !work->is_studied(); });
    }
    return std::nullopt;
}

/// Nothing is wrong with the files, but a change in the records leaves nothing to compare.
Findings without_figure(const Roads& roads, std::span<const Work> works, Context& context) {
    const std::string reason = "no figure can be given, since no place has records to compare: " +
                               join(omissions(works), "; ");
    context.warn(reason);
    Findings findings{context.new_result("effect"),
                      {fmt::format("Of {}, {}.", roads.study.events_in_words(), reason)}};
    Result& result = findings.result;
    for (const char* key : {"cmf", "lower", "upper", "p_value", "naive"})
        result.summary.set_null(key);
    result.summary.set("places", std::size_t{0}).set("left_out", works.size());
    roads.study.summarise(result.summary);
    result.add_main_table("effect", place_table(roads, works, {}, {}, {}));
    result.add_lines(place_lines(roads.units, works));
    return findings;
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
    // A place is compared with its own past, and to drop it by its later record would bias that.
    safety::Options of_study = options.study;
    of_study.keeps_suspects = true;
    if (!(of_study.section_spf.mean + of_study.junction_spf.mean).empty())
        warn(
            "the supplied safety performance function is not used here: treated places are "
            "compared with untreated ones in these data");
    of_study.section_spf = of_study.junction_spf = {};
    of_study.spf_calibration = "none";
    const safety::Study study(document, of_study, std::move(period), warn, first_works);
    if (study.events().empty())
        throw DataError("there are no events to study{}",
                        study.period().events.empty() ? "" : ": none satisfies --focus");
    const std::optional<double> cost = mean_cost(study);
    if (!cost && !options.price.empty())
        throw UsageError("--price needs --cost, to put a value on the accidents saved");

    const Roads roads(study);
    std::vector<Work> works = std::move(file).place_on(roads);
    std::vector<bool> is_treated(study.units().cell_count(), false);
    // A road that opened or closed has changed too, and is no untreated site.
    for (std::uint32_t cell = 0; cell < is_treated.size(); ++cell) {
        const std::uint32_t unit = study.units().unit_of(cell);
        is_treated[cell] = study.units().open_share(unit) < study.recording().exposure(unit);
    }
    for (Work& work : works) {
        if (std::ranges::any_of(work.cells, [&](std::uint32_t cell) { return is_treated[cell]; }))
            work.add_note(
                "some of its road was shut for a time, which counts as an effect unless it was "
                "between --date and --end");
    }
    for (const Work& work : works) {
        for (const std::uint32_t cell : work.cells) is_treated[cell] = true;
    }
    std::vector<const Work*> studied = schedule(works, roads);
    const std::optional<Design> designed = design_study(roads, works, studied, is_treated);
    if (studied.empty() && std::ranges::any_of(works, [](const Work& work) {
            return contains(work.left_out, "recorded");
        }))
        return without_figure(roads, works, context);
    account_for(works, studied.size(), study, input_name(options.treated), warn);
    const Design& design =
        designed.value();  // NOLINT(bugprone-unchecked-optional-access): some are studied
    if (options.chosen_on && options.chosen_on->size() > 0 &&
        options.chosen_on->first > design.learning.last)
        throw UsageError(
            "--chosen-on must start before the works, and the last of them began on {}",
            date_text(design.learning.last + 1));
    const Subset all{studied, design.treated,
                     evaluate(design.treated, design.pools, design.learning, options.chosen_on)};
    const Evaluation& found = all.found;
    const Years years(design, found);

    Findings findings{context.new_result("effect"), {}};
    describe_effect(study, design, found, findings);
    describe_traffic(study, design, found, findings);
    describe_choice(found, options.chosen_on, findings);
    describe_years(years, findings);
    describe_surroundings(design, found.ratio, document.unit(), findings);
    if (cost) describe_appraisal(all, design, options, *cost, findings);
    if (!dating.empty()) findings.report.push_back(dating);
    Result& result = findings.result;
    result.summary.set("places", studied.size()).set("left_out", works.size() - studied.size());
    study.summarise(result.summary);
    result.add_main_table("effect", place_table(roads, works, studied, found, cost));
    result.add_lines(place_lines(study.units(), works));
    result.add_table("effect_years", years.table());
    if (!options.by.empty()) describe_groups(all, design, options, cost, findings);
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
