#include "safety/traffic_change.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace lnet::safety {

TrafficPowers powers_of(const risk::RateModel& roads) {
    TrafficPowers powers;
    for (std::size_t kind = 0; kind < Units::kinds; ++kind) {
        powers.at(kind) = roads.kinds.at(kind).traffic;
        powers.at(kind).value = std::max(0.0, powers.at(kind).value);
    }
    return powers;
}

std::string powers_in_words(const TrafficPowers& powers, const Units& units) {
    const double between = powers[Units::pieces].value;
    if (units.junction_count() == 0) return fmt::format("the power {:.2f}", between);
    return fmt::format("the power {:.2f} at junctions and {:.2f} between them",
                       powers[Units::junctions].value, between);
}

TrafficChange::TrafficChange(const Traffic& traffic, const Units& units,
                             const std::vector<bool>& apart)
    : is_known_(units.size(), false) {
    constexpr int ever = 100'000'000;
    const Groups<Stretch> roads(units.size(), [&](const auto& add) {
        std::vector<Stretch> stretches;
        for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
            stretches.clear();
            units.add_stretches(units.cells_of(unit), stretches);
            for (const Stretch& stretch : stretches) {
                if (stretch.length() > 0.0 && traffic.is_by_year(stretch.edge)) add(unit, stretch);
            }
        }
    });
    for (std::uint32_t unit = 0; unit < units.size(); ++unit)
        is_known_[unit] = !roads[unit].empty();
    for (int year = traffic.first_year(); year <= traffic.last_year(); ++year) {
        const int start = parse_moment(std::to_string(year)).value_or(Moment{}).day;
        years_.emplace_back(start, add_months(start, 12) - 1);
        const std::vector<double> then = traffic.in_year(year);
        logs_.resize(logs_.size() + units.size());
        const std::span<float> own = std::span(logs_).last(units.size());
        double sum = 0.0, count = 0.0;
        for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
            if (!is_known_[unit]) continue;
            double travel = 0.0, mean_travel = 0.0;
            for (const Stretch& stretch : roads[unit]) {
                travel += stretch.length() * then[stretch.edge];
                mean_travel += stretch.length() * traffic[stretch.edge];
            }
            own[unit] = static_cast<float>(std::log(travel / mean_travel));
            if (!apart.empty() && apart[unit]) continue;
            sum += own[unit];
            ++count;
        }
        for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
            if (!is_known_[unit]) own[unit] = static_cast<float>(sum / std::max(1.0, count));
        }
    }
    years_.front().first = -ever;
    years_.back().second = ever;
}

double TrafficChange::exposure(std::uint32_t unit, double from, double to, double power) const {
    double sum = 0.0;
    for (std::size_t at = 0; at < years_.size(); ++at) {
        const double days =
            std::min(to, years_[at].second + 1.0) - std::max(from, as_double(years_[at].first));
        if (days > 0.0) sum += days * factor(unit, at, power);
    }
    return sum;
}

}  // namespace lnet::safety
