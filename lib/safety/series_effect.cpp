#include "safety/series_effect.hpp"

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "columns/changing.hpp"
#include "regression/negative_binomial.hpp"
#include "regression/poisson.hpp"

namespace lnet::safety {
namespace {

/// A day on which every series has a value.
struct SeriesDay {
    int day = 0;
    std::vector<double> values;  // of the series, and then of six days of the week
    double count = 0.0;
    double mean = 0.0;  // of the count, given that of its month

    [[nodiscard]] double factor(std::span<const double> slopes) const {
        double sum = 0.0;
        for (std::size_t at = 0; at < slopes.size(); ++at) sum += slopes[at] * values[at];
        return std::exp(sum);
    }
};
/// By YYYY-MM.
using SeriesMonths = std::map<std::string, std::vector<SeriesDay>>;

std::vector<SeriesDay> days_of_series(const Document& document, std::span<const std::string> names,
                                      const Period& period) {
    const Table& table = document.table(series_table);
    std::vector<int> dates;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const int day = parse_moment(table["date"].as_text(row)).value_or(Moment{}).day;
        if (!period.holds_back || day <= period.last) dates.push_back(day);
    }
    std::ranges::sort(dates);
    std::vector<SeriesDay> days;
    days.reserve(dates.size());
    for (const int day : dates) days.push_back({day, {}});
    for (const std::string& name : names) {
        const Column column = series_on(document, name, dates);
        if (!column.is_numeric())
            throw DataError("--covariates: the series {} must be numbers", in_quotes(name));
        for (std::size_t at = 0; at < days.size(); ++at)
            days[at].values.push_back(column.numbers()[at]);
    }
    std::erase_if(days, [](const SeriesDay& day) {
        return std::ranges::any_of(day.values, [](double value) { return std::isnan(value); });
    });
    return days;
}

/// The period's months that have accidents.
SeriesMonths months_with(std::span<const SeriesDay> days, const Period& period,
                         std::span<const std::uint32_t> events) {
    std::map<int, double> counts;
    for (const std::uint32_t event : events) {
        const std::optional<Moment>& time = period.times[event];
        if (time && time->months == 0) ++counts[time->day];
    }
    SeriesMonths months;
    for (SeriesDay day : days) {
        if (day.day < period.first || day.day > period.last) continue;
        day.count = counts[day.day];
        for (int weekday = 0; weekday < 6; ++weekday)
            day.values.push_back(as_double((day.day - weekday) % 7 == 0));
        months[date_text(day.day).substr(0, 7)].push_back(std::move(day));
    }
    std::erase_if(months, [](const auto& month) {
        return std::ranges::all_of(month.second, [](const auto& day) { return day.count == 0.0; });
    });
    return months;
}

/// Shares out each month's count by the slopes, and fits them anew. Each term is taken from its
/// mean in the month, which profiles out the months' levels.
CountFit fit_within_months(SeriesMonths& months, std::span<const double> slopes) {
    Design design{std::vector<std::string>(slopes.size() + 1), {}, {}, {}};
    CountResponse response;
    std::vector<std::vector<double>> columns(slopes.size());
    for (auto& [name, days] : months) {
        double count = 0.0, total = 0.0;
        std::vector<double> centres(slopes.size(), 0.0);
        for (const SeriesDay& day : days) {
            count += day.count;
            total += day.factor(slopes);
            for (std::size_t at = 0; at < slopes.size(); ++at)
                centres[at] += day.factor(slopes) * day.values[at];
        }
        for (SeriesDay& day : days) {
            day.mean = count * day.factor(slopes) / total;
            response.counts.push_back(day.count);
            design.offset.push_back(std::log(day.mean));
            for (std::size_t at = 0; at < slopes.size(); ++at) {
                columns[at].push_back(day.values[at] - centres[at] / total);
                design.offset.back() -= slopes[at] * columns[at].back();
            }
        }
    }
    design.values = design.weights = response.weights = std::vector(design.rows(), 1.0);
    for (const std::vector<double>& column : columns)
        design.values.insert(design.values.end(), column.begin(), column.end());
    return fit_negative_binomial(
        design, response,
        {.ridge = std::vector(design.columns(), 1.0), .has_overdispersion_prior = true});
}

/// Puts one series in standard deviations, which it returns. Days outside the months are kept
/// within the range of theirs, beyond which nothing was learned.
double standardise(std::size_t at, const std::string& name, SeriesMonths& months,
                   std::span<SeriesDay> all) {
    std::vector<double> values;
    bool varies = false;
    for (const auto& month : months) {
        for (const SeriesDay& day : month.second) {
            values.push_back(day.values[at]);
            varies = varies || day.values[at] != month.second.front().values[at];
        }
    }
    if (!varies)
        throw DataError(
            "--covariates: the series {} does not vary within any month that has events, so its "
            "effect cannot be told from the trend",
            in_quotes(name));
    const double mean = accurate_sum(values) / as_double(values.size());
    double variance = 0.0;
    for (const double value : values)
        variance += (value - mean) * (value - mean) / as_double(values.size());
    const auto range = std::ranges::minmax(values);
    const auto rescale = [&](SeriesDay& day) {
        day.values[at] =
            (std::clamp(day.values[at], range.min, range.max) - mean) / std::sqrt(variance);
    };
    std::ranges::for_each(all, rescale);
    for (auto& month : months) std::ranges::for_each(month.second, rescale);
    return std::sqrt(variance);
}

}  // namespace

std::vector<std::string> take_series(const Document& document, std::string& covariates) {
    std::vector<std::string> series, others;
    for (const std::string& given : split(covariates, ',')) {
        const std::string name(trim(given));
        const bool is_of_roads = document.has_column("edges", name) ||
                                 document.has_column("vertices", name) ||
                                 document.has_column("lixels", name);
        (is_series(document, name) && !is_of_roads ? series : others).push_back(name);
    }
    if (!series.empty()) covariates = join(others, ",");
    return series;
}

SeriesEffect::SeriesEffect(const Document& document, std::span<const std::string> names,
                           const Period& period, std::span<const std::uint32_t> events) {
    std::vector<SeriesDay> days = days_of_series(document, names, period);
    SeriesMonths months = months_with(days, period, events);
    if (months.empty())
        throw DataError("--covariates: no event is dated to a day on which the series {} is known",
                        in_quotes(names.front()));
    first = days.front().day;
    last = days.back().day;
    for (std::size_t at = 0; at < names.size(); ++at)
        terms.push_back({names[at], standardise(at, names[at], months, days)});
    std::vector<double> slopes(names.size() + 6, 0.0);
    CountFit fit;
    for (int round = 0; round < 4; ++round) {
        if (round > 0) slopes.assign(fit.coefficients.begin() + 1, fit.coefficients.end());
        fit = fit_within_months(months, slopes);
    }
    for (std::size_t at = 0; at < terms.size(); ++at) {
        terms[at].estimate = slopes[at] / terms[at].spread;
        terms[at].error =
            std::sqrt(fit.covariance[(at + 1) * (slopes.size() + 2)]) / terms[at].spread;
    }
    slopes.resize(names.size());
    std::map<std::string, std::pair<double, double>> usual;  // by MM: the factors' sum and number
    for (const SeriesDay& day : days) {
        auto& [sum, count] = usual[date_text(day.day).substr(5, 2)];
        sum += day.factor(slopes);
        ++count;
    }
    for (const auto& [name, own] : months) {
        const auto [sum, count] = usual[name.substr(5)];
        for (const SeriesDay& day : own)
            to_usual +=
                day.mean * (sum / count / day.factor(slopes) - 1.0) / as_double(events.size());
    }
}

}  // namespace lnet::safety
