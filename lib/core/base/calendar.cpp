#include "base/calendar.hpp"

#include <fmt/core.h>

#include <chrono>

#include "base/text.hpp"

namespace lnet {
namespace {

namespace chrono = std::chrono;

chrono::year_month_day civil(int day) { return chrono::sys_days(chrono::days(day)); }
int day_number(chrono::year_month_day date) {
    return static_cast<int>(chrono::sys_days(date).time_since_epoch().count());
}

}  // namespace

Precision Moment::precision() const {
    if (months > 0) return months == 1 ? Precision::month : Precision::year;
    return seconds ? Precision::second : Precision::day;
}

int Moment::last_day() const { return months == 0 ? day : add_months(day, months) - 1; }

double Moment::days() const {
    return seconds ? day + *seconds / 86400.0 : (day + last_day() + 1) / 2.0;
}

std::optional<Moment> parse_moment(std::string_view text) {
    constexpr std::string_view form = "0000-00-00T00:00:00";
    const std::size_t size = text.size();
    if (size != 4 && size != 7 && size != 10 && size != form.size()) return std::nullopt;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (form[at] == '0' ? !is_digit(text[at]) : text[at] != form[at]) return std::nullopt;
    }
    const auto two = [&](std::size_t at) { return 10 * (text[at] - '0') + (text[at + 1] - '0'); };
    const chrono::year_month_day date =
        chrono::year(100 * two(0) + two(2)) / (size > 4 ? two(5) : 1) / (size > 7 ? two(8) : 1);
    if (!date.ok()) return std::nullopt;
    if (size <= 10) return Moment{day_number(date), {}, size == 4 ? 12 : size == 7 ? 1 : 0};
    if (two(11) > 23 || two(14) > 59 || two(17) > 59) return std::nullopt;
    return Moment{day_number(date), 3600 * two(11) + 60 * two(14) + two(17)};
}

std::string date_text(int day) {
    const chrono::year_month_day date = civil(day);
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

std::string moment_text(Moment time) {
    const std::string date = date_text(time.day);
    if (!time.seconds) return date.substr(0, time.months == 0 ? 10 : time.months == 1 ? 7 : 4);
    return fmt::format("{}T{:02}:{:02}:{:02}", date, *time.seconds / 3600, *time.seconds / 60 % 60,
                       *time.seconds % 60);
}

int add_months(int day, int months) {
    const chrono::year_month_day date = civil(day) + chrono::months(months);
    return day_number(date.ok() ? date : date.year() / date.month() / chrono::last);
}

}  // namespace lnet
