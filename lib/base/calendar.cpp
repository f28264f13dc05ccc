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

std::optional<Moment> parse_moment(std::string_view text) {
    constexpr std::string_view form = "0000-00-00T00:00:00";
    if (text.size() != 10 && text.size() != form.size()) return std::nullopt;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (form[at] == '0' ? !is_digit(text[at]) : text[at] != form[at]) return std::nullopt;
    }
    const auto two = [&](std::size_t at) { return 10 * (text[at] - '0') + (text[at + 1] - '0'); };
    const chrono::year_month_day date = chrono::year(100 * two(0) + two(2)) / two(5) / two(8);
    if (!date.ok()) return std::nullopt;
    if (text.size() == 10) return Moment{day_number(date), {}};
    if (two(11) > 23 || two(14) > 59 || two(17) > 59) return std::nullopt;
    return Moment{day_number(date), 3600 * two(11) + 60 * two(14) + two(17)};
}

std::string date_text(int day) {
    const chrono::year_month_day date = civil(day);
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

int add_months(int day, int months) {
    const chrono::year_month_day date = civil(day) + chrono::months(months);
    return day_number(date.ok() ? date : date.year() / date.month() / chrono::last);
}

}  // namespace lnet
