#include "columns/times.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/stray_dates.hpp"
#include "base/text.hpp"

namespace lnet {

std::vector<std::optional<Moment>> event_times(const Document& document, const Warn& warn) {
    std::vector<std::optional<Moment>> times(document.events().size());
    if (!document.has_column("events", "time")) return times;
    const Column& column = document.table("events")["time"];
    for (std::size_t row = 0; row < times.size(); ++row) {
        if (column.is_null(row)) continue;
        times[row] = parse_moment(column.as_text(row));
        if (!times[row]) {
            throw DataError(
                "events, row {}: the time {} is not YYYY, YYYY-MM, YYYY-MM-DD or "
                "YYYY-MM-DDTHH:MM:SS",
                row, in_quotes(column.as_text(row)));
        }
    }
    const StrayDates strays(times);
    if (strays.rows.empty()) return times;
    warn(strays.warning([&](std::size_t row) {
        return fmt::format("{} in row {} of events", column.as_text(row), row);
    }));
    for (const std::size_t row : strays.rows) times[row].reset();
    return times;
}

TimeSpan::TimeSpan(const std::vector<std::optional<Moment>>& times) {
    for (const std::optional<Moment>& time : times) {
        if (!time) continue;
        if (empty()) first = last = time->day;
        first = std::min(first, time->day);
        last = std::max(last, time->last_day());
        precision = std::max(precision, time->precision());
    }
}

bool is_period(const std::string& name) {
    return !contains(name, " ") &&
           contains(" year quarter month week day hour weekday month_of_year ", " " + name + " ");
}

bool is_cyclic(const std::string& period) {
    return period == "hour" || period == "weekday" || period == "month_of_year";
}

Precision precision_of(const std::string& period) {
    if (period == "hour") return Precision::second;
    if (period == "year") return Precision::year;
    return period == "quarter" || period.starts_with("month") ? Precision::month : Precision::day;
}

std::string period_name(const std::string& period, Moment time) {
    if (time.precision() > precision_of(period)) return {};
    if (period == "hour") return std::to_string(time.seconds.value_or(0) / 3600);
    const int since_monday = (time.day % 7 + 10) % 7;
    if (period == "weekday") return std::to_string(since_monday + 1);
    if (period == "week") return date_text(time.day - since_monday);
    const std::string date = date_text(time.day);
    const int month = std::stoi(date.substr(5, 2));
    if (period == "month_of_year") return std::to_string(month);
    if (period == "quarter") return fmt::format("{}-Q{}", date.substr(0, 4), (month + 2) / 3);
    return date.substr(0, period == "year" ? 4 : period == "month" ? 7 : 10);
}

void require_times(const TimeSpan& span, const std::string& user, Precision coarsest) {
    if (span.empty())
        throw DataError(
            "{} needs the events' times, and they have none; name their columns with lnet-build "
            "--time",
            user);
    constexpr std::array<const char*, 4> names{"time of day", "day", "month", "year"};
    if (span.precision > coarsest)
        throw DataError("{} needs each event's {}, and there are times that give only the {}", user,
                        names.at(static_cast<std::size_t>(coarsest)),
                        names.at(static_cast<std::size_t>(span.precision)));
}

}  // namespace lnet
