#include "base/timeline.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet {

Pace::Pace(const Timeline& timeline, std::span<const double> weights, double bandwidth) {
    // Cells are whole ticks, so that each is as likely to get a rounded time.
    step_ = std::min(bandwidth, timeline.days()) / 8.0;
    if (timeline.tick > 0.0) step_ = timeline.tick * std::ceil(step_ / timeline.tick);
    first_ = timeline.start + (step_ - timeline.tick) / 2.0;
    const auto cells = static_cast<std::size_t>(std::ceil((timeline.days() - instant) / step_));
    std::vector<double> counts(cells, 0.0);
    for (std::size_t event = 0; event < timeline.times.size(); ++event) {
        const double cell = (timeline.times[event] - timeline.start + instant) / step_;
        counts[std::min(cells - 1, static_cast<std::size_t>(cell))] +=
            weights.empty() ? 1.0 : weights[event];
    }
    const double mean_rate = accurate_sum(counts) / timeline.days();
    const auto reach =
        static_cast<std::size_t>(std::min(as_double(cells), 5.0 * bandwidth / step_ + 1.0));
    for (std::size_t cell = 0; cell < cells; ++cell) {
        double events = 0.0;
        double days = 0.0;
        for (std::size_t other = cell - std::min(cell, reach);
             other < std::min(cells, cell + reach + 1); ++other) {
            const double lag = (as_double(other) - as_double(cell)) * step_ / bandwidth;
            const double kernel = std::exp(-lag * lag / 2.0);
            events += kernel * counts[other];
            days += kernel * std::min(step_, timeline.days() - as_double(other) * step_);
        }
        values_.push_back(events / days / mean_rate);
    }
}

double Pace::at(double time) const {
    if (values_.empty()) return 1.0;
    const double place = std::clamp((time - first_) / step_, 0.0, as_double(values_.size() - 1));
    const auto cell = static_cast<std::size_t>(place);
    return std::lerp(values_[cell], values_[std::min(cell + 1, values_.size() - 1)],
                     place - as_double(cell));
}

double parse_duration(std::string_view text, std::string_view flag) {
    constexpr std::array<std::pair<std::string_view, double>, 4> units{
        {{"min", 1440.0}, {"h", 24.0}, {"d", 1.0}, {"", 1.0}}};
    const std::string_view given = trim(text);
    for (const auto& [name, per_day] : units) {
        if (!given.ends_with(name)) continue;
        const double days =
            parse_number(trim(given.substr(0, given.size() - name.size()))).value_or(missing) /
            per_day;
        if (days >= 1.0 / 1440.0 && days <= 1e6) return days;
    }
    throw UsageError(
        "{}: {} is not a time from a minute to a million days, such as 30d, 6h or 20min", flag,
        in_quotes(text));
}

std::string duration_text(double days) {
    const auto text = [](double count, const char* unit) {
        const std::string number = rounded_text(count);
        return fmt::format("{} {}{}", number, unit, number == "1" ? "" : "s");
    };
    return days >= 1.0          ? text(days, "day")
           : days >= 1.0 / 12.0 ? text(days * 24.0, "hour")
                                : text(days * 1440.0, "minute");
}

}  // namespace lnet
