#include "ingest/date_text.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/encoding.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

constexpr int day_seconds = 86400;

/// A run of digits or of letters.
struct DatePart {
    std::string text;
    char after = ' ';  ///< the character that ends it

    [[nodiscard]] bool is_number() const { return is_digit(text.front()); }
    [[nodiscard]] int value() const { return text.size() > 8 ? -1 : std::stoi(text); }
};

std::vector<DatePart> tokens_of(std::string_view text) {
    const std::string folded = fold(narrowed(text.substr(0, 100)));
    std::vector<DatePart> tokens;
    for (std::size_t at = 0; at < folded.size();) {
        const auto kind = is_digit(folded[at]) ? is_digit : is_letter;
        std::size_t end = at;
        while (kind(folded[end])) ++end;
        if (end > at) tokens.push_back({folded.substr(at, end - at), folded[end]});
        at = std::max(end, at + 1);
    }
    return tokens;
}

std::optional<int> month_named(std::string_view word) {
    static const auto months = [] {
        std::array<std::span<const std::string_view>, 12> names;
        for (std::size_t month = 0; month < names.size(); ++month)
            names[month] = words_for("month:" + std::to_string(month + 1));
        return names;
    }();
    if (word.size() < 3) return std::nullopt;
    for (std::size_t month = 0; month < months.size(); ++month) {
        if (std::ranges::any_of(months[month],
                                [&](std::string_view name) { return name.starts_with(word); }))
            return static_cast<int>(month) + 1;
    }
    return std::nullopt;
}

std::optional<int> seconds_of(int hour, int minute, int second) {
    if (std::min({hour, minute, second}) < 0 || hour > 24 || minute >= 60 || second > 60)
        return std::nullopt;
    const int seconds = 3600 * hour + 60 * minute + std::min(second, 59);
    return seconds <= day_seconds ? std::optional(seconds) : std::nullopt;
}

/// The hour on the 24-hour clock, given the words that follow it.
int with_half_of_day(int hour, std::span<const DatePart> tokens) {
    for (const DatePart& token : tokens) {
        const bool morning = is_one_of(token.text, {"am", "a"});
        if (hour <= 12 && (morning || is_one_of(token.text, {"pm", "p"}))) {
            const bool is_marker =
                token.text.size() == 2 || &token == &tokens.back() || (&token)[1].text == "m";
            if (is_marker) return hour % 12 + (morning ? 0 : 12);
        }
    }
    return hour;
}

std::optional<int> clock_of(std::span<const DatePart> tokens) {
    while (!tokens.empty() && !tokens.front().is_number()) tokens = tokens.subspan(1);
    if (tokens.empty() || tokens[0].text.size() > 6) return std::nullopt;
    std::array<int, 3> parts{tokens[0].value(), 0, 0};
    const bool separated =
        tokens[0].after == ':' || tokens[0].after == '.' || tokens[0].after == 'h';
    if (!separated && tokens[0].text.size() > 4) {
        parts = {parts[0] / 10000, parts[0] / 100 % 100, parts[0] % 100};
    } else if (!separated && tokens[0].text.size() > 2) {
        parts = {parts[0] / 100, parts[0] % 100, 0};
    }
    for (std::size_t at = 0, part = 1; separated && part < 3; ++part) {
        const char mark = tokens[at].after;
        at += mark == 'h' ? 2 : 1;
        if (!contains(":.h", {&mark, 1}) || at >= tokens.size() || !tokens[at].is_number()) break;
        if (tokens[at].text.size() > 2) return std::nullopt;
        parts[part] = tokens[at].value();
    }
    return seconds_of(with_half_of_day(parts[0], tokens), parts[1], parts[2]);
}

WrittenDate after_1970(double seconds, bool has_clock) {
    const auto whole = static_cast<std::int64_t>(std::llround(seconds));
    const auto instant = std::chrono::sys_seconds(std::chrono::seconds(whole));
    const auto midnight = std::chrono::floor<std::chrono::days>(instant);
    const std::chrono::year_month_day civil(midnight);
    WrittenDate date;
    date.year = static_cast<int>(civil.year());
    date.month = static_cast<int>(static_cast<unsigned>(civil.month()));
    date.day = static_cast<int>(static_cast<unsigned>(civil.day()));
    if (has_clock) date.seconds = static_cast<int>((instant - midnight).count());
    return date;
}

std::optional<WrittenDate> counted_date(double number) {
    constexpr double spreadsheet_1970 = 25569.0;
    if (number >= 20000.0 && number < 80000.0) {
        return after_1970((number - spreadsheet_1970) * day_seconds, number != std::floor(number));
    }
    if (number >= 3e11 && number < 4e12) number /= 1000.0;
    if (number < 3e8 || number >= 4e9) return std::nullopt;
    WrittenDate date = after_1970(number, true);
    date.utc_offset = 0;
    return date;
}

/// YYYYMMDD, perhaps run together with HH, HHMM or HHMMSS.
std::optional<WrittenDate> packed_date(std::span<const DatePart> tokens) {
    const std::string& digits = tokens[0].text;
    const std::size_t size = digits.size();
    if ((size < 8 || size > 14 || size % 2 == 1) ||
        !(digits.starts_with("19") || digits.starts_with("20"))) {
        return std::nullopt;
    }
    const int number = std::stoi(digits.substr(0, 8));
    WrittenDate date;
    date.year = number / 10000;
    date.month = number / 100 % 100;
    date.day = number % 100;
    date.seconds = size > 8 ? clock_of(tokens_of(digits.substr(8))) : clock_of(tokens.subspan(1));
    return date;
}

/// Of a stamp that ends in Z, UTC, +01, +0100 or +01:00.
std::optional<int> utc_offset_of(std::string_view text, const DatePart& last) {
    if (is_one_of(last.text, {"z", "utc", "gmt"})) return 0;
    text = trim(text.substr(0, text.find_first_of("[(")));  // the zone's name may follow
    const std::size_t sign = text.find_last_of("+-");
    if (sign == std::string_view::npos) return std::nullopt;
    const std::string_view before = text.substr(0, sign);
    // 08:00-09:00 is a band of hours.
    const auto colons = std::count(before.begin(), before.end(), ':');
    if (text[sign] == '-' && colons < 2 && !contains(before, "T")) return std::nullopt;
    std::string digits(text.substr(sign + 1));
    std::erase(digits, ':');
    if (digits.size() == 2) digits += "00";
    if (digits.size() != 4 || !std::all_of(digits.begin(), digits.end(), is_digit) ||
        digits > "1400" || (colons == 0 && !contains(before, "T")))
        return std::nullopt;
    const int number = std::stoi(digits);
    return (text[sign] == '-' ? -60 : 60) * (number / 100 * 60 + number % 100);
}

/// Such as 18/02/2025.
bool starts_with_numeric_date(std::span<const DatePart> tokens) {
    return tokens.size() >= 3 &&
           std::all_of(tokens.begin(), tokens.begin() + 3, std::mem_fn(&DatePart::is_number)) &&
           tokens[0].after == tokens[1].after && contains("/-.", {&tokens[0].after, 1}) &&
           tokens[2].after != ':';
}

/// From the numbers outside the time of day, and the month if it was named.
std::optional<WrittenDate> arrange(const std::vector<DatePart>& numbers, std::optional<int> month) {
    if (numbers.size() != (month ? 2U : 3U)) return std::nullopt;
    const bool year_first = numbers.front().text.size() == 4;
    const DatePart& year = year_first ? numbers.front() : numbers.back();
    if (year.text.size() != 4 && year.text.size() != 2) return std::nullopt;
    WrittenDate date;
    date.year = full_year(year.value());
    date.month = month ? *month : numbers[1].value();
    date.day = (year_first ? numbers.back() : numbers.front()).value();
    if (!month && !year_first) {
        date.order =
            numbers[0].after == '.' ? WrittenDate::Order::day_usual : WrittenDate::Order::either;
    }
    return date;
}

}  // namespace

int full_year(int year) { return year >= 100 ? year : year + (year < 70 ? 2000 : 1900); }

std::optional<int> parse_date_part(std::string text) {
    // 2.000 may be a day, written with decimals.
    if (text.size() == 5 && contains(",. ", text.substr(1, 1)) && !text.ends_with(".000"))
        text.erase(1, 1);
    const double number = parse_number(text).value_or(-1.0);
    if (!(number >= 0.0 && number <= 9999.0) || number != std::floor(number)) return std::nullopt;
    return static_cast<int>(number);
}

std::optional<int> parse_month(std::string_view text) {
    const std::vector<DatePart> tokens = tokens_of(text);
    if (tokens.empty()) return std::nullopt;
    return tokens[0].is_number() ? tokens[0].value() : month_named(tokens[0].text);
}

std::optional<int> parse_clock(std::string_view text) {
    if (text.starts_with('-')) return std::nullopt;
    if (text.size() > 14 && contains(text, ":")) {
        if (const std::optional<WrittenDate> date = parse_date(text)) return date->seconds;
    }
    return clock_of(tokens_of(text));
}

std::optional<WrittenDate> parse_date(std::string_view text) {
    const std::vector<DatePart> tokens = tokens_of(text);
    if (tokens.empty()) return std::nullopt;
    if (tokens[0].is_number()) {
        if (std::optional<WrittenDate> date = packed_date(tokens)) {
            if (date->seconds) date->utc_offset = utc_offset_of(text, tokens.back());
            return date;
        }
    }
    if (const std::optional<double> number = parse_number(text)) return counted_date(*number);

    std::vector<DatePart> numbers;
    std::optional<int> month;
    std::optional<int> seconds;
    bool has_clock = false;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        const DatePart& token = tokens[at];
        const bool complete = numbers.size() == (month ? 2U : 3U);
        if (!token.is_number()) {
            // The last name wins: "mar" is Tuesday in "mar 4 feb 2025", and in "mar 04/02/2025".
            if (starts_with_numeric_date(std::span(tokens).subspan(at + 1))) continue;
            if (const std::optional<int> named = month_named(token.text); named && !has_clock)
                month = named;
        } else if (!has_clock && (complete || token.after == ':')) {
            has_clock = true;
            seconds = clock_of(std::span(tokens).subspan(at));
            while (at + 1 < tokens.size() && tokens[at].after == ':') ++at;
        } else if (!complete) {
            numbers.push_back(token);
        }
    }
    std::optional<WrittenDate> date = arrange(numbers, month);
    if (!date) return std::nullopt;
    date->seconds = seconds;
    if (seconds) date->utc_offset = utc_offset_of(text, tokens.back());
    return date;
}

std::optional<WrittenDate> parse_month_or_year(std::string_view text) {
    const auto in_year = [](double year, std::optional<int> month,
                            int months) -> std::optional<WrittenDate> {
        if (year < 1800.0 || year > 2199.0 || !month || *month < 1 || *month > 12)
            return std::nullopt;
        WrittenDate date;
        date.year = static_cast<int>(year);
        date.month = *month;
        date.day = 1;
        date.months = months;
        return date;
    };
    if (const std::optional<double> number = parse_number(text); number && *number > 100.0) {
        if (*number != std::floor(*number) || *number > 999999.0) return std::nullopt;
        const auto whole = static_cast<int>(*number);
        return whole < 10000 ? in_year(whole, 1, 12)
                             : in_year(std::floor(*number / 100.0), whole % 100, 1);
    }
    const std::vector<DatePart> tokens = tokens_of(text);
    if (tokens.size() != 2) return std::nullopt;
    const std::size_t year = tokens[0].is_number() && tokens[0].text.size() == 4 ? 0 : 1;
    if (!tokens[year].is_number()) return std::nullopt;
    return in_year(tokens[year].value(), parse_month(tokens[1 - year].text), 1);
}

std::optional<Moment> WrittenDate::moment(bool month_first) const {
    if (year < 1000 || year > 2999 || std::min(month, day) < 1 || std::max(month, day) > 31)
        return std::nullopt;
    const bool swaps = month_first && order != Order::certain;
    const std::chrono::year_month_day civil =
        std::chrono::year(year) / (swaps ? day : month) / (swaps ? month : day);
    if (!civil.ok()) return std::nullopt;
    return Moment{static_cast<int>(std::chrono::sys_days(civil).time_since_epoch().count()),
                  seconds, months};
}

}  // namespace lnet
