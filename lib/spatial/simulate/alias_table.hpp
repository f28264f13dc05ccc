#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/numbers.hpp"

namespace lnet {

/// Picks rows in proportion to their masses, in constant time each (Walker 1977; Vose 1991).
class AliasTable {
public:
    /// A row whose mass is not positive is never picked. Throws DataError unless the others have
    /// a positive, finite total.
    explicit AliasTable(std::span<const double> masses);

    /// The row that a uniform number in [0, 1) picks.
    [[nodiscard]] std::uint32_t row_for(double share) const {
        const double position = share * as_double(slots_.size());
        const auto index = static_cast<std::uint32_t>(position);
        const Slot& slot = slots_[index];
        return slot.rows[static_cast<std::size_t>(position - index < slot.own_share)];
    }

private:
    /// There is one equally likely slot for each row with a mass.
    struct Slot {
        double own_share;
        std::array<std::uint32_t, 2> rows;  ///< the alias, then the slot's own row
    };

    std::vector<Slot> slots_;
};

}  // namespace lnet
