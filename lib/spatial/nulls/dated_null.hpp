#pragma once

#include "columns/dated_events.hpp"
#include "nulls/null_model.hpp"

// Null models on roads that change. Simulated events have the dates of the observed ones, and each
// is on a road that was open at its date.
namespace lnet {

struct DatedPattern {
    std::vector<Location> events;
    std::vector<std::uint32_t> donors;  ///< the observed event whose date each has
    std::vector<Days> days;

    /// Values of the observed events, for those that have their dates.
    template <typename Value>
    [[nodiscard]] std::vector<Value> of_donors(const std::vector<Value>& observed) const {
        std::vector<Value> values;
        values.reserve(donors.size());
        for (const std::uint32_t donor : donors) values.push_back(observed[donor]);
        return values;
    }
};

/// Whether the null of this name gives a rate while a road is open, as csr does.
[[nodiscard]] bool is_null_of_rates(const Document& document, const std::string& name);

/// For making a null whose patterns will come from draw_dated. If `dated` is not null, it withholds
/// the warning that a null of rates ignores the roads' dates.
[[nodiscard]] Warn dated_null_warner(const Document& document, const DatedEvents* dated,
                                     const std::string& name, const Warn& warn);

/// A null of rates places each event on the roads of its date. Any other says where the events of
/// the whole period fall, so its places stand, and get dates at which they were open. `days` are
/// those of the observed events. Throws DataError if the null has no open road for some date.
[[nodiscard]] DatedPattern draw_dated(const NullModel& null, bool is_of_rates,
                                      const ChangingRoads& roads, std::span<const Days> days,
                                      Rng& rng);

}  // namespace lnet
