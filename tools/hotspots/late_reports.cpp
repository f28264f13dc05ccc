#include "late_reports.hpp"

#include <algorithm>
#include <map>

namespace lnet::hotspots {
namespace {

/// Police reports are rarely later than this, and a burst at one site is no longer.
constexpr int usual_delay_months = 6;

/// The events up to a day that the earlier run lacks, the earliest first.
std::vector<std::size_t> added_events(std::span<const DatedEvent> events, const EarlierRun& earlier,
                                      int earlier_last) {
    std::map<std::pair<int, std::uint32_t>, int> known;
    std::map<int, int> unmatched;  // by day
    for (const EarlierRun::Event& event : earlier.events) {
        if (!event.time) continue;
        ++known[{event.time->day, event.today}];
        ++unmatched[event.time->day];
    }
    std::vector<std::size_t> added;
    for (std::size_t at = 0; at < events.size(); ++at) {
        const auto [day, site] = events[at];
        if (day > earlier_last) continue;
        if (known[{day, site}]-- > 0) {
            --unmatched[day];
        } else {
            added.push_back(at);
        }
    }
    // An earlier event that is missing from its site accounts for one elsewhere on that day.
    std::erase_if(added, [&](std::size_t at) { return unmatched[events[at].day]-- > 0; });
    std::stable_sort(added.begin(), added.end(),
                     [&](std::size_t a, std::size_t b) { return events[a].day < events[b].day; });
    return added;
}

}  // namespace

std::vector<bool> find_late_reports(std::span<const DatedEvent> events, const EarlierRun& earlier,
                                    int earlier_last) {
    const std::vector<std::size_t> added = added_events(events, earlier, earlier_last);
    const int recent = add_months(earlier_last, -usual_delay_months);
    std::map<std::uint32_t, std::pair<int, int>> spans;  // of each site's added events
    std::ptrdiff_t old = 0;
    for (const std::size_t at : added) {
        const auto [day, site] = events[at];
        spans.try_emplace(site, day, day).first->second.second = day;
        if (day <= recent) ++old;
    }
    // A back-fill is long past and outnumbers the rest of the news, or covers years at a site.
    const std::ptrdiff_t later = std::count_if(
        events.begin(), events.end(), [&](DatedEvent event) { return event.day > earlier_last; });
    std::vector<bool> is_late(events.size(), false);
    if (old > later + std::ssize(added) - old) return is_late;
    for (const std::size_t at : added) {
        const auto [first, last] = spans[events[at].site];
        is_late[at] = add_months(first, usual_delay_months) > last ||
                      (events[at].day > recent && 2 * old < std::ssize(added));
    }
    return is_late;
}

}  // namespace lnet::hotspots
