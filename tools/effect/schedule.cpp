#include <algorithm>
#include <map>
#include <tuple>

#include "works.hpp"

namespace lnet::effect {
namespace {

/// That of most events: a few coarse times are left out, rather than blunt every date.
Precision usual_precision(const safety::Period& period) {
    std::vector<Precision> all;
    for (const std::uint32_t event : period.events) {
        if (const std::optional<Moment>& time = period.times[event])
            all.push_back(time->precision());
    }
    std::sort(all.begin(), all.end());
    return all.empty() ? Precision::day : all[all.size() / 2];
}

/// The day, month or year that holds a day.
Days whole(int day, Precision precision) {
    if (precision < Precision::month) return {day, day};
    const Moment moment =
        parse_moment(date_text(day).substr(0, precision == Precision::year ? 4 : 7))
            .value_or(Moment{day, {}, 0});
    return {moment.day, moment.last_day()};
}

/// Returns why it has no two periods, or nothing.
std::string set_periods(Work& work, Days data, Precision precision) {
    if (!work.start) return "no date";
    const Moment start = *work.start;
    // A bare day is when the change took effect. A month or a year is some time within it.
    const int last = work.end           ? work.end->last_day()
                     : start.months > 0 ? start.last_day()
                                        : start.day - 1;
    if (work.end && last < start.day) return "ends before it starts";
    work.before = {data.first, whole(start.day, precision).first - 1};
    work.after = {whole(last, precision).last + 1, data.last};
    if (start.day > data.last || last < data.first - 1) return "dates outside the data";
    if (work.before.size() <= 0) return "no period before";
    return work.after.size() <= 0 ? "no period after" : "";
}

/// Shared road goes to the first if the dates are the same. Otherwise it has no clean period before
/// or after, and goes to none.
void separate(std::vector<Work*>& works) {
    std::map<std::uint32_t, std::vector<const Work*>> claims;
    for (const Work* work : works) {
        for (const std::uint32_t cell : work->cells) claims[cell].push_back(work);
    }
    for (Work* work : works) {
        const Work* rival = nullptr;
        bool is_disputed = false;
        std::erase_if(work->cells, [&](std::uint32_t cell) {
            const std::vector<const Work*>& all = claims[cell];
            bool differs = false;
            for (const Work* other : all) {
                if (other == work) continue;
                differs = differs || other->before != work->before || other->after != work->after;
                rival = rival == nullptr ? other : rival;
            }
            is_disputed = is_disputed || differs;
            return differs || all.front() != work;
        });
        if (rival == nullptr) continue;
        work->add_note(fmt::format("it overlaps row {}, and {}", rival->row,
                                   is_disputed ? "road with two dates counts for neither"
                                               : "the road that they share counts once"));
        if (work->cells.empty() && work->is_studied()) work->left_out = "within other places";
    }
}

}  // namespace

std::vector<const Work*> schedule(std::vector<Work>& works, const safety::Study& study) {
    const Days data{study.period().first.value_or(0), study.period().last.value_or(-1)};
    const Precision precision = usual_precision(study.period());
    std::vector<Work*> within;
    for (Work& work : works) {
        if (!work.is_studied()) continue;
        work.left_out = set_periods(work, data, precision);
        // Works with only one period still spoil a period of any that they overlap.
        if (work.is_studied() || work.left_out.starts_with("no period")) within.push_back(&work);
    }
    std::stable_sort(within.begin(), within.end(), [](const Work* a, const Work* b) {
        return std::tie(a->before.last, a->after.first, a->cells) <
               std::tie(b->before.last, b->after.first, b->cells);
    });
    separate(within);
    std::erase_if(within, [](const Work* work) { return !work->is_studied(); });
    return {within.begin(), within.end()};
}

}  // namespace lnet::effect
