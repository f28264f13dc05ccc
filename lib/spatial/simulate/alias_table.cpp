#include "simulate/alias_table.hpp"

#include <cmath>

#include "base/error.hpp"

namespace lnet {

AliasTable::AliasTable(std::span<const double> masses) {
    double total = 0.0;
    slots_.reserve(masses.size());
    for (std::uint32_t row = 0; row < masses.size(); ++row) {
        if (!(masses[row] > 0.0)) continue;
        total += masses[row];
        slots_.push_back({masses[row], {row, row}});
    }
    if (!(total > 0.0) || !std::isfinite(total)) {
        throw DataError("events cannot be drawn from an intensity whose total is {}", total);
    }
    std::vector<std::uint32_t> light;
    std::vector<std::uint32_t> heavy;
    for (std::uint32_t index = 0; index < slots_.size(); ++index) {
        double& share = slots_[index].own_share;
        share = share / total * as_double(slots_.size());
        (share < 1.0 ? light : heavy).push_back(index);
    }
    while (!light.empty() && !heavy.empty()) {
        Slot& filled = slots_[light.back()];
        Slot& giver = slots_[heavy.back()];
        light.pop_back();
        filled.rows[0] = giver.rows[1];
        if ((giver.own_share -= 1.0 - filled.own_share) >= 1.0) continue;
        light.push_back(heavy.back());
        heavy.pop_back();
    }
}

}  // namespace lnet
