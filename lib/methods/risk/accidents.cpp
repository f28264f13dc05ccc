#include "methods/risk/accidents.hpp"

#include <algorithm>
#include <map>

namespace lnet::risk {

std::vector<double> count_by_unit(const Units& units, std::span<const Accident> accidents) {
    std::vector<double> counts(units.size(), 0.0);
    for (const Accident& accident : accidents) ++counts[units.unit_of(accident.cell)];
    return counts;
}

double cell_concentration(const Units& units, std::span<const Accident> accidents) {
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
    return best.second;
}

std::vector<float> cell_shares(const Units& units, std::span<const Accident> accidents) {
    const double prior = cell_concentration(units, accidents);
    const std::vector<double> of_unit = count_by_unit(units, accidents);
    std::vector<float> shares(units.cell_count(), 0.0F);
    for (const Accident& accident : accidents) ++shares[accident.cell];
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        const Run cells = units.cells_of(unit);
        for (std::uint32_t cell = cells.first; cell < cells.end; ++cell)
            shares[cell] =
                static_cast<float>((prior + shares[cell]) / (prior * cells.size() + of_unit[unit]));
    }
    return shares;
}

}  // namespace lnet::risk
