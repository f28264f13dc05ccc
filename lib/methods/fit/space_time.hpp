#pragma once

#include <memory>

#include "regression/poisson.hpp"

// The log-linear Poisson likelihood in space and time, summed exactly over every place and every
// slot of time without listing those pairs.
namespace lnet {

/// A column of the model: a function of the place, times one of the time. An empty factor is 1.
struct ProductColumn {
    std::string name;
    std::vector<double> of_sites, of_slots;
};

/// Rows are as in a Design: nodes, events, and places to predict at. A site is a row in one year,
/// and is numbered row * years + year. Slots are days, months or years, in order.
struct SpaceTimeDesign {
    std::vector<ProductColumn> columns;  ///< without the intercept
    std::size_t years = 1;               ///< 1 if nothing along the roads changes
    std::vector<double> site_offset, slot_offset;
    std::vector<double> weights;  ///< of the nodes
    std::vector<double> days;     ///< in each slot
    std::vector<std::size_t> year_of_slot, slot_of_event;
    /// By slot, the positive share of the time in which a kind of place was open and recorded.
    std::vector<std::vector<double>> exposures;
    std::vector<std::size_t> exposure_of_row;
};

/// Sites that change alike in time form a class, and slots that act alike on all classes form a
/// group. The likelihood factorises within each pair of the two, so its cost is that of the sites,
/// plus the slots, plus those pairs. Coefficients are of the basis that over_period() returns.
class SpaceTimeModel {
public:
    /// Throws DataError, naming a term, if columns are collinear or there are too many pairs.
    explicit SpaceTimeModel(SpaceTimeDesign design);
    ~SpaceTimeModel();

    /// Of the first columns, the intercept among them. Throws DataError if there is no maximum.
    [[nodiscard]] Fit maximise(std::size_t columns, std::span<const double> start = {}) const;

    /// A design of the rows alone that, at this fit, has the same rate over the whole period, and
    /// the same gradient of it.
    [[nodiscard]] Basis over_period(const Fit& fit) const;

    /// The one-step jackknife over blocks of the map, which are given for each node and event.
    [[nodiscard]] std::vector<double> covariance_over_places(
        const Fit& fit, const Basis& period, std::span<const std::uint32_t> block) const;
    /// The same over blocks of time, which are given for each slot.
    [[nodiscard]] std::vector<double> covariance_over_slots(
        const Fit& fit, std::span<const std::uint32_t> block) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// The mean factor by which a covariance exceeds the fit's own, for the columns from `first` to
/// `end` once those before them are in the model (Rao and Scott 1984).
[[nodiscard]] double design_effect(std::span<const double> plain, std::span<const double> robust,
                                   std::size_t first, std::size_t end);

}  // namespace lnet
