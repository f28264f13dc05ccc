#include "methods/risk/forecast.hpp"

#include <algorithm>
#include <map>

#include "base/parallel.hpp"
#include "methods/risk/drift.hpp"
#include "methods/risk/lognormal.hpp"

namespace lnet::risk {
namespace {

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

std::vector<Accident> joined(std::span<const Accident> focus, std::span<const Accident> others) {
    std::vector<Accident> all(focus.begin(), focus.end());
    all.insert(all.end(), others.begin(), others.end());
    return all;
}

const RaisedCell* find_raised(std::span<const RaisedCell> raised, std::uint32_t cell) {
    const auto found = std::ranges::lower_bound(raised, cell, {}, &RaisedCell::cell);
    return found != raised.end() && found->cell == cell ? &*found : nullptr;
}

/// The outliers of the accidents out of focus.
std::vector<Outlier> other_outliers(const PriorRates& prior, std::span<const Accident> others) {
    if (others.empty()) return {};
    RateModel typical = prior.typical;
    const double share = as_double(others.size()) / accurate_sum(prior.counts);
    for (double& mean : typical.mean) mean *= share;
    return fit_tail(prior.units, typical, others, cell_concentration(prior.units, others)).outliers;
}

std::vector<Accident> outside(const Units& units, std::span<const Accident> accidents,
                              const std::vector<bool>& left_out) {
    std::vector<Accident> kept;
    std::ranges::copy_if(accidents, std::back_inserter(kept), [&](const Accident& accident) {
        return !left_out[units.unit_of(accident.cell)];
    });
    return kept;
}

/// Turns the forecast for ordinary places into its mixture with the outliers'. An outlier's rate is
/// shared among its cells as their ordinary forecasts are.
void mix_in(const Units& units, std::span<const Outlier> outliers, Forecast& made) {
    struct Lift {
        double chance = 0.0, mean = 1.0, square = 1.0;  // of the rate, over the ordinary forecast
        std::uint32_t group = no_id;
    };
    std::map<std::uint32_t, Lift> lifts;
    std::uint32_t groups = 0;
    for (const Outlier& outlier : outliers) {
        double ordinary = 0.0, typical = 0.0;
        for (const std::uint32_t cell : outlier.cells) {
            const std::uint32_t unit = units.unit_of(cell);
            ordinary += made.of_cell(units, cell);
            typical += made.typical.mean[unit] / units.cells_of(unit).size();
        }
        const double scale = typical / ordinary;
        groups += lifts.contains(outlier.cells.front()) ? 0U : 1U;
        for (const std::uint32_t cell : outlier.cells) {
            Lift& lift = lifts[cell];
            lift = {lift.chance + outlier.chance,
                    lift.mean + outlier.chance * (outlier.ratio * scale - 1.0),
                    lift.square + outlier.chance * (outlier.square * scale * scale - 1.0), groups};
        }
    }
    for (auto next = lifts.begin(); next != lifts.end();) {
        const std::uint32_t unit = units.unit_of(next->first);
        const Run cells = units.cells_of(unit);
        double mean = 0.0, deviation = 0.0, ordinary = 0.0;
        for (std::uint32_t cell = cells.first; cell < cells.end; ++cell)
            mean += made.share[cell] * lifts[cell].mean;
        for (std::uint32_t cell = cells.first; cell < cells.end; ++cell) {
            const Lift& lift = lifts[cell];
            const double spread = std::sqrt(std::max(0.0, lift.square - lift.mean * lift.mean));
            deviation += made.share[cell] * spread;
            ordinary += made.share[cell] * std::max(0.0, 1.0 - lift.chance);
            made.share[cell] = static_cast<float>(made.share[cell] * lift.mean / mean);
            made.raised.push_back({cell, lift.group, made.share[cell],
                                   static_cast<float>(std::min(1.0, lift.chance)),
                                   static_cast<float>(spread / lift.mean)});
        }
        made.mean[unit] *= mean;
        made.shape[unit] = mean * mean / (ordinary / made.shape[unit] + deviation * deviation);
        next = lifts.lower_bound(cells.end);
    }
}

/// Sets the mean and the shape from each unit's prior and its own record, weighted by the drift.
void update_by_record(const Units& units, const RateModel& ordinary,
                      std::span<const Accident> focus, Forecast& made) {
    made.mean.assign(units.size(), 0.0);
    made.shape.resize(units.size());
    double usual_weight = 0.0;
    for (const Accident& accident : focus) {
        const double weight = weight_ahead(made.drift, accident.time);
        made.mean[units.unit_of(accident.cell)] += weight;
        usual_weight += weight / as_double(focus.size());
    }
    const Chunks chunks(units.size());
    parallel_for(chunks.size(), [&](std::size_t chunk) {
        for (std::size_t unit = chunks.begin(chunk); unit < chunks.end(chunk); ++unit) {
            const Posterior factor = lognormal_posterior(
                made.mean[unit], ordinary.mean[unit] * usual_weight, ordinary.overdispersion[unit]);
            made.mean[unit] = ordinary.mean[unit] * factor.mean;
            made.shape[unit] = factor.shape;
        }
    });
}

}  // namespace

void Forecast::share_out(const Units& units, std::span<const Accident> accidents) {
    share = cell_shares(units, accidents);
    for (const RaisedCell& own : raised) share[own.cell] = own.share;
}

double Forecast::outlier_chance(std::span<const std::uint32_t> cells) const {
    double most = 0.0;
    for (const std::uint32_t cell : cells) {
        if (const RaisedCell* own = find_raised(raised, cell))
            most = std::max(most, double{own->chance});
    }
    return most;
}

Prediction Forecast::of_cells(const Units& units, std::span<const std::uint32_t> cells) const {
    Prediction sum, ended;                       // the second is if every outlier ends at once
    std::map<std::uint32_t, double> deviations;  // by group, in the units so far
    for (std::size_t at = 0; at < cells.size();) {
        const std::uint32_t unit = units.unit_of(cells[at]);
        const std::size_t first = at;
        double part = 0.0;
        std::map<std::uint32_t, double> within;
        const Run whole = units.cells_of(unit);
        const auto next = std::ranges::lower_bound(raised, whole.first, {}, &RaisedCell::cell);
        const bool is_raised = next != raised.end() && next->cell < whole.end;
        for (; at < cells.size() && units.unit_of(cells[at]) == unit; ++at) {
            part += of_cell(units, cells[at]);
            if (const RaisedCell* own = is_raised ? find_raised(raised, cells[at]) : nullptr)
                within[own->group] += of_cell(units, cells[at]) * own->variation;
        }
        const double usual = within.empty()
                                 ? part
                                 : std::min(part, typical.mean[unit] * as_double(at - first) /
                                                      units.cells_of(unit).size());
        ended.mean += usual;
        ended.variance += usual * usual * typical.overdispersion[unit];
        sum.mean += part;
        sum.variance += part * mean[unit] / shape[unit];
        for (const auto& [group, deviation] : within) {
            sum.variance += 2.0 * deviations[group] * deviation;
            deviations[group] += deviation;
        }
    }
    for (Prediction* own : {&sum, &ended})
        own->variance += (volatility.bunching + volatility.change * own->mean) * own->mean;
    // The chance that an outlier lasts widens the interval upwards only.
    if (!deviations.empty()) sum.least = ended.interval().first;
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
    const Features records = record_features(*neighbours_of(units, features), counts, roads, reach);
    typical = fit_rates({units, counts, roads.mean, {&records}});
}

PriorRates::PriorRates(const Units& of, const Features& with, std::span<const Accident> accidents)
    : PriorRates(of, with, count_by_unit(of, accidents), lengths_of(of), Neighbourhood::all) {}

RateModel PriorRates::of_focus(std::span<const double> in_focus, std::span<const Outlier> outliers,
                               const std::vector<bool>* left_out, double least_empty_rows) const {
    if (std::ranges::equal(in_focus, counts)) {
        if (left_out == nullptr) return typical;
        const Features records =
            record_features(*neighbours_of(units, features), counts, roads, reach, left_out);
        return fit_rates({units, counts, roads.mean, {&records}, left_out});
    }
    // The posterior mean of the rate of all accidents, given only the unit's other accidents.
    const double total = accurate_sum(counts);
    const double share = (total - accurate_sum(in_focus)) / total;
    std::vector<double> informed(units.size());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        const double shape = 1.0 / typical.overdispersion[unit];
        informed[unit] =
            (shape + counts[unit] - in_focus[unit]) / (shape / typical.mean[unit] + share);
    }
    const std::vector<double> ordinary = informed;
    for (const Outlier& outlier : outliers) {
        for (const std::uint32_t cell : outlier.cells) {
            const std::uint32_t unit = units.unit_of(cell);
            informed[unit] += outlier.chance / units.cells_of(unit).size() *
                              (outlier.ratio * typical.mean[unit] - ordinary[unit]);
        }
    }
    const Features own =
        logarithm_of(units, "own record of other accidents", informed, typical.mean);
    const Features rate = logarithm_of(units, "rate of all accidents", typical.mean, exposure);
    RateData data{units, in_focus, informed, {&features, &own, &rate}, left_out};
    data.is_departure = true;
    data.stated_ridge = 12.0;  // departures from all accidents are small
    data.least_empty_rows = least_empty_rows;
    const Features records = record_features(*neighbours_of(units, features), in_focus,
                                             fit_rates(data), reach, left_out);
    data.features.push_back(&records);
    return fit_rates(data);
}

Forecast forecast_units(const PriorRates& prior, std::span<const Accident> focus,
                        std::span<const Accident> others) {
    const Units& units = prior.units;
    const std::vector<double> counts = count_by_unit(units, focus);
    const std::vector<Outlier> known = other_outliers(prior, others);
    const std::vector<Accident> all = joined(focus, others);
    Forecast made;
    made.roads = prior.roads.kinds;
    made.typical = prior.of_focus(counts, known);
    Tail tail = fit_tail(units, made.typical, focus, cell_concentration(units, all));
    // Outliers raise their neighbours' features, and so each other's typical rates. A second fit
    // without them is worth its time only if they hold much, and sound only if they leave enough.
    if (const double kept =
            as_double(outside(units, focus, tail.likely()).size()) / as_double(focus.size());
        kept < 0.95 && kept > 0.5) {
        const std::vector<bool> left_out = tail.likely();
        made.typical = prior.of_focus(counts, known, &left_out);
        tail = fit_tail(units, made.typical, focus,
                        cell_concentration(units, outside(units, all, left_out)));
    }
    made.ordinary = tail.ordinary;
    RateModel ordinary = made.typical;
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        ordinary.mean[unit] *= tail.ordinary.at(units.kind_of(unit)).mean;
        ordinary.overdispersion[unit] *= tail.ordinary.at(units.kind_of(unit)).overdispersion;
    }
    made.drift = fit_drift(units, ordinary, focus, tail.likely());
    made.volatility = fit_volatility(units, outside(units, focus, tail.likely()));
    update_by_record(units, ordinary, focus, made);
    made.share_out(units, all);
    mix_in(units, tail.outliers, made);
    for (std::vector<double>* means : {&made.mean, &made.typical.mean}) {
        const double scale = as_double(focus.size()) / accurate_sum(*means);
        for (double& mean : *means) mean *= scale;
    }
    return made;
}

Forecast forecast_kind(const PriorRates& prior, std::span<const Accident> kind, double drift) {
    constexpr double empty_rows = 3'000.0;
    Forecast made;
    made.drift = drift;
    update_by_record(prior.units,
                     prior.of_focus(count_by_unit(prior.units, kind), {}, nullptr, empty_rows),
                     kind, made);
    const double scale = as_double(kind.size()) / accurate_sum(made.mean);
    for (double& mean : made.mean) mean *= scale;
    return made;
}

Forecast forecast_focus(const Units& units, const Features& features,
                        std::span<const Accident> focus, std::span<const Accident> others) {
    return forecast_units(PriorRates(units, features, joined(focus, others)), focus, others);
}

}  // namespace lnet::risk
