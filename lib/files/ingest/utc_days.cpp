#include "ingest/utc_days.hpp"

#include <algorithm>
#include <cstdlib>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "ingest/placeholder_clocks.hpp"

namespace lnet {
namespace {

constexpr int an_hour = 3600;
constexpr int a_day = 24 * an_hour;

/// The one or two times of day that the stamps share, if a zone's midnight could be at them. Beside
/// a column of clocks a few rows are enough to tell.
std::vector<int> shared_clocks(const std::vector<std::optional<Moment>>& stamps, bool has_clocks) {
    std::vector<int> shared = placeholder_clocks(stamps);
    std::set<int> all;
    for (const std::optional<Moment>& stamp : stamps)
        all.insert(stamp.value_or(Moment{}).seconds.value_or(0));
    if (has_clocks && all.size() <= 2) {
        const int gap = *all.rbegin() - *all.begin();
        if (gap == 0 || gap == an_hour || gap == a_day - an_hour)
            shared.assign(all.begin(), all.end());
    }
    if (std::any_of(shared.begin(), shared.end(), [](int clock) { return clock % 900 != 0; }))
        shared.clear();
    return shared;
}

/// The earliest time of day in UTC that is the midnight of the next day; nothing if the stamps are
/// local noons. Summer time tells these apart: few zones in Asia keep it, and New Zealand, whose
/// midnight is London's noon, keeps it in the other half of the year.
std::optional<int> start_of_next_day(const std::vector<std::optional<Moment>>& stamps,
                                     const std::vector<int>& shared) {
    const int first = shared.front();
    if (shared.size() == 2 && first >= 14 * an_hour && first <= 19 * an_hour) return std::nullopt;
    if (first != 11 * an_hour) return 12 * an_hour + 1;
    if (shared.size() == 1) {
        throw DataError(
            "the dates are stamped 11:00 UTC, which is noon in some places and the start of the "
            "next day in others; give --time-zone, such as Pacific/Auckland");
    }
    int southern = 0;
    for (const std::optional<Moment>& stamp : stamps) {
        const Moment time = stamp.value_or(Moment{});
        const std::string month = date_text(time.day).substr(5, 2);
        southern += (time.seconds == first) == (month < "04" || month > "09") ? 1 : -1;
    }
    return southern > 0 ? std::optional(first) : std::nullopt;
}

std::size_t move_midnights(std::vector<std::optional<Moment>>& times,
                           const std::vector<std::size_t>& stamps, const std::vector<int>& shared,
                           int next_day) {
    std::size_t moved = 0;
    for (const std::size_t row : stamps) {
        const Moment stamp = times[row].value_or(Moment{});
        const int clock = stamp.seconds.value_or(0);
        if (std::find(shared.begin(), shared.end(), clock) == shared.end()) continue;
        const int days = clock >= next_day ? 1 : 0;
        times[row] = Moment{stamp.day + days, std::nullopt};
        moved += static_cast<std::size_t>(days);
    }
    return moved;
}

/// Within half a day either way.
int wrapped(int seconds) { return (seconds + 2 * a_day + a_day / 2) % a_day - a_day / 2; }

std::size_t move_instants(std::vector<std::optional<Moment>>& times,
                          const std::vector<std::size_t>& stamps,
                          std::span<const std::optional<int>> clocks) {
    const auto lead_at = [&](std::size_t row) {
        return clocks[row].value_or(0) - times[row].value_or(Moment{}).seconds.value_or(0);
    };
    std::vector<std::size_t> rows;
    std::vector<int> offsets;
    for (const std::size_t row : stamps) {
        if (!clocks[row]) continue;
        rows.push_back(row);
        // Zones run from 10 hours behind UTC to 13 ahead, but for a few islands.
        offsets.push_back(wrapped(lead_at(row) - 3 * an_hour / 2) + 3 * an_hour / 2);
    }
    if (rows.empty()) return 0;
    std::sort(offsets.begin(), offsets.end());
    const int offset = offsets[offsets.size() / 2];
    // Summer time, and clocks that give only the hour, each add an hour of spread.
    std::erase_if(rows, [&](std::size_t row) {
        return std::abs(wrapped(lead_at(row) - offset)) > 2 * an_hour;
    });
    if (10 * rows.size() < 9 * offsets.size()) return 0;
    std::size_t moved = 0;
    for (const std::size_t row : rows) {
        const int days = (offset + wrapped(lead_at(row) - offset) - lead_at(row)) / a_day;
        if (std::optional<Moment>& time = times[row]) time->day += days;
        moved += days != 0 ? 1U : 0U;
    }
    return moved;
}

}  // namespace

void move_to_local_days(std::vector<std::optional<Moment>>& times,
                        const std::vector<std::size_t>& stamps,
                        std::span<const std::optional<int>> clocks, const Warn& warn) {
    if (stamps.empty()) return;
    std::vector<std::optional<Moment>> stamped(stamps.size());
    for (std::size_t at = 0; at < stamps.size(); ++at) stamped[at] = times[stamps[at]];
    const std::vector<int> shared = shared_clocks(stamped, !clocks.empty());
    if (shared.empty()) {
        if (const std::size_t moved = clocks.empty() ? 0 : move_instants(times, stamps, clocks))
            warn(fmt::format(
                "the dates are in UTC and the times of day are local, so {} moved to the local day",
                count_of(moved, "row was", "rows were")));
        return;
    }
    const std::optional<int> next_day = start_of_next_day(stamped, shared);
    if (!next_day || *std::max_element(shared.begin(), shared.end()) < *next_day) return;
    const std::size_t moved = move_midnights(times, stamps, shared, *next_day);
    std::vector<std::string> texts(shared.size());
    for (std::size_t at = 0; at < shared.size(); ++at)
        texts[at] = moment_text({0, shared[at]}).substr(11, 5);
    warn(fmt::format(
        "the dates are stamped {} UTC, which is taken for local midnight, so {} moved to the next "
        "day; if that is wrong, give --time-zone",
        join(texts, " or "), count_of(moved, "row was", "rows were")));
}

}  // namespace lnet
