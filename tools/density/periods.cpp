#include "periods.hpp"

#include "base/text.hpp"
#include "columns/period_lengths.hpp"
#include "columns/times.hpp"
#include "document/network_tables.hpp"

namespace lnet::density {
namespace {

/// The temporal kernel: the share of one period's event that each period gets. They sum to one.
std::vector<double> shares_in_time(std::size_t own, std::size_t periods, double bandwidth,
                                   bool wraps) {
    std::vector<double> shares(periods, 0.0);
    shares[own] = 1.0;
    for (std::size_t period = 0; period < periods && bandwidth > 0.0; ++period) {
        shares[period] = 0.0;
        for (int lap = wraps ? -3 : 0; lap <= (wraps ? 3 : 0); ++lap) {
            shares[period] +=
                std::exp(-std::pow((as_double(period) - as_double(own) + lap * as_double(periods)) /
                                       bandwidth,
                                   2) /
                         2.0);
        }
    }
    const double total = accurate_sum(shares);
    for (double& share : shares) share /= total;
    return shares;
}

/// Iterative proportional fitting: scales the parts until they add up to the whole on each lixel,
/// and each has its share of the mass.
void reconcile(std::vector<std::vector<double>>& parts, std::span<const double> shares,
               std::span<const double> whole, std::span<const Stretch> lixels) {
    const auto mass_of = [&](std::span<const double> values) {
        double mass = 0.0;
        for (std::size_t row = 0; row < lixels.size(); ++row)
            mass += values[row] * lixels[row].length();
        return mass;
    };
    const double total = mass_of(whole);
    double worst = infinity;
    for (int round = 0; round < 200 && worst > 1e-9; ++round) {
        worst = round == 0 ? infinity : 0.0;
        std::vector<double> sums(lixels.size(), 0.0);
        for (std::size_t part = 0; part < parts.size(); ++part) {
            const double mass = mass_of(parts[part]);
            if (!(mass > 0.0)) continue;
            const double factor = shares[part] * total / mass;
            worst = std::max(worst, std::abs(factor - 1.0));
            for (std::size_t row = 0; row < sums.size(); ++row)
                sums[row] += parts[part][row] *= factor;
        }
        for (std::vector<double>& part : parts) {
            for (std::size_t row = 0; row < sums.size(); ++row)
                part[row] = sums[row] > 0.0 ? part[row] * whole[row] / sums[row] : 0.0;
        }
    }
}

/// `shares` are those of shares_in_time, for each period.
std::vector<std::vector<double>> smooth_periods(const DensityStudy& study,
                                                const Categories& periods,
                                                const std::vector<std::vector<double>>& shares) {
    std::vector<double> known(study.weights.begin(), study.weights.end());
    for (std::size_t event = 0; event < known.size(); ++event) {
        if (periods.of_row[event] == no_id) known[event] = 0.0;
    }
    const double total = accurate_sum(known);
    std::vector<std::vector<double>> parts(shares.size());
    std::vector<double> masses(shares.size(), 0.0);
    for (std::size_t period = 0; period < parts.size(); ++period) {
        std::vector<double> weights = known;
        for (std::size_t event = 0; event < known.size(); ++event) {
            if (known[event] > 0.0) weights[event] *= shares[periods.of_row[event]][period];
        }
        if (total > 0.0) masses[period] = accurate_sum(weights) / total;
        parts[period] = study.smoother.smooth_part(weights, masses[period]);
    }
    if (!study.smoother.is_linear())
        reconcile(parts, masses, study.smoother.smooth(known).lixels,
                  study.smoother.lixels().lixels);
    return parts;
}

}  // namespace

void add_periods(const DensityStudy& study) {
    const std::string& by = study.request.by;
    const Categories periods = read_mark(study.document, by, study.context.warner());
    const std::vector<Stretch>& lixels = study.smoother.lixels().lixels;
    const std::size_t count = periods.names.size();
    if (as_double(count) * as_double(lixels.size()) > 3e7 || count > 5000) {
        throw DataError(
            "{} periods on {} lixels are too many; raise --lixel, or take a longer period", count,
            with_commas(lixels.size()));
    }
    if (const auto unknown = std::count(periods.of_row.begin(), periods.of_row.end(), no_id);
        unknown > 0) {
        study.context.warn(fmt::format(
            "{} no {}, and no part in the periods",
            count_of(static_cast<std::size_t>(unknown), "event has", "events have"), by));
    }
    const std::vector<double> days =
        period_lengths(study.document, by, periods, study.context.warner());
    if (!days.empty()) study.findings.result.summary.set("period_days", days);
    if (const std::string unequal = unequal_periods(periods, days); !unequal.empty())
        study.context.warn("each period's density counts its events, however long it is: " +
                           unequal);
    const bool is_time = !study.document.has_column("events", by);
    const double bandwidth =
        study.request.time_bandwidth.value_or(is_time && by == "hour" ? 1.0 : 0.0);
    std::vector<std::vector<double>> shares;
    for (std::size_t own = 0; own < count; ++own)
        shares.push_back(shares_in_time(own, count, bandwidth, is_time && is_cyclic(by)));

    std::vector<Stretch> rows;
    Column names(Column::Kind::text);
    Column values;
    const std::vector<std::vector<double>> parts = smooth_periods(study, periods, shares);
    for (std::size_t period = 0; period < count; ++period) {
        rows.insert(rows.end(), lixels.begin(), lixels.end());
        for (const double value : parts[period]) {
            names.push_text(periods.names[period]);
            values.push_number(value);
        }
    }
    Table table = stretch_table(rows);
    table.set("period", std::move(names));
    table.set("density", std::move(values));
    study.findings.result.add_table("periods", std::move(table));
    study.findings.result.summary.set("periods", count).set("time_bandwidth", bandwidth);
}

}  // namespace lnet::density
