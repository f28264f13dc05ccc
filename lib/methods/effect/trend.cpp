#include "methods/effect/trend.hpp"

namespace lnet::effect {
namespace {

/// What turns an accident into one at the site's lightest traffic, so that none weighs over 1.
double at_steady_traffic(const Site& site, int day, Power power) {
    double least = infinity, own = infinity;
    for (const TrafficYear& year : site.traffic) {
        least = std::min(least, year.factor(power));
        if (year.days.first <= day) own = year.factor(power);
    }
    return site.traffic.empty() ? 1.0 : least / own;
}

}  // namespace

Trend::Trend(std::span<const Control> controls, Days span, Power power)
    : span_(span), power_(power) {
    const auto days = static_cast<std::size_t>(span.size());
    // Half an accident is spread over the span, so that no period has no exposure.
    std::vector<double> added(days, 0.5 / as_double(days));
    std::vector<double> leaving(days, 0.0);
    for (const Control& control : controls) {
        const Days seen = span.within({span.first, control.last});
        for (const Days accident : control.site->accidents) {
            if (!seen.holds(accident)) continue;
            const double weight =
                control.weight * at_steady_traffic(*control.site, accident.first, power);
            added[static_cast<std::size_t>(accident.first - span.first)] += weight;
            leaving[static_cast<std::size_t>(seen.last - span.first)] += weight;
        }
    }
    earlier_.assign(days + 1, 1.0);
    double so_far = 0.0;  // at the sites that are still untreated
    for (std::size_t day = 0; day < days; ++day) {
        earlier_[day] = so_far / (so_far + added[day]);
        so_far += added[day] - leaving[day];
    }
    for (std::size_t day = days; day-- > 0;) earlier_[day] *= earlier_[day + 1];
}

double Trend::share(Days days) const {
    days = days.within(span_);
    if (days.size() <= 0) return 0.0;
    return earlier_[static_cast<std::size_t>(days.last + 1 - span_.first)] -
           earlier_[static_cast<std::size_t>(days.first - span_.first)];
}

double Trend::share(Days days, const Site& site) const {
    if (site.traffic.empty()) return share(days);
    double sum = 0.0;
    for (const TrafficYear& year : site.traffic)
        sum += year.factor(power_) * share(days.within(year.days));
    return sum;
}

}  // namespace lnet::effect
