#include "safety/while_open.hpp"

#include "columns/open_roads.hpp"

namespace lnet::safety {
namespace {

std::vector<double> by_unit(const Units& units, std::span<const double> of_edges) {
    std::vector<double> shares;
    shares.reserve(units.size());
    std::vector<Stretch> stretches;
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        stretches.clear();
        units.add_stretches(units.cells_of(unit), stretches);
        double shut = 0.0;
        double length = 0.0;
        for (const Stretch& stretch : stretches) {
            shut += (1.0 - of_edges[stretch.edge]) * stretch.length();
            length += stretch.length();
        }
        shares.push_back(length > 0.0 ? std::max(hardly_open, 1.0 - shut / length) : 1.0);
    }
    return shares;
}

}  // namespace

std::vector<double> open_shares_of(const Document& document, const Units& units,
                                   const Period& period, const Warn& warn) {
    if (!has_road_dates(document) || period.events.empty()) return {};
    if (!period.first || !period.last) {
        const std::optional<Surface> open = open_shares(document, warn);
        return open ? by_unit(units, open->values()) : std::vector<double>{};
    }
    std::vector<double> shares =
        by_unit(units, OpenRoads(document).shares(days_between(*period.first, *period.last)));
    for (const std::uint32_t event : period.events) {
        if (shares[units.unit_of(units.cell_at(document.events()[event]))] <= hardly_open)
            refuse_closed_road(event);
    }
    return shares;
}

void scale_to_roads_ahead(const Study& study, std::initializer_list<std::vector<double>*> means) {
    const Period& period = study.period();
    const Units& units = study.units();
    const Recording& recording = study.recording();
    std::vector<double> ahead;
    if (has_road_dates(study.document()) && period.first && period.last)
        ahead = by_unit(units, OpenRoads(study.document())
                                   .shares(days_between(*period.last + 1,
                                                        2 * *period.last - *period.first + 1)));
    const std::vector<double> conditions = study.to_conditions_ahead();
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        const double scale =
            conditions[unit] * recording.to_whole(unit) *
            (ahead.empty() ? 1.0 : ahead[unit] * recording.exposure(unit) / units.open_share(unit));
        for (std::vector<double>* own : means) (*own)[unit] *= scale;
    }
}

}  // namespace lnet::safety
