#include <algorithm>
#include <map>
#include <tuple>

#include "base/text.hpp"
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

/// Under four weeks, a count tells of the weather and of the works' last days, and not of a trend.
bool is_period(double days, Days data) { return days > std::min(27, data.size() / 10); }
bool is_period(Days days, Days data) { return is_period(days.size(), data); }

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
    if (!is_period(work.before, data)) return "no period before";
    return is_period(work.after, data) ? "" : "no period after";
}

/// Gives road that several works share to the smallest of them, whose periods then leave out all of
/// their dates. If that would shorten the periods of much other road, it goes to none.
class Overlaps {
public:
    Overlaps(const Units& units, Days data) : units_(units), data_(data) {}

    void settle(std::vector<Work*> works) && {
        std::ranges::stable_sort(works, {},
                                 [&](const Work* work) { return length_of(work->cells); });
        for (const Work* work : works) {
            for (const std::uint32_t cell : work->cells) claims_[cell].push_back(listed_.size());
            listed_.push_back(*work);
            lengths_.push_back(length_of(work->cells));
        }
        for (std::size_t at = 0; at < works.size(); ++at) {
            if (works[at]->is_studied()) settle_one(at, *works[at]);
        }
    }

private:
    [[nodiscard]] double length_of(std::span<const std::uint32_t> cells) const {
        double length = 0.0;
        for (const std::uint32_t cell : cells) length += units_.cell_length(cell);
        return length;
    }

    /// Narrows the periods to leave out a rival's works too, if that is worth the road gained.
    void take_in(const Work& rival, const Work& own, bool shares_most, Work& work) const {
        constexpr double slight = 0.9;  // of each period is kept
        const Days before{work.before.first, std::min(work.before.last, rival.before.last)};
        const Days after{std::max(work.after.first, rival.after.first), work.after.last};
        if (!is_period(before, data_) || !is_period(after, data_)) return;
        if (!shares_most && (before.size() < slight * own.before.size() ||
                             after.size() < slight * own.after.size()))
            return;
        if (before != work.before) work.start = rival.start;
        if (after != work.after) work.end = rival.end ? rival.end : rival.start;
        work.before = before;
        work.after = after;
        if (shares_most) work.kinds.insert(rival.kinds.begin(), rival.kinds.end());
    }

    void settle_one(std::size_t own, Work& work) {
        std::set<std::size_t> rows;
        std::map<std::size_t, double> shared;
        for (const std::uint32_t cell : work.cells) {
            for (const std::size_t other : claims_[cell]) {
                if (other == own) continue;
                rows.insert(listed_[other].row);
                if (!taken_.contains(cell)) shared[other] += units_.cell_length(cell);
            }
        }
        if (rows.empty()) return;
        std::erase_if(work.cells, [&](std::uint32_t cell) { return taken_.contains(cell); });
        const double free = length_of(work.cells);
        for (const auto& [other, length] : shared)
            take_in(listed_[other], listed_[own], length > free / 2.0, work);
        const auto disputed = std::erase_if(work.cells, [&](std::uint32_t cell) {
            return std::ranges::any_of(claims_[cell], [&](std::size_t other) {
                return !listed_[other].before.holds(work.before) ||
                       !listed_[other].after.holds(work.after);
            });
        });
        taken_.insert(work.cells.begin(), work.cells.end());
        // A price is spread evenly over its road, and follows it.
        work.price = 0.0;
        for (const std::uint32_t cell : work.cells) {
            for (const std::size_t other : claims_[cell])
                work.price += listed_[other].price * units_.cell_length(cell) / lengths_[other];
        }
        if (work.cells.empty()) work.left_out = "within other places";
        const bool is_narrowed =
            work.before != listed_[own].before || work.after != listed_[own].after;
        std::vector<std::string> numbers;
        numbers.reserve(rows.size());
        for (const std::size_t row : rows) numbers.push_back(std::to_string(row));
        work.add_note(fmt::format(
            "it overlaps {} {}, and {}", rows.size() == 1 ? "row" : "rows", list_names(numbers),
            is_narrowed && work.is_studied()
                ? fmt::format("is studied without the days from {} to {}",
                              date_text(work.before.last + 1), date_text(work.after.first - 1))
            : disputed > 0 ? "road with two dates is left out of it"
                           : "the road that they share counts once"));
    }

    const Units& units_;
    Days data_;
    std::vector<Work> listed_;  // as the file has them, the shortest first
    std::vector<double> lengths_;
    std::map<std::uint32_t, std::vector<std::size_t>> claims_;  // by cell
    std::set<std::uint32_t> taken_;
};

/// Keeps the largest part of its road that was recorded alike, if that has records on both sides.
void keep_recorded(Work& work, const Roads& roads, Days data) {
    std::map<std::uint32_t, double> lengths;
    for (const std::uint32_t cell : work.cells)
        lengths[roads.area_of(cell)] += roads.units.cell_length(cell);
    if (lengths.size() > 1) {
        const std::uint32_t area = std::ranges::max_element(lengths, {}, [](const auto& own) {
                                       return own.second;
                                   })->first;
        const double whole_length = roads.length_of(work.cells);
        std::erase_if(work.cells, [&](std::uint32_t cell) { return roads.area_of(cell) != area; });
        work.price *= lengths[area] / whole_length;
        work.add_note("part of its road was recorded in another way, and is left out");
    }
    if (!is_period(roads.recorded_days(work, work.before), data))
        work.left_out = "not recorded before";
    if (!is_period(roads.recorded_days(work, work.after), data))
        work.left_out = "not recorded after";
}

}  // namespace

double Roads::recorded_days(const Work& work, Days days) const {
    return study.recording().days(units.unit_of(work.cells.front()), days.first, days.last);
}

std::vector<const Work*> schedule(std::vector<Work>& works, const Roads& roads) {
    const safety::Study& study = roads.study;
    const Days data{study.period().first.value_or(0), study.period().last.value_or(-1)};
    const Precision precision = usual_precision(study.period());
    std::vector<Work*> within;
    for (Work& work : works) {
        const bool has_no_end = work.left_out == "unfinished" || work.left_out == "unreadable date";
        if (work.is_studied()) work.left_out = set_periods(work, data, precision);
        if (has_no_end && work.start) {
            work.before = {data.first, whole(work.start->day, precision).first - 1};
            work.after = {data.last + 1, data.last};
        }
        // Works with only one period still spoil a period of any that they overlap.
        if (work.is_studied() || work.left_out.starts_with("no period") ||
            (has_no_end && work.start && work.start->day <= data.last))
            within.push_back(&work);
    }
    const auto sort = [&] {
        std::ranges::stable_sort(within, {}, [](const Work* work) {
            return std::tie(work->before.last, work->after.first, work->cells);
        });
    };
    sort();
    Overlaps(study.units(), data).settle(within);
    for (Work* work : within) {
        if (work->is_studied()) keep_recorded(*work, roads, data);
    }
    sort();
    std::erase_if(within, [](const Work* work) { return !work->is_studied(); });
    return {within.begin(), within.end()};
}

}  // namespace lnet::effect
