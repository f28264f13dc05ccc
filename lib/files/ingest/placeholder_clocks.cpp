#include "ingest/placeholder_clocks.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"

namespace lnet {

using Times = std::vector<std::optional<Moment>>;

std::vector<int> placeholder_clocks(const Times& times) {
    std::map<int, std::size_t> counts;
    std::set<int> days;
    std::size_t timed = 0;
    for (const std::optional<Moment>& time : times) {
        if (!time || !time->seconds) continue;
        ++counts[*time->seconds % 86400];
        ++timed;
        if (days.size() < 5) days.insert(time->day);
    }
    if (timed > 1 && counts.size() == 1 && counts.contains(0)) return {0};
    if (days.size() < 5) return {};
    for (const auto& [clock, count] : counts) {
        if (10 * count >= 9 * timed) return {clock};
    }
    for (const auto& [clock, count] : counts) {
        const auto later = counts.find((clock + 3600) % 86400);
        if (later != counts.end() && timed >= 10 && 10 * (count + later->second) >= 9 * timed)
            return {clock, later->first};
    }
    return {};
}

void drop_clocks(Times& times, const std::vector<int>& clocks, const Warn& warn) {
    if (clocks.empty()) return;
    std::size_t dropped = 0;
    for (std::optional<Moment>& time : times) {
        if (!time || !time->seconds ||
            std::find(clocks.begin(), clocks.end(), *time->seconds % 86400) == clocks.end())
            continue;
        time->seconds.reset();
        ++dropped;
    }
    std::vector<std::string> texts(clocks.size());
    for (std::size_t at = 0; at < clocks.size(); ++at)
        texts[at] = moment_text({0, clocks[at]}).substr(11);
    warn(
        fmt::format("the time of day is {} in {}, which is a placeholder; they keep the date alone",
                    join(texts, " or "), count_of(dropped, "row")));
}

void tell_heap_at_midnight(const Times& times, const Warn& warn) {
    const auto count_at = [&](int hour) {
        return static_cast<std::size_t>(
            std::count_if(times.begin(), times.end(), [&](const std::optional<Moment>& time) {
                return time && time->seconds == 3600 * hour;
            }));
    };
    const std::size_t midnights = count_at(0);
    if (midnights < 20 || midnights <= 4 * std::max(count_at(23), count_at(1))) return;
    warn(
        fmt::format("{} at exactly midnight, against {} at 23:00 and {} at 01:00, so it may stand "
                    "for an unknown hour; "
                    "to study hours, add --where \"time NOT LIKE '%T00:00:00'\"",
                    count_of(midnights, "row is", "rows are"), count_at(23), count_at(1)));
}

}  // namespace lnet
