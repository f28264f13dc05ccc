#include "design.hpp"

#include <algorithm>
#include <map>

#include "methods/risk/forecast.hpp"
#include "network/segment_index.hpp"

namespace lnet::effect {
namespace {

/// What the units had before any works of their own, within the learning period.
struct EarlyCounts {
    EarlyCounts(const safety::Study& study, std::span<const Work* const> works, Days learning)
        : all(study.units().size(), 0.0), in_focus(all), exposure(all.size(), 1.0) {
        const Units& units = study.units();
        std::vector<int> last(units.size(), learning.last);
        for (const Work* work : works) {
            for (const std::uint32_t cell : work->cells)
                last[units.unit_of(cell)] = std::min(last[units.unit_of(cell)], work->before.last);
        }
        std::vector<int> days;
        for (const std::uint32_t event : study.period().events) {
            const std::optional<Moment>& time = study.period().times[event];
            if (!time || time->last_day() > learning.last) continue;
            days.push_back(time->last_day());
            const std::uint32_t unit = units.unit_of(study.cell_of(event));
            if (days.back() > last[unit]) continue;
            ++all[unit];
            if (study.is_in_focus(event)) ++in_focus[unit];
        }
        std::sort(days.begin(), days.end());
        for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
            if (last[unit] == learning.last) continue;
            const auto seen = std::upper_bound(days.begin(), days.end(), last[unit]) - days.begin();
            exposure[unit] = (as_double(seen) + 0.5) / (as_double(days.size()) + 0.5);
        }
    }

    std::vector<double> all, in_focus, exposure;
};

/// By unit, over the whole learning period. The treated units' earlier years take part, since a fit
/// without the worst sites would expect too little of sites like them. It sets the powers too.
std::vector<double> typical_counts(const safety::Study& study, const EarlyCounts& early,
                                   safety::TrafficPowers& powers) {
    const Units& units = study.units();
    std::vector<double> base(units.size());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit)
        base[unit] = units.open_length(unit) * early.exposure[unit];
    const risk::PriorRates prior(units, study.features(), early.all, std::move(base),
                                 risk::Neighbourhood::broad);
    if (study.traffic().is_by_year())
        powers = safety::powers_of(
            early.in_focus == early.all
                ? prior.roads
                : risk::fit_rates({units, early.in_focus, prior.exposure, {&study.features()}}));
    risk::RateModel typical = prior.of_focus(early.in_focus);
    for (std::uint32_t unit = 0; unit < units.size(); ++unit)
        typical.mean[unit] /= early.exposure[unit];
    return std::move(typical.mean);
}

/// For each untreated cell within reach of a work, the nearest work; otherwise no_id.
std::vector<std::uint32_t> nearest_works(const Roads& roads, std::span<const Work* const> works,
                                         const std::vector<bool>& is_treated, double reach) {
    std::vector<Point> points;
    std::vector<std::uint32_t> owners;
    for (std::uint32_t work = 0; work < works.size(); ++work) {
        for (const std::uint32_t cell : works[work]->cells) {
            points.push_back(roads.centres[cell]);
            owners.push_back(work);
        }
    }
    const Polylines spots = Polylines::of_points(points);
    const SegmentIndex index(spots);
    std::vector<std::uint32_t> nearest(is_treated.size(), no_id);
    for (std::uint32_t cell = 0; cell < nearest.size(); ++cell) {
        if (is_treated[cell]) continue;
        if (const std::optional<Foot> foot = index.nearest(roads.centres[cell], reach))
            nearest[cell] = owners[foot->segment.line];
    }
    return nearest;
}

/// The cells along Morton's curve, on which a run is a fairly compact area.
std::vector<std::uint32_t> by_area(const Roads& roads) {
    constexpr unsigned bits = 16;
    const Box box = bounding_box(roads.centres);
    const double scale = ((1U << bits) - 1) / std::max(box.extent(), roads.units.window());
    std::vector<std::pair<std::uint32_t, std::uint32_t>> keys;
    keys.reserve(roads.centres.size());
    for (const Point centre : roads.centres) {
        const auto x = static_cast<std::uint32_t>((centre.x - box.low.x) * scale);
        const auto y = static_cast<std::uint32_t>((centre.y - box.low.y) * scale);
        std::uint32_t key = 0;
        for (unsigned bit = 0; bit < bits; ++bit)
            key |= ((x >> bit & 1U) | (y >> bit & 1U) << 1U) << 2 * bit;
        keys.emplace_back(key, static_cast<std::uint32_t>(keys.size()));
    }
    std::sort(keys.begin(), keys.end());
    std::vector<std::uint32_t> cells(keys.size());
    for (std::size_t at = 0; at < keys.size(); ++at) cells[at] = keys[at].second;
    return cells;
}

/// The cells street after street, with the junctions on the way or with only the minor ones.
std::vector<std::uint32_t> by_street(const Roads& roads, bool with_junctions) {
    const Units& units = roads.units;
    std::vector<std::uint32_t> cells;
    if (!with_junctions) {
        for (const Run street : roads.line.streets()) {
            if (street.size() == 1 && roads.line.complex_at(street.first) != no_id) continue;
            const std::vector<std::uint32_t> own = roads.line.cells_of(street);
            cells.insert(cells.end(), own.begin(), own.end());
        }
        return cells;
    }
    std::vector<bool> is_seen(units.node_count(), false);
    for (std::uint32_t stroke = 0; stroke < units.strokes().size(); ++stroke) {
        for (const LinkEnd step : units.strokes().steps(stroke)) {
            const std::uint32_t node = units.node_at(units.links().vertex_at(step));
            if (node != no_id && !is_seen[node]) {
                is_seen[node] = true;
                cells.push_back(node);
            }
            const Run own = units.cells_of_link(step.link);
            for (std::uint32_t at = 0; at < own.size(); ++at)
                cells.push_back(step.is_start ? own.first + at : own.end - 1 - at);
        }
    }
    return cells;
}

/// Gives sites their traffic by year, if the study has that.
class SiteTraffic {
public:
    /// Roads with no figures by year follow the untreated ones, and not those of the works.
    SiteTraffic(const safety::Study& study, const safety::TrafficPowers& powers,
                const std::vector<bool>& is_barred)
        : units_(study.units()), powers_(powers) {
        if (!study.traffic().is_by_year()) return;
        std::vector<bool> apart(units_.size(), false);
        for (std::uint32_t cell = 0; cell < is_barred.size(); ++cell) {
            if (is_barred[cell]) apart[units_.unit_of(cell)] = true;
        }
        change_.emplace(study.traffic(), units_, apart);
    }

    [[nodiscard]] bool is_known(std::span<const std::uint32_t> cells) const {
        return std::ranges::any_of(cells, [&](std::uint32_t cell) {
            return change_ && change_->is_known(units_.unit_of(cell));
        });
    }

    /// Mixes in the traffic of a unit, which has that share of the site's typical count so far.
    void add(std::uint32_t unit, double share, Site& site) const {
        if (!change_) return;
        const auto [power, error] = powers_.at(units_.kind_of(unit));
        site.traffic.resize(change_->years().size());
        for (std::size_t at = 0; at < site.traffic.size(); ++at) {
            auto& [days, factors] = site.traffic[at];
            days = {change_->years()[at].first, change_->years()[at].second};
            factors = {1.0, std::lerp(factors[1], change_->factor(unit, at, power), share),
                       std::lerp(factors[2], change_->factor(unit, at, power + error), share)};
        }
    }

private:
    const Units& units_;
    safety::TrafficPowers powers_;
    std::optional<safety::TrafficChange> change_;
};

/// Makes sites of cells, and a pool of untreated ones for each shape, size and area of recording
/// that is asked for.
class SiteMaker {
public:
    SiteMaker(const Roads& roads, std::vector<double> typical, std::vector<bool> is_barred,
              const SiteTraffic& traffic, std::vector<Pool>& pools)
        : roads_(roads),
          traffic_(traffic),
          typical_(std::move(typical)),
          is_barred_(std::move(is_barred)),
          accidents_(roads.units.cell_count(),
                     [&](const auto& add) {
                         for (const std::uint32_t event : roads.study.events()) {
                             if (const auto& time = roads.study.period().times[event])
                                 add(roads.study.cell_of(event), {time->day, time->last_day()});
                         }
                     }),
          pools_(pools) {}

    TreatedSite treated(std::span<const std::uint32_t> cells, Shape shape, const Work& dates) {
        const double size = size_of(cells, shape);
        const std::uint32_t area = roads_.area_of(cells.front());
        const auto [entry, is_new] = known_.try_emplace({shape, size, area}, pools_.size());
        if (is_new)
            pools_.push_back(shape == Shape::junction ? junctions(area) : tiles(shape, size, area));
        TreatedSite made{{}, entry->second, dates.before, dates.after, shape != Shape::junction};
        made.has_free_ends = shape != Shape::junction && shape != Shape::area;
        made.recorded = [&roads = roads_, &dates](Days days) {
            return roads.recorded_days(dates, days);
        };
        for (const std::uint32_t cell : cells) add(cell, made.site);
        return made;
    }

    /// Works that come too late to be studied join the pool of their kind until then.
    void add_later(const Work& work) {
        const std::uint32_t area = roads_.area_of(work.cells.front());
        const auto entry = known_.find({work.shape, size_of(work.cells, work.shape), area});
        if (entry == known_.end() || std::ranges::any_of(work.cells, [&](std::uint32_t cell) {
                return roads_.area_of(cell) != area;
            }))
            return;
        Site& site = pools_[entry->second].emplace_back();
        site.untreated_until = work.before.last;
        for (const std::uint32_t cell : work.cells) add(cell, site);
    }

private:
    /// In windows. Sizes go in steps of four times, so that there are few pools.
    [[nodiscard]] double size_of(std::span<const std::uint32_t> cells, Shape shape) const {
        const double windows = std::max(1.0, roads_.length_of(cells) / roads_.units.window());
        return shape == Shape::junction ? 0.0 : std::pow(4.0, std::round(std::log2(windows) / 2.0));
    }

    void add(std::uint32_t cell, Site& site) const {
        const std::uint32_t unit = roads_.units.unit_of(cell);
        const double own = typical_[unit] / roads_.units.cells_of(unit).size();
        site.typical += own;
        traffic_.add(unit, site.typical > 0.0 ? own / site.typical : 1.0, site);
        site.accidents.insert(site.accidents.end(), accidents_[cell].begin(),
                              accidents_[cell].end());
    }

    [[nodiscard]] bool is_control(std::uint32_t cell, std::uint32_t area) const {
        return !is_barred_[cell] && roads_.area_of(cell) == area;
    }

    [[nodiscard]] Pool junctions(std::uint32_t area) const {
        const Complexes& complexes = roads_.places.complexes();
        Pool pool;
        for (std::uint32_t complex = 0; complex < complexes.size(); ++complex) {
            const std::uint32_t slot =
                roads_.line.slot_of(roads_.units.node_at(complexes.junctions(complex).front()));
            const std::vector<std::uint32_t> cells = roads_.line.cells_of({slot, slot + 1});
            if (std::any_of(cells.begin(), cells.end(),
                            [&](std::uint32_t cell) { return !is_control(cell, area); }))
                continue;
            Site& site = pool.emplace_back();
            for (const std::uint32_t cell : cells) add(cell, site);
        }
        return pool;
    }

    Pool tiles(Shape shape, double windows, std::uint32_t area) {
        if (shape == Shape::area && areas_.empty()) areas_ = by_area(roads_);
        const std::vector<std::uint32_t> streets =
            shape == Shape::area ? std::vector<std::uint32_t>() : by_street(roads_, windows > 1.0);
        Pool pool;
        double length = infinity;
        for (const std::uint32_t cell : shape == Shape::area ? areas_ : streets) {
            if (!is_control(cell, area)) continue;
            const double own = roads_.units.cell_length(cell);
            if (length + own / 2.0 > windows * roads_.units.window()) {
                pool.emplace_back();
                length = 0.0;
            }
            length += own;
            add(cell, pool.back());
        }
        return pool;
    }

    const Roads& roads_;
    const SiteTraffic& traffic_;
    std::vector<double> typical_;
    std::vector<bool> is_barred_;
    Groups<Days> accidents_;
    std::vector<std::uint32_t> areas_;
    std::map<std::tuple<Shape, double, std::uint32_t>, std::size_t> known_;
    std::vector<Pool>& pools_;
};

}  // namespace

Design::Design(const Roads& roads, std::span<const Work> listed, std::span<const Work* const> works,
               const std::vector<bool>& is_treated)
    : learning(works.back()->before), reach(1.5 * roads.units.window()) {
    std::vector<double> typical =
        typical_counts(roads.study, EarlyCounts(roads.study, works, learning), powers);
    const std::vector<std::uint32_t> nearest = nearest_works(roads, works, is_treated, reach);
    std::vector<std::vector<std::uint32_t>> near(works.size());
    // By area of recording, the lead of the accidents to be expected farther off over those nearby.
    std::map<std::uint32_t, double> leads;
    for (std::uint32_t cell = 0; cell < nearest.size(); ++cell) {
        if (is_treated[cell]) continue;
        const std::uint32_t unit = roads.units.unit_of(cell);
        const double own = typical[unit] / roads.units.cells_of(unit).size();
        leads[roads.area_of(cell)] += nearest[cell] == no_id ? own : -own;
    }
    std::vector<bool> is_barred = is_treated;
    for (std::uint32_t cell = 0; cell < nearest.size(); ++cell) {
        const std::uint32_t area = roads.area_of(cell);
        if (nearest[cell] == no_id || !(leads[area] > 0.0)) continue;
        if (area == roads.area_of(works[nearest[cell]]->cells.front()))
            near[nearest[cell]].push_back(cell);
        is_barred[cell] = true;
    }
    const SiteTraffic traffic(roads.study, powers, is_barred);
    SiteMaker maker(roads, std::move(typical), std::move(is_barred), traffic, pools);
    for (std::size_t at = 0; at < works.size(); ++at) {
        has_yearly_traffic.push_back(traffic.is_known(works[at]->cells));
        treated.push_back(maker.treated(works[at]->cells, works[at]->shape, *works[at]));
        if (!near[at].empty()) around.push_back(maker.treated(near[at], Shape::area, *works[at]));
    }
    std::vector<bool> is_used(is_treated.size(), false);
    for (const Work* work : works) {
        for (const std::uint32_t cell : work->cells) is_used[cell] = true;
    }
    for (const Work& work : listed) {
        if (work.is_studied() || work.before.size() <= 0 || work.cells.empty() ||
            std::ranges::any_of(work.cells, [&](std::uint32_t cell) { return is_used[cell]; }))
            continue;
        for (const std::uint32_t cell : work.cells) is_used[cell] = true;
        maker.add_later(work);
    }
}

}  // namespace lnet::effect
