#include "space_time.hpp"

#include <map>

#include "base/text.hpp"
#include "columns/place_names.hpp"

namespace lnet::clutter {

SpaceTime::SpaceTime(const Document& document, const Options& request, const NullModel& null,
                     Context& context)
    : document_(document),
      timeline_(read_timeline(document, "--duration", context.warner())),
      windows_(timeline_, request.duration.value_or(0.0)) {
    windows_.allows_for_habits = null.kind == NullModel::Kind::relabel;
    if (windows_.allows_for_habits && !request.background.empty())
        throw UsageError("--null relabel takes its background from the events; leave out --lambda");
    if (windows_.duration() > timeline_.days() / 2.0 + instant) {
        throw DataError("--duration: a window of {} is over half of the events' {}",
                        duration_text(windows_.duration()), duration_text(timeline_.days()));
    }
    if (request.duration < 0.9 * timeline_.tick) {
        context.warn(fmt::format(
            "{} known only to within {}, so a window is that long",
            timeline_.bare_date ? fmt::format("some times, as in row {}, are", *timeline_.bare_date)
                                : "the times are",
            duration_text(timeline_.tick)));
    }
    if (context.literal()) warn_of_repeats(document, timeline_, context.warner());
    const bool merges = !context.literal() && timeline_.tick < 1.0;
    const Sites sites = find_sites(document.network(), document.events());
    std::map<std::pair<std::uint32_t, double>, std::size_t> seen;
    windows_.timeline.times.clear();
    for (std::size_t row = 0; row < timeline_.times.size(); ++row) {
        const double time = timeline_.times[row];
        event_of_row_.push_back(
            merges ? seen.try_emplace({sites.of_event[row], time}, events_.size()).first->second
                   : row);
        if (event_of_row_.back() < events_.size()) continue;
        events_.push_back(document.events()[row]);
        windows_.timeline.times.push_back(time);
    }
    if (const std::size_t repeats = event_of_row_.size() - events_.size(); repeats > 0) {
        context.warn(fmt::format(
            "{} both the place and the time of another. Such rows are taken for one accident, and "
            "count once in the fit, the test and their zone; --literal counts each",
            count_of(repeats, "event repeats", "events repeat")));
    }
}

std::vector<Days> SpaceTime::of_events(std::span<const Days> of_rows) const {
    std::vector<Days> days(events_.size());
    for (std::size_t row = 0; row < of_rows.size(); ++row) days[event_of_row_[row]] = of_rows[row];
    return days;
}

void SpaceTime::restore_rows(Clutter& clutter, FeatureZones& zones) const {
    for (std::vector<double>* values : {&clutter.volume, &clutter.radius, &clutter.posterior,
                                        &clutter.component, &clutter.feature, &zones.of_event}) {
        std::vector<double> by_row;
        by_row.reserve(event_of_row_.size());
        for (const std::size_t event : event_of_row_) by_row.push_back((*values)[event]);
        *values = std::move(by_row);
    }
}

void SpaceTime::add_dates(const FeatureZones& zones, Table& table) const {
    std::vector<std::string> from(zones.length.size()), until(from);
    for (std::size_t event = 0; event < zones.of_event.size(); ++event) {
        if (std::isnan(zones.of_event[event])) continue;
        const auto zone = static_cast<std::size_t>(zones.of_event[event]);
        const std::string time = moment_text(timeline_.moments[event]);
        if (from[zone].empty() || time < from[zone]) from[zone] = time;
        until[zone] = std::max(until[zone], time);
    }
    table.set("from", Column::of_texts(from));
    table.set("until", Column::of_texts(until));
}

void SpaceTime::summarise(const ClutterOptions& options, Record& summary) const {
    summary.set("duration", windows_.duration())
        .set("volume_unit", windows_.allows_for_habits || options.background != nullptr
                                ? "expected events"
                                : "length times days");
}

Report SpaceTime::describe(const ClutterOptions& options, const Clutter& clutter,
                           const FeatureZones& zones) const {
    const Unit unit = document_.unit();
    const auto rate_text = [&](double rate) {
        if (windows_.allows_for_habits)
            return rounded_text(rate) + " times what is usual for the place and the time";
        return options.background != nullptr
                   ? rounded_text(rate) + " times the background"
                   : intensity_text(rate * days_per_year, unit) + " a year";
    };
    const std::vector<double>& rates = clutter.mixture.rates;
    Report report{
        fmt::format("{} judged by the nearest {} in a window of {} around each{}.",
                    count_of(timeline_.times.size(), "event"), count_of(clutter.k, "other"),
                    duration_text(windows_.duration()),
                    options.k ? "" : " (their number was chosen from the data; see --k)")};
    if (zones.core.empty() && options.seeks_outbreaks()) {
        report.emplace_back(
            "None is in a feature: no zone stands out from chance at about twice what is usual for "
            "its place, or more.");
        return report;
    }
    if (zones.core.empty()) {
        report.push_back(fmt::format("None is in a feature. The clutter's intensity is about {}.",
                                     rate_text(rates.back())));
        return report;
    }
    report.push_back(fmt::format(
        "{} of them are in features, at about {}, against {} in the clutter. They form {}, and "
        "those with most events are:",
        rounded_text(accurate_sum(clutter.feature)), rate_text(rates.front()),
        windows_.allows_for_habits ? rounded_text(rates.back()) : rate_text(rates.back()),
        count_of(zones.length.size(), "zone")));
    Table dates;
    add_dates(zones, dates);
    std::vector<std::string> lines;
    for (std::size_t zone = 0; zone < std::min<std::size_t>(5, zones.core.size()); ++zone) {
        lines.push_back(fmt::format("  {:>5} from {} to {}, {}", rounded_text(zones.events[zone]),
                                    dates["from"].text(zone).substr(0, 10),
                                    dates["until"].text(zone).substr(0, 10),
                                    describe_place(document_, zones.core[zone])));
    }
    report.push_back(join(lines, "\n"));
    if (!windows_.allows_for_habits) {
        report.emplace_back(
            "Against this background, places that are always busy can be features too. With --null "
            "relabel, a feature must be unusual for its place.");
    }
    return report;
}

}  // namespace lnet::clutter
