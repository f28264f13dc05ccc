#include "count.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/text.hpp"
#include "columns/open_roads.hpp"
#include "ingest/traffic.hpp"
#include "items.hpp"
#include "report.hpp"
#include "safety/calendar.hpp"
#include "safety/focus.hpp"
#include "safety/severity.hpp"
#include "safety/traffic.hpp"

namespace lnet::count {
namespace {

/// A level for each variable, or no_id for those that the key leaves out.
using Key = std::vector<std::uint32_t>;
/// Which variables a key holds.
using Part = std::vector<bool>;

Key part_of(Key key, const Part& part) {
    for (std::size_t at = 0; at < key.size(); ++at) key[at] = part[at] ? key[at] : no_id;
    return key;
}

struct Cell {
    double observed = 0.0, severe = 0.0, unplaced = 0.0;
    /// The accidents of the time that was recorded; and of those, the ones with known traffic.
    double in_time = 0.0, with_traffic = 0.0;
    double days = missing, recorded = missing;
    double traffic_days = missing;  ///< the days, each by its traffic over the mean
    std::vector<const Accident*> accidents;
};

/// Of the sites of a row: their size, that for the time open, and that times the daily traffic.
struct Extent {
    double size = 0.0, open = 0.0, travel = 0.0;
    std::map<int, double> yearly_travel = {};  ///< if traffic is by year
};

safety::Period period_with_events(const Document& document, const safety::Options& options,
                                  Context& context) {
    if (document.events().empty())
        throw DataError("there are no events to count; give lnet-build a file of them");
    safety::Period period(document, options, context);
    if (period.events.empty())
        throw DataError("there are no events in the period that --months and --until leave");
    return period;
}

class Tabulation {
public:
    Tabulation(const Document& document, const Options& options, Context& context)
        : document_(document),
          options_(options.study),
          warn_(context.warner()),
          period_(period_with_events(document, options_, context)),
          variables_(read_variables(document, options, period_.first.has_value())),
          of_roads_(part([](const Variable& one) { return one.is_of_roads(); })),
          of_days_(part([](const Variable& one) { return one.is_of_days(); })),
          of_time_(part([](const Variable& one) { return one.source == Variable::Source::time; })),
          focus_(safety::unambiguous_focus(document, options_.focus)),
          in_focus_(safety::events_in_focus(document, focus_, warn_)),
          traffic_(document, has(of_roads_) ? options_.exposure : "", period_, warn_),
          items_(document, options_, period_, in_focus_, variables_, traffic_.of_edges(), warn_) {
        std::ranges::copy_if(period_.events, std::back_inserter(events_),
                             [&](std::uint32_t event) { return in_focus_[event]; });
        if (period_.first) calendar_.emplace(document, options_, period_, items_.days);
        add_accidents();
        add_sites();
        add_empty_rows();
        if (calendar_) allow_for_recording();
    }

    [[nodiscard]] Table table() const;
    void summarise(Record& summary) const;
    [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }

private:
    template <typename Test>
    [[nodiscard]] Part part(const Test& test) const {
        Part chosen;
        for (const Variable& variable : variables_) chosen.push_back(test(variable));
        return chosen;
    }
    [[nodiscard]] static bool has(const Part& chosen) {
        return std::find(chosen.begin(), chosen.end(), true) != chosen.end();
    }
    [[nodiscard]] static Part all_but(Part chosen) {
        chosen.flip();
        return chosen;
    }
    [[nodiscard]] bool has_consecutive_periods() const {
        return has(part([](const Variable& one) {
            return one.source == Variable::Source::time && !is_cyclic(one.column);
        }));
    }
    [[nodiscard]] std::vector<Key> keys_of(std::size_t item, const Part& chosen) const;
    void add_accidents();
    void add_sites();
    void add_empty_rows();
    [[nodiscard]] double traffic_ratio(const Extent& roads, int day) const;
    void allow_for_recording();
    void add_road_columns(Table& table) const;

    template <typename Value>
    [[nodiscard]] Column column(const Value& value) const {
        Column values;
        for (const auto& [key, cell] : cells_) {
            // Thirds of accidents add up to whole ones, but for rounding.
            const double own = value(key, cell);
            const bool is_whole = std::abs(own - std::round(own)) < 1e-9 * std::abs(own);
            values.push_number(is_whole ? std::round(own) : std::isfinite(own) ? own : missing);
        }
        return values;
    }

    const Document& document_;
    const safety::Options& options_;
    Warn warn_;
    safety::Period period_;
    std::vector<Variable> variables_;
    Part of_roads_, of_days_, of_time_;
    std::string focus_;
    std::vector<bool> in_focus_;
    safety::Traffic traffic_;
    Items items_;
    std::vector<std::uint32_t> events_;
    std::optional<safety::Calendar> calendar_;
    std::map<Key, Cell> cells_;
    std::map<Key, Extent> extents_;
    safety::Trend trend_;
    std::vector<double> change_starts_, change_ends_;
    bool overlaps_ = false, shows_severe_ = false;
    std::size_t ungraded_ = 0;
};

/// Several, if the item has a list.
std::vector<Key> Tabulation::keys_of(std::size_t item, const Part& chosen) const {
    std::vector<Key> keys{Key(variables_.size(), no_id)};
    for (std::size_t at = 0; at < variables_.size(); ++at) {
        if (!chosen[at]) continue;
        const std::vector<std::uint32_t>& levels = items_.levels[at].of(item);
        const std::size_t before = keys.size();
        keys.resize(before * levels.size());
        for (std::size_t key = keys.size(); key-- > 0;) {
            if (key >= before) keys[key] = keys[key % before];
            keys[key][at] = levels[key / before];
        }
    }
    return keys;
}

void Tabulation::add_accidents() {
    const Part all(variables_.size(), true);
    shows_severe_ = safety::has_severity(document_) &&
                    std::ranges::count(variables_, "build_severity", &Variable::column) == 0;
    std::vector<std::uint32_t> severities(document_.events().size(), no_id);
    if (shows_severe_) severities = safety::read_severities(document_, "lnet-count");
    for (const std::uint32_t event : events_) {
        if (severities[event] == no_id ||
            severities[event] == static_cast<std::uint32_t>(Severity::injury))
            ++ungraded_;
    }
    for (std::size_t item = 0; item < items_.accidents.size(); ++item) {
        const Accident& accident = items_.accidents[item];
        const std::uint32_t severity = severities[accident.event];
        const std::vector<Key> keys = keys_of(item, all);
        overlaps_ = overlaps_ || keys.size() > 1;
        for (const Key& key : keys) {
            Cell& cell = cells_[key];
            cell.observed += accident.weight;
            if (severity != no_id && is_severe(static_cast<Severity>(severity)))
                cell.severe += accident.weight;
            cell.accidents.push_back(&accident);
            if (!calendar_) cell.in_time += accident.weight;
        }
    }
    for (std::size_t item = items_.first_unplaced(); has(of_time_) && item < items_.first_day();
         ++item) {
        for (const Key& key : keys_of(item, all)) ++cells_[key].unplaced;
    }
    for (std::size_t at = 0; at < variables_.size(); ++at) {
        if (of_time_[at] && !events_.empty() && std::ranges::all_of(cells_, [&](const auto& row) {
                return row.first[at] == items_.levels[at].unknown();
            }))
            throw DataError(
                "--by {0}: no accident's time gives its {0}; name more columns with lnet-build "
                "--time, or count by a column of events",
                variables_[at].column);
    }
}

void Tabulation::add_sites() {
    std::vector<double> open(document_.network().edge_count(), 1.0);
    if (!items_.sites.empty() && has_road_dates(document_) && period_.first && period_.last)
        open = OpenRoads(document_).shares(days_between(*period_.first, *period_.last));
    std::map<int, std::vector<double>> yearly;
    for (int year = traffic_.first_year(); traffic_.is_by_year() && year <= traffic_.last_year();
         ++year)
        yearly[year] = traffic_.in_year(year);
    for (std::size_t at = 0; at < items_.sites.size(); ++at) {
        const Site& site = items_.sites[at];
        Extent& extent = extents_[keys_of(items_.first_site() + at, of_roads_).front()];
        const double size = site.size * open[site.place.edge];
        extent.size += site.size;
        extent.open += size;
        if (!traffic_.empty()) extent.travel += size * std::fmax(0.0, traffic_[site.place.edge]);
        for (const auto& [year, then] : yearly)
            extent.yearly_travel[year] += size * std::fmax(0.0, then[site.place.edge]);
    }
}

/// Every period, sort of road and kind of accident that occurs is crossed with the others.
void Tabulation::add_empty_rows() {
    constexpr double most_rows = 500'000.0;
    const Part of_hour = part([](const Variable& one) {
        return one.source == Variable::Source::time && !one.is_of_days();
    });
    const Part of_kind =
        part([](const Variable& one) { return one.source == Variable::Source::event; });
    std::array<std::set<Key>, 4> factors;
    for (std::size_t at = 0; at < items_.days.size(); ++at) {
        if (calendar_ && calendar_->covers(items_.days[at]))
            factors[0].insert(keys_of(items_.first_day() + at, of_days_).front());
        if (at < 24) factors[1].insert(keys_of(items_.first_day() + at, of_hour).front());
    }
    for (const auto& entry : extents_) factors[2].insert(entry.first);
    for (const auto& entry : cells_) factors[3].insert(part_of(entry.first, of_kind));
    double rows = 1.0;
    for (const std::set<Key>& factor : factors) rows *= std::max(1.0, as_double(factor.size()));
    if (rows > most_rows) {
        warn_(fmt::format("rows with no accidents are left out, since there would be {} in all",
                          rounded_text(rows)));
        return;
    }
    std::vector<Key> keys{Key(variables_.size(), no_id)};
    for (const std::set<Key>& factor : factors) {
        if (factor.empty()) continue;
        for (const Key& key : std::exchange(keys, {})) {
            for (const Key& other : factor) {
                Key& both = keys.emplace_back(key);
                for (std::size_t at = 0; at < key.size(); ++at)
                    both[at] = std::min(key[at], other[at]);
            }
        }
    }
    for (Key& key : keys) {
        for (std::size_t at = 0; at < key.size(); ++at)
            key[at] = std::min(key[at], items_.levels[at].unknown());
        cells_[key];
    }
}

/// Of the traffic on some roads in the year of a day, to its mean in the period.
double Tabulation::traffic_ratio(const Extent& roads, int day) const {
    if (roads.yearly_travel.empty()) return 1.0;
    const int year = std::clamp(year_of(day), traffic_.first_year(), traffic_.last_year());
    return roads.yearly_travel.at(year) / roads.travel;
}

/// Each kind of accident and each area has its own record, as when cyclists cease to be coded.
void Tabulation::allow_for_recording() {
    // Judging a group's coding takes a pass over all the events.
    constexpr std::size_t most_groups_judged = 60;
    if (!calendar_) return;
    safety::Calendar& calendar = *calendar_;
    const Coverage of_focus =
        period_.coverage(document_).of_focus(document_, period_.times, in_focus_);
    const std::vector<double> usual = calendar.chances(of_focus, events_);
    trend_ = calendar.fit(events_, usual);

    std::map<Key, std::vector<std::size_t>> days_of;
    for (std::size_t at = 0; at < items_.days.size(); ++at)
        days_of[keys_of(items_.first_day() + at, of_days_).front()].push_back(at);
    std::map<Key, std::vector<std::pair<const Key, Cell>*>> groups;
    for (auto& row : cells_) groups[part_of(row.first, all_but(of_time_))].push_back(&row);
    const bool is_by_kind =
        has(part([](const Variable& one) { return one.source == Variable::Source::event; }));
    std::set<std::pair<int, int>> spans;
    std::set<std::string> notes;
    for (const auto& [group, rows] : groups) {
        std::vector<double> chances = usual;
        if (calendar.has_changes()) {
            std::vector<std::uint32_t> events;
            std::vector<bool> is_member(in_focus_.size(), false);
            for (const auto* row : rows) {
                for (const Accident* accident : row->second.accidents) {
                    if (!is_member[accident->event]) events.push_back(accident->event);
                    is_member[accident->event] = true;
                }
            }
            const bool is_judged = is_by_kind && !has(of_roads_) && has(of_days_) &&
                                   groups.size() <= most_groups_judged &&
                                   events_.size() > events.size();
            Coverage own = is_judged ? calendar.coverage_of_part(is_member) : of_focus;
            // A kind that takes in the accidents of a lost code was not under-recorded before.
            if (std::ranges::any_of(own.changes(), [](const Coverage::Change& change) {
                    return change.kind == "coding" && change.factor > 1.0;
                }))
                own = of_focus;
            chances = calendar.chances(own, events);
            for (const Coverage::Change& change : own.changes()) {
                spans.emplace(change.first, change.last);
                notes.insert(change.note);
            }
        }
        for (auto* row : rows) {
            Cell& cell = row->second;
            for (const Accident* accident : cell.accidents) {
                if (!calendar.is_recorded(accident->event, chances)) continue;
                cell.in_time += accident->weight;
                if (!traffic_.empty() && traffic_[accident->place.edge] > 0.0)
                    cell.with_traffic += accident->weight;
            }
            const auto days = days_of.find(part_of(row->first, of_days_));
            if (days == days_of.end()) continue;
            double whole = 0.0;
            cell.days = cell.recorded = cell.traffic_days = 0.0;
            const auto roads = extents_.find(part_of(row->first, of_roads_));
            for (const std::size_t at : days->second) {
                cell.days += chances[at];
                cell.traffic_days +=
                    chances[at] *
                    (roads == extents_.end() ? 1.0 : traffic_ratio(roads->second, items_.days[at]));
                cell.recorded += chances[at] * calendar.season(at);
                whole += calendar.season(at);
            }
            cell.recorded /= whole;
        }
    }
    const Coverage all = period_.coverage(document_);
    for (const Coverage::Change& change : all.changes()) {
        const bool is_of_variable =
            std::ranges::count(variables_, change.column, &Variable::column) > 0;
        if (is_of_variable || (change.kind == "geocoding" && has(of_roads_)) ||
            (change.kind == "grading" && shows_severe_)) {
            spans.emplace(change.first, change.last);
            notes.insert(change.note);
        }
    }
    for (const std::string& note : notes) warn_(note);
    for (const auto& [first, last] : spans) {
        change_starts_.push_back(1970.0 + first / days_per_year);
        change_ends_.push_back(1970.0 + (last + 1) / days_per_year);
    }
}

Table Tabulation::table() const {
    constexpr double least_recorded = 0.25;
    Table table;
    for (std::size_t at = 0; at < variables_.size(); ++at) {
        std::vector<std::uint32_t> levels;
        for (const auto& row : cells_) levels.push_back(row.first[at]);
        table.set(variables_[at].name, items_.levels[at].column(levels));
    }
    const auto add = [&](const char* name, const auto& value) {
        table.set(name, column([&](const Key&, const Cell& cell) { return value(cell); }));
    };
    add("observed", [](const Cell& cell) { return cell.observed; });
    if (has(of_time_))
        add("unplaced",
            [&](const Cell& cell) { return items_.knows_unplaced ? cell.unplaced : missing; });
    if (has_consecutive_periods()) {
        add("recorded", [](const Cell& cell) { return cell.recorded; });
        add("adjusted", [](const Cell& cell) {
            return cell.recorded >= least_recorded ? cell.in_time / cell.recorded : missing;
        });
    } else if (has(of_days_)) {
        add("days", [](const Cell& cell) { return cell.days; });
        add("per_day", [](const Cell& cell) { return cell.in_time / cell.days; });
    }
    if (shows_severe_) add("severe", [](const Cell& cell) { return cell.severe; });
    if (has(of_roads_)) {
        add_road_columns(table);
    } else if (!has_consecutive_periods()) {
        add("share", [&](const Cell& cell) { return cell.observed / as_double(events_.size()); });
    }
    return table;
}

void Tabulation::add_road_columns(Table& table) const {
    const auto extent = [&](const Key& key) {
        const auto found = extents_.find(part_of(key, of_roads_));
        return found == extents_.end() ? Extent{} : found->second;
    };
    const bool is_in_km = !items_.is_of_junctions && document_.unit() == Unit::metre;
    table.set(items_.is_of_junctions ? "junctions" : "length",
              column([&](const Key& key, const Cell&) { return extent(key).size; }));
    table.set("rate", column([&](const Key& key, const Cell& cell) {
                  return cell.in_time / (extent(key).open / (is_in_km ? 1000.0 : 1.0)) /
                         (calendar_ ? cell.days / days_per_year : 1.0);
              }));
    // By junctions, the accidents between them are not part of the whole.
    const auto add_share = [&](const char* name, double Cell::*count) {
        const auto counts = [&](const Key& key) {
            return !items_.is_of_junctions || extent(key).size > 0.0;
        };
        std::map<Key, double> wholes;
        for (const auto& [key, cell] : cells_)
            wholes[part_of(key, all_but(of_roads_))] += counts(key) ? cell.*count : 0.0;
        table.set(name, column([&](const Key& key, const Cell& cell) {
                      return counts(key) ? cell.*count / wholes[part_of(key, all_but(of_roads_))]
                                         : missing;
                  }));
    };
    add_share("share", &Cell::observed);
    if (shows_severe_) add_share("severe_share", &Cell::severe);
    double whole = 0.0;
    for (const auto& entry : extents_) whole += entry.second.size;
    table.set(items_.is_of_junctions ? "junction_share" : "length_share",
              column([&](const Key& key, const Cell&) { return extent(key).size / whole; }));
    if (traffic_.empty() || !is_in_km || !calendar_) return;
    const auto travel = [&](const Key& key, const Cell& cell) {
        return extent(key).travel > 0.0 ? extent(key).travel * cell.traffic_days / 1e9 : missing;
    };
    const bool is_daily = names_daily_traffic(options_.exposure);
    if (is_daily) table.set("vehicle_km", column(travel));
    double accidents = 0.0, travelled = 0.0;
    for (const auto& [key, cell] : cells_) {
        if (std::isnan(travel(key, cell))) continue;
        accidents += cell.with_traffic;
        travelled += travel(key, cell);
    }
    table.set(
        is_daily ? "traffic_rate" : "traffic_ratio", column([&](const Key& key, const Cell& cell) {
            return cell.with_traffic / travel(key, cell) * (is_daily ? 1.0 : travelled / accidents);
        }));
}

void Tabulation::summarise(Record& summary) const {
    std::vector<std::string> names, sources;
    for (const Variable& variable : variables_) {
        names.push_back(variable.name);
        sources.push_back((variable.source == Variable::Source::time    ? "time."
                           : variable.source == Variable::Source::event ? "events."
                           : variable.source == Variable::Source::area  ? "areas."
                                                                        : "roads.") +
                          variable.column);
    }
    summary.set("by", names)
        .set("sources", sources)
        .set("events", events_.size())
        .set_or_null("focus", focus_)
        .set_or_null("from", period_.first ? date_text(*period_.first) : "")
        .set_or_null("until", period_.last ? date_text(*period_.last) : "")
        .set_flag("overlaps", overlaps_);
    if (shows_severe_) summary.set("ungraded", ungraded_);
    if (has(of_time_))
        summary.set("unplaced",
                    items_.knows_unplaced ? as_double(items_.unplaced.size()) : missing);
    if (has_consecutive_periods())
        summary.set("trend", trend_.change)
            .set("trend_lower", trend_.lower)
            .set("trend_upper", trend_.upper)
            .set("dispersion", trend_.dispersion)
            .set("changes_from", change_starts_)
            .set("changes_until", change_ends_);
    if (has(of_roads_))
        summary.set("at_junctions", items_.at_junctions)
            .set_or_null("exposure", options_.exposure)
            .set("junction_radius", items_.junction_radius)
            .set("rate_unit", fmt::format("accidents per {}{}",
                                          items_.is_of_junctions            ? "junction"
                                          : document_.unit() == Unit::metre ? "km"
                                                                            : "unit of length",
                                          calendar_ ? " per year" : ", over the whole period"));
}

}  // namespace

Findings analyse(const Document& document, const Options& options, Context& context) {
    const Tabulation tabulation(document, options, context);
    Findings findings{context.new_result("count"), {}};
    tabulation.summarise(findings.result.summary);
    findings.result.add_main_table("counts", tabulation.table());
    findings.report =
        describe(document, tabulation.variables(), findings.result, options.study.is_in_miles());
    return findings;
}

}  // namespace lnet::count
