#include "ingest/clock_column.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/numbers.hpp"
#include "ingest/date_text.hpp"

namespace lnet {
namespace {

using Spelling = ClockColumn::Spelling;

std::optional<int> seconds_by(Spelling spelling, double number) {
    if (number < 0.0 || number > 240000.0) return std::nullopt;
    const auto packed = [](double digits) -> std::optional<int> {
        const auto whole = static_cast<int>(std::lround(digits));
        if (std::abs(digits - whole) > 1e-4 || whole % 100 >= 60 || whole / 100 % 100 >= 60 ||
            whole > 240000)
            return std::nullopt;
        return 3600 * (whole / 10000) + 60 * (whole / 100 % 100) + whole % 100;
    };
    const auto counted = [&](double unit) -> std::optional<int> {
        if (number * unit > 86400.0) return std::nullopt;
        return static_cast<int>(std::lround(number * unit));
    };
    switch (spelling) {
        case Spelling::hours:
            return counted(3600.0);
        case Spelling::hours_minutes:
            return number > 24.0 ? std::nullopt : packed(10000.0 * number);
        case Spelling::hhmm:
            return packed(100.0 * number);
        case Spelling::hhmmss:
            return packed(number);
        case Spelling::minutes:
            return counted(60.0);
        case Spelling::seconds:
            return counted(1.0);
        case Spelling::share_of_day:
            return counted(86400.0);
    }
    return std::nullopt;
}

/// Each different number has one vote, so that no code for an unknown time outweighs the rest.
/// `widths` holds how many characters each was written with.
Spelling spelling_of(const std::map<double, std::size_t>& widths) {
    const auto share = [&](const auto& test) {
        return as_double(std::count_if(
                   widths.begin(), widths.end(),
                   [&](const auto& entry) { return test(entry.first, entry.second); })) /
               as_double(std::max<std::size_t>(1, widths.size()));
    };
    const auto fit = [&](Spelling spelling) {
        return share(
            [&](double number, std::size_t) { return seconds_by(spelling, number).has_value(); });
    };
    if (share([](double number, std::size_t) { return number != std::floor(number); }) > 0.25) {
        if (fit(Spelling::share_of_day) >= 0.9) return Spelling::share_of_day;
        const double in_hundredths = share([](double number, std::size_t) {
            return std::abs(100.0 * number - std::round(100.0 * number)) < 1e-6;
        });
        const double in_halves = share(
            [](double number, std::size_t) { return 2.0 * number == std::floor(2.0 * number); });
        if (fit(Spelling::hours) >= 0.9)
            return std::min(in_hundredths, fit(Spelling::hours_minutes)) >= 0.9 && in_halves < 1.0
                       ? Spelling::hours_minutes
                       : Spelling::hours;
    }
    if (share([](double number, std::size_t width) { return number > 2400.0 || width > 4; }) > 0.5)
        return fit(Spelling::hhmmss) >= fit(Spelling::seconds) - 0.1 ? Spelling::hhmmss
                                                                     : Spelling::seconds;
    if (share([](double number, std::size_t width) {
            return width > 2 && seconds_by(Spelling::hhmm, number);
        }) < 0.1)
        return Spelling::hours;
    return widths.size() >= 10 && fit(Spelling::minutes) > fit(Spelling::hhmm) + 0.15
               ? Spelling::minutes
               : Spelling::hhmm;
}

}  // namespace

bool ClockColumn::means_unknown(double number) {
    return number < 0.0 || number == 99.0 || number == 9998.0 || number == 9999.0 ||
           number == 99999.0 || number == 999999.0;
}

ClockColumn::ClockColumn(const Column& column) : seconds(column.size()) {
    std::vector<double> numbers(column.size(), missing);
    std::map<double, std::size_t> widths;
    for (std::size_t row = 0; row < column.size(); ++row) {
        const std::string text = column.as_text(row);
        const std::optional<double> number = parse_number(text);
        if (!number) {
            seconds[row] = parse_clock(text);
        } else if (std::isfinite(*number) && !means_unknown(*number)) {
            numbers[row] = *number;
            widths.try_emplace(*number, std::min(text.size(), text.find('.')));
        }
    }
    spelling = spelling_of(widths);
    for (std::size_t row = 0; row < column.size(); ++row) {
        if (!std::isnan(numbers[row])) seconds[row] = seconds_by(spelling, numbers[row]);
    }
}

}  // namespace lnet
