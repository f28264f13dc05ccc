#include "methods/risk/forecast.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "methods/risk/drift.hpp"

namespace lnet::risk {
namespace {

/// The mean and gamma shape of a lognormal rate with that mean and squared coefficient of
/// variation, once a count has been seen in `exposure` periods. By the trapezoid rule about the
/// mode.
std::pair<double, double> posterior(double mean, double overdispersion, double count,
                                    double exposure) {
    const double variance = std::log1p(overdispersion);
    const double due = mean * exposure;
    double mode = count > due ? std::log(count / due) : 0.0;
    for (double step = 1.0; std::abs(step) > 1e-3; mode += step) {
        const double pull = due * std::exp(mode);
        step = (count - pull - 0.5 - mode / variance) / (pull + 1.0 / variance);
    }
    const double width = 0.8 / std::sqrt(due * std::exp(mode) + 1.0 / variance);
    const auto log_density = [&](double effect) {
        return count * effect - due * std::exp(effect) -
               std::pow(effect + variance / 2.0, 2) / (2.0 * variance);
    };
    const double top = log_density(mode);
    std::array<double, 3> moments{};
    for (int node = -7; node <= 11; ++node) {
        const double weight = std::exp(log_density(mode + node * width) - top);
        const double excess = std::expm1(node * width);
        moments = {moments[0] + weight, moments[1] + weight * excess,
                   moments[2] + weight * excess * excess};
    }
    const double lift = moments[1] / moments[0];
    return {mean * std::exp(mode) * (1.0 + lift),
            std::pow(1.0 + lift, 2) / (moments[2] / moments[0] - lift * lift)};
}

std::vector<double> lengths_of(const Units& units) {
    std::vector<double> lengths(units.size());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit)
        lengths[unit] = units.open_length(unit);
    return lengths;
}

Features logarithm_of(const Units& units, const std::string& name, std::span<const double> above,
                      std::span<const double> below) {
    Features features;
    for (std::size_t kind = 0; kind < Units::kinds; ++kind) {
        Feature& feature =
            features.at(kind).emplace_back(Feature{name, {}, Feature::Scale::logarithm, true});
        for (std::uint32_t unit = units.of_kind(kind).first; unit < units.of_kind(kind).end; ++unit)
            feature.values.push_back(static_cast<float>(std::log(above[unit] / below[unit])));
    }
    return features;
}

}  // namespace

std::vector<double> count_by_unit(const Units& units, std::span<const Accident> accidents) {
    std::vector<double> counts(units.size(), 0.0);
    for (const Accident& accident : accidents) ++counts[units.unit_of(accident.cell)];
    return counts;
}

Prediction Forecast::of_cells(const Units& units, std::span<const std::uint32_t> cells) const {
    Prediction sum;
    for (std::size_t at = 0; at < cells.size();) {
        const std::uint32_t unit = units.unit_of(cells[at]);
        double part = 0.0;
        for (; at < cells.size() && units.unit_of(cells[at]) == unit; ++at)
            part += of_cell(units, cells[at]);
        sum.mean += part;
        sum.variance += part * mean[unit] / shape[unit];
    }
    sum.variance += (volatility.bunching + volatility.change * sum.mean) * sum.mean;
    return sum;
}

RateModel fit_roads(const Units& units, const Features& features, std::span<const double> counts) {
    return fit_rates({units, counts, lengths_of(units), {&features}});
}

PriorRates::PriorRates(const Units& of, const Features& with, std::vector<double> counted,
                       std::vector<double> exposed, Neighbourhood within)
    : units(of),
      features(with),
      counts(std::move(counted)),
      exposure(std::move(exposed)),
      reach(within),
      roads(fit_rates({units, counts, exposure, {&features}})) {
    const Features records = record_features(units, counts, roads, reach);
    typical = fit_rates({units, counts, roads.mean, {&records}});
}

PriorRates::PriorRates(const Units& of, const Features& with, std::span<const Accident> accidents)
    : PriorRates(of, with, count_by_unit(of, accidents), lengths_of(of), Neighbourhood::all) {}

RateModel PriorRates::of_focus(std::span<const double> in_focus) const {
    if (std::ranges::equal(in_focus, counts)) return typical;
    // The posterior mean of the rate of all accidents, given only the unit's other accidents.
    const double total = accurate_sum(counts);
    const double share = (total - accurate_sum(in_focus)) / total;
    std::vector<double> informed(units.size());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        const double shape = 1.0 / typical.overdispersion[unit];
        informed[unit] =
            (shape + counts[unit] - in_focus[unit]) / (shape / typical.mean[unit] + share);
    }
    const Features own =
        logarithm_of(units, "own record of other accidents", informed, typical.mean);
    const Features rate = logarithm_of(units, "rate of all accidents", typical.mean, exposure);
    RateData data{units, in_focus, informed, {&features, &own, &rate}};
    data.stated_ridge = 12.0;  // these are departures from all accidents, and so smaller
    const Features records = record_features(units, in_focus, fit_rates(data), reach);
    data.features.push_back(&records);
    return fit_rates(data);
}

std::vector<float> cell_shares(const Units& units, std::span<const Accident> accidents) {
    std::vector<std::uint32_t> of_cell(units.cell_count(), 0), of_unit(units.size(), 0);
    // How many accidents found so many before them in their cell, less those that did in their
    // unit, by its number of cells.
    std::map<std::pair<std::uint32_t, std::uint32_t>, double> repeats;
    for (const Accident& accident : accidents) {
        if (units.is_node(accident.cell)) continue;
        const std::uint32_t unit = units.unit_of(accident.cell);
        ++repeats[{of_cell[accident.cell]++, 1}];
        --repeats[{of_unit[unit]++, units.cells_of(unit).size()}];
    }
    std::pair<double, double> best{-infinity, 0.0};
    for (int step = -6; step <= 16; ++step) {
        const double prior = std::exp2(step / 2.0);
        double sum = -std::pow(step / 8.0 - 0.5, 2);
        for (const auto& [key, count] : repeats)
            sum += count * std::log1p(key.first / (prior * key.second));
        best = std::max(best, {sum, prior});
    }
    const double prior = best.second;
    std::vector<float> shares(units.cell_count());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        const Run cells = units.cells_of(unit);
        for (std::uint32_t cell = cells.first; cell < cells.end; ++cell)
            shares[cell] = static_cast<float>((prior + of_cell[cell]) /
                                              (prior * cells.size() + of_unit[unit]));
    }
    return shares;
}

Forecast forecast_units(const PriorRates& prior, std::span<const Accident> focus) {
    const Units& units = prior.units;
    Forecast made;
    made.roads = prior.roads.kinds;
    made.typical = prior.of_focus(count_by_unit(units, focus));
    made.drift = fit_drift(units, made.typical, focus);
    made.volatility = fit_volatility(units, focus);
    made.mean.assign(units.size(), 0.0);
    made.shape.resize(units.size());
    double usual_weight = 0.0;
    for (const Accident& accident : focus) {
        const double weight = weight_ahead(made.drift, accident.time);
        made.mean[units.unit_of(accident.cell)] += weight;
        usual_weight += weight / as_double(focus.size());
    }
    for (std::uint32_t unit = 0; unit < units.size(); ++unit)
        std::tie(made.mean[unit], made.shape[unit]) =
            posterior(made.typical.mean[unit], made.typical.overdispersion[unit], made.mean[unit],
                      usual_weight);
    for (std::vector<double>* means : {&made.mean, &made.typical.mean}) {
        const double scale = as_double(focus.size()) / accurate_sum(*means);
        for (double& mean : *means) mean *= scale;
    }
    return made;
}

Forecast forecast_focus(const Units& units, const Features& features,
                        std::span<const Accident> focus, std::span<const Accident> others) {
    std::vector<Accident> all(focus.begin(), focus.end());
    all.insert(all.end(), others.begin(), others.end());
    Forecast made = forecast_units(PriorRates(units, features, all), focus);
    made.share = cell_shares(units, all);
    return made;
}

}  // namespace lnet::risk
