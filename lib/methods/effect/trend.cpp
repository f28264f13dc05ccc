#include "methods/effect/trend.hpp"

namespace lnet::effect {

Trend::Trend(std::span<const Control> controls, Days span) : span_(span) {
    const auto days = static_cast<std::size_t>(span.size());
    // Half an accident is spread over the span, so that no period has no exposure.
    std::vector<double> added(days, 0.5 / as_double(days));
    std::vector<double> leaving(days, 0.0);
    for (const Control& control : controls) {
        const Days seen = span.within({span.first, control.last});
        for (const Days accident : control.site->accidents) {
            if (!seen.holds(accident)) continue;
            added[static_cast<std::size_t>(accident.first - span.first)] += control.weight;
            leaving[static_cast<std::size_t>(seen.last - span.first)] += control.weight;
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

}  // namespace lnet::effect
