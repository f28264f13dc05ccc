#include "safety/recording.hpp"

#include <map>

#include "columns/open_roads.hpp"

namespace lnet::safety {

Recording::Recording(const Document& document, const Units& units, const Period& period,
                     const std::vector<bool>& in_focus, const Warn& warn) {
    if (!period.first || !period.last) return;
    const int first = *period.first;
    const int last = *period.last;
    const Coverage coverage = period.coverage(document);
    all_ = coverage.of_all();
    focus_ = coverage.of_focus(document, period.times, in_focus);
    if (focus_.changes().empty()) return;
    warn(
        "each place counts only for the time in which it was recorded (--literal turns this "
        "off). " +
        focus_.notes());

    std::map<Coverage::Area, std::uint32_t> known;
    std::vector<Stretch> stretches;
    std::vector<EdgeId> edges;
    area_of_.reserve(units.size());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        stretches.clear();
        edges.clear();
        units.add_stretches(units.cells_of(unit), stretches);
        for (const Stretch& stretch : stretches) edges.push_back(stretch.edge);
        const auto [entry, is_new] =
            known.try_emplace(focus_.area_of(edges), static_cast<std::uint32_t>(areas_.size()));
        if (is_new) areas_.push_back({all_.area_of(edges), entry->first});
        area_of_.push_back(entry->second);
    }

    const double length = last - first + 1;
    double most = 0.0;
    for (const Area& area : areas_)
        most = std::max(most, all_.recorded_days(area.of_all, first, last));
    if (most == 0.0) return;
    for (Area& area : areas_) {
        const double of_all = all_.recorded_days(area.of_all, first, last);
        const double of_focus = focus_.recorded_days(area.of_focus, first, last);
        area.exposure = std::max(hardly_open, of_all / most);
        // A place with no records at all is forecast from like places, at their recorded time.
        area.to_whole = length / (of_focus > 0.0 ? of_focus : area.exposure * most);
    }
}

double Recording::days(std::uint32_t unit, int first, int last) const {
    return is_whole() ? last - first + 1
                      : focus_.recorded_days(areas_[area_of_[unit]].of_focus, first, last);
}

bool Recording::covers(std::uint32_t unit, Moment time) const {
    return is_whole() ||
           all_.recorded_days(areas_[area_of_[unit]].of_all, time.day, time.last_day()) > 0.0;
}

}  // namespace lnet::safety
