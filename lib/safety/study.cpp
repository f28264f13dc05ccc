#include "safety/study.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "columns/place_names.hpp"
#include "columns/vocabulary.hpp"
#include "safety/addresses.hpp"
#include "safety/attributes.hpp"
#include "safety/focus.hpp"
#include "safety/side_by_side.hpp"
#include "safety/while_open.hpp"
#include "streets/breaks.hpp"
#include "streets/measures.hpp"

namespace lnet::safety {
namespace {

/// With fewer in focus since a change of geocoding, the older way tells more than the newer.
constexpr std::size_t least_newer_events = 100;

Options with_scales(const Document& document, Options options) {
    const bool is_planar = document.unit() != Unit::metre;
    if (is_planar && options.is_in_miles())
        throw UsageError(
            "--units miles: the network is in plain planar numbers; state its CRS with lnet-build "
            "--crs");
    if (!options.junction_radius)
        options.junction_radius = default_junction_radius(document.network(), is_planar);
    if (!options.window) options.window = is_planar ? 5.0 * *options.junction_radius : 100.0;
    options.focus = unambiguous_focus(document, options.focus);
    return options;
}

std::vector<bool> breaks_of(const Document& document, const Period& period, double radius,
                            std::optional<int> before) {
    std::vector<Location> events;
    for (const std::uint32_t event : period.events) {
        const std::optional<Moment>& time = period.times[event];
        if (!before || (time && time->last_day() < *before))
            events.push_back(document.events()[event]);
    }
    return telling_breaks(document.network(), events, radius);
}

/// Every field of a forecast that is stored. A new field needs a place here.
void forecast_fields(Archive& archive, risk::Forecast& forecast) {
    for (auto* kinds : {&forecast.roads, &forecast.typical.kinds}) {
        for (risk::RateModel::Kind& kind : *kinds) {
            archive(kind.events, kind.overdispersion, kind.traffic);
            archive.each(kind.terms, [&](risk::Term& term) {
                archive.each(term.name, std::ref(archive));
                archive(term.scale, term.is_stated, term.is_of_neighbours, term.is_traffic,
                        term.estimate, term.error, term.spread);
            });
        }
    }
    archive(forecast.drift, forecast.volatility, forecast.ordinary);
    archive.each(forecast.raised, std::ref(archive));
    for (std::vector<double>* values : {&forecast.mean, &forecast.shape, &forecast.typical.mean,
                                        &forecast.typical.overdispersion})
        archive.rounded(*values);
}

void suspect_fields(Archive& archive, std::vector<Suspect>& suspects) {
    archive.each(suspects, [&](Suspect& suspect) {
        archive.each(suspect.reason, std::ref(archive));
        archive.each(suspect.evidence, std::ref(archive));
        archive.each(suspect.events, std::ref(archive));
    });
}

/// Adds all that find_suspects() reads of some events. A new input of it needs a place here.
Fingerprint with_rows(Fingerprint inputs, const Document& document,
                      std::span<const std::uint32_t> events) {
    const std::span<const Location> places = document.events();
    std::vector<double> numbers;
    for (const std::uint32_t event : events)
        numbers.insert(numbers.end(), {as_double(places[event].edge), places[event].offset});
    inputs = inputs.with(events).with(numbers);
    std::string texts;
    for (const auto& entry : document.table("events").entries()) {
        if (entry.name != "snap" && !Addresses::may_read(entry)) continue;
        const Column& column = entry.column;
        numbers.clear();
        texts.clear();
        if (column.is_numeric()) {
            for (const std::uint32_t event : events) numbers.push_back(column.numbers()[event]);
        } else {  // every row has a say in whether the column holds streets
            for (std::size_t row = 0; row < places.size(); ++row)
                numbers.push_back(as_double(texts.append(column.text(row)).size()));
        }
        inputs = inputs.with(entry.name).with(std::array{column.kind()}).with(numbers).with(texts);
    }
    return inputs;
}

}  // namespace

Study::Study(const Document& document, const Options& options, Period period, const Warn& warn,
             std::optional<int> units_before)
    : document_(document),
      options_(with_scales(document, options)),
      period_(std::move(period)),
      names_(read_street_names(document, options.name)),
      breaks_(breaks_of(document, period_, *options_.junction_radius, units_before)),
      strokes_(document.network(), document.shapes(), names_, 0.75 * *options_.junction_radius,
               breaks_),
      units_(strokes_, *options_.junction_radius, *options_.window),
      in_focus_(events_in_focus(document, options_.focus, warn)),
      recording_(document, units_, period_, in_focus_, warn),
      fits_(document) {
    side_by_side(
        [&] {
            traffic_ = Traffic(document, options.exposure, period_, warn, units_before);
            Options of_places = options;
            series_ = take_series(document, of_places.covariates);
            attributes_ = read_attributes(document, of_places, traffic_, units_, warn);
        },
        [&] {
            if (period_.is_literal || options.keeps_suspects || period_.events.empty()) return;
            const bool in_miles = options_.is_in_miles();
            const Fingerprint inputs =
                with_rows(of_roads_.get([&] { return of_roads(); }), document, period_.events)
                    .with(std::array{in_miles, document.unit() == Unit::metre, names_.empty()});
            suspects_ = fits_.get(
                "suspects", period_.words(), inputs,
                [&] { return find_suspects(document, units_, names_, period_.events, in_miles); },
                suspect_fields);
        });
    set_suspects_apart(warn);
    cells_.reserve(document.events().size());
    for (const Location event : document.events()) cells_.push_back(units_.cell_at(event));
    allow_for_recording(warn);
    std::copy_if(period_.events.begin(), period_.events.end(), std::back_inserter(events_),
                 [&](std::uint32_t event) { return is_in_focus(event); });

    // A part that went unrecorded for a time has no known share of the newer events.
    if (!recording_.has_several_areas())
        newer_geocoding_ = period_.coverage(document).newer_geocoding();
    if (geocoded_as_now(events_).size() < least_newer_events) newer_geocoding_.reset();
    spf_ = apply_spf(*this, warn);
}

void Study::allow_for_recording(const Warn& warn) {
    std::vector<double> shares = open_shares_of(document_, units_, period_, warn);
    if (recording_.has_several_areas()) {
        shares.resize(units_.size(), 1.0);
        for (std::uint32_t unit = 0; unit < units_.size(); ++unit)
            shares[unit] *= recording_.exposure(unit);
    }
    units_.set_open_shares(std::move(shares));
    const std::size_t strays = std::erase_if(period_.events, [&](std::uint32_t event) {
        const std::optional<Moment>& time = period_.times[event];
        return time && !recording_.covers(units_.unit_of(cells_[event]), *time);
    });
    if (strays > 0)
        warn(fmt::format("left out, with the time that was not recorded there: {}",
                         count_of(strays, "event")));
}

/// All of them, unless forecasts follow a newer geocoding.
std::vector<std::uint32_t> Study::geocoded_as_now(std::span<const std::uint32_t> events) const {
    std::vector<std::uint32_t> newer;
    std::ranges::copy_if(events, std::back_inserter(newer), [&](std::uint32_t event) {
        const std::optional<Moment>& time = period_.times[event];
        return !newer_geocoding_ || (time && time->day >= *newer_geocoding_);
    });
    return newer;
}

std::pair<double, double> Study::span_of_events() const {
    double first = infinity;
    double last = -infinity;
    for (const std::uint32_t event : period_.events) {
        if (const std::optional<Moment>& time = period_.times[event]) {
            first = std::min(first, as_double(time->day));
            last = std::max(last, time->last_day() + 1.0);
        }
    }
    return {first, last};
}

std::vector<risk::Accident> Study::accidents(std::span<const std::uint32_t> events) const {
    const auto [first, last] = span_of_events();
    std::vector<risk::Accident> accidents;
    accidents.reserve(events.size());
    for (const std::uint32_t event : events) {
        const std::optional<Moment>& time = period_.times[event];
        accidents.push_back(
            {cells_[event], time ? (time->days() - first) / (last - first) : missing});
    }
    return accidents;
}

/// Each unit's clock runs with its exposure, so that a change in traffic is not taken for drift, or
/// for a spell of bad luck, and so counted twice.
std::vector<risk::Accident> Study::timed_by_traffic(std::span<const std::uint32_t> events) const {
    std::vector<risk::Accident> timed = accidents(events);
    if (!traffic_.is_by_year()) return timed;
    const TrafficChange& change = traffic_change();
    const TrafficPowers& powers = traffic_powers();
    const auto [first, last] = span_of_events();
    for (risk::Accident& accident : timed) {
        if (std::isnan(accident.time)) continue;
        const std::uint32_t unit = units_.unit_of(accident.cell);
        const double power = powers.at(units_.kind_of(unit)).value;
        accident.time = change.exposure(unit, first, std::lerp(first, last, accident.time), power) /
                        change.exposure(unit, first, last, power);
    }
    return timed;
}

const TrafficChange& Study::traffic_change() const {
    return traffic_change_.get([&] { return TrafficChange(traffic_, units_); });
}

const TrafficPowers& Study::traffic_powers() const {
    const auto make = [&] {
        return powers_of(events_ == period_.events ? prior().roads : fit_roads_to_focus());
    };
    return traffic_powers_.get([&] {
        return fits_.get("traffic powers", period_.words(), of_forecast(events_), make,
                         [](Archive& archive, TrafficPowers& powers) { archive(powers); });
    });
}

const SeriesEffect& Study::series_effect() const {
    return series_effect_.get([&] { return SeriesEffect(document_, series_, period_, events_); });
}

std::vector<double> Study::to_traffic_ahead() const {
    std::vector<double> scales(units_.size(), 1.0);
    if (!traffic_.is_by_year()) return scales;
    const TrafficChange& change = traffic_change();
    const TrafficPowers& powers = traffic_powers();
    const double start = period_.first.value_or(0), end = period_.last.value_or(0) + 1.0;
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        const double power = powers.at(units_.kind_of(unit)).value;
        scales[unit] = change.exposure(unit, end, 2.0 * end - start, power) /
                       change.exposure(unit, start, end, power);
    }
    return scales;
}

std::vector<double> Study::to_conditions_ahead() const {
    std::vector<double> scales = to_traffic_ahead();
    const double to_usual = series_.empty() ? 1.0 : series_effect().to_usual;
    for (double& scale : scales) scale *= to_usual;
    return scales;
}

void Study::set_suspects_apart(const Warn& warn) {
    if (suspects_.empty()) return;
    std::vector<bool> is_suspect(document_.events().size(), false);
    for (const Suspect& suspect : suspects_) {
        for (const std::uint32_t event : suspect.events) is_suspect[event] = true;
    }
    const std::size_t count =
        std::erase_if(period_.events, [&](std::uint32_t event) { return is_suspect[event]; });
    warn(fmt::format(
        "left out of the model: {} at {} that may be false, which lnet-hotspots lists last; "
        "--literal keeps them in",
        count_of(count, "event"), count_of(suspects_.size(), "place")));
}

/// All that the units are made from.
Fingerprint Study::of_roads() const {
    const Network& network = document_.network();
    const Polylines& lines = document_.shapes().lines();
    std::vector<double> numbers{units_.junction_radius(), units_.window()};
    numbers.insert(numbers.end(), breaks_.begin(), breaks_.end());
    std::string names;
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
        const Edge& edge = network.edge(id);
        numbers.insert(numbers.end(), {as_double(edge.from), as_double(edge.to), edge.length,
                                       as_double(lines.start(id)), as_double(names.size())});
        names += names_.of(id);
    }
    return Fingerprint().with(numbers).with(names).with(network.vertices()).with(lines.points());
}

/// All that fit() reads. A new input of the forecast needs a place here.
Fingerprint Study::of_period() const {
    Fingerprint inputs = of_roads_.get([&] { return of_roads(); }).with(period_.events);
    for (const risk::Attribute& attribute : attributes_)
        inputs = inputs.with(attribute.name)
                     .with(attribute.values)
                     .with(std::array{static_cast<int>(attribute.scale), int{attribute.is_traffic},
                                      int{attribute.is_of_vertices}});
    std::vector<double> numbers;
    for (const risk::Accident& accident : accidents(period_.events))
        numbers.insert(numbers.end(), {as_double(accident.cell), accident.time});
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        if (units_.open_share(unit) != 1.0)
            numbers.insert(numbers.end(), {as_double(unit), units_.open_share(unit)});
    }
    if (traffic_.is_by_year())
        inputs = inputs.with(traffic_change().logs()).with(traffic_change().years()).with(events_);
    return inputs.with(numbers);
}

Fingerprint Study::of_forecast(std::span<const std::uint32_t> chosen) const {
    return of_period_.get([&] { return of_period(); }).with(chosen);
}

bool Study::ends_with_region() const {
    if (options_.regions.is_partial)
        static_cast<void>(risk::through_routes(units_, options_.regions));
    return options_.regions.is_partial;
}

Betweenness Study::routes() const {
    return fits_.get(
        "betweenness", "", of_roads_.get([&] { return of_roads(); }),
        [&] { return risk::through_routes(units_, options_.regions); },
        [](Archive& archive, Betweenness& counts) {
            archive.each(counts.near, std::ref(archive));
            archive.each(counts.far, std::ref(archive));
        });
}

const risk::Features& Study::features() const {
    return features_.get([&] {
        risk::Features made = risk::road_features(units_, names_, attributes_, routes());
        made.supplied = supplied();
        return made;
    });
}

const risk::PriorRates& Study::prior() const {
    return prior_.get(
        [&] { return risk::PriorRates(units_, features(), accidents(period_.events)); });
}

risk::RateModel Study::fit_roads_to_focus() const {
    return risk::fit_roads(units_, features(), risk::count_by_unit(units_, accidents(events_)));
}

risk::RateModel Study::like_roads() const {
    const auto make = [&] {
        return prior_.is_made() && events_ == period_.events ? prior().roads : fit_roads_to_focus();
    };
    risk::RateModel like = fits_.get("like roads", period_.words(), of_forecast(events_), make,
                                     [](Archive& archive, risk::RateModel& model) {
                                         archive.rounded(model.mean);
                                         archive.rounded(model.overdispersion);
                                     });
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        if (!supplied().covers(unit)) continue;
        like.mean[unit] = supplied().mean[unit];
        like.overdispersion[unit] = supplied().overdispersion[unit];
    }
    return like;
}

void Study::store_fits(Result& result) const {
    // With no focus it came with the forecast, and would cost the next tool a regression.
    if (prior_.is_made() && events_ == period_.events) static_cast<void>(like_roads());
    fits_.add_to(result);
}

risk::Forecast Study::fit(std::span<const std::uint32_t> chosen) const {
    std::vector<bool> is_chosen(cells_.size(), false);
    for (const std::uint32_t event : chosen) is_chosen[event] = true;
    std::vector<std::uint32_t> others;
    std::ranges::copy_if(period_.events, std::back_inserter(others),
                         [&](std::uint32_t event) { return !is_chosen[event]; });
    return risk::forecast_units(prior(), timed_by_traffic(chosen), timed_by_traffic(others));
}

/// By the fitted model alone, for the roads and the records as they were in the period.
risk::Forecast Study::fitted_forecast() const {
    if (events_.empty())
        throw DataError("there are no events to forecast from{}",
                        period_.events.empty() ? "" : ": none satisfies --focus");
    // After a change of geocoding the older events are evidence, as those out of focus are.
    const std::vector<std::uint32_t> chosen = geocoded_as_now(events_);
    risk::Forecast made = fits_.get(
        "forecast", period_.words(), of_forecast(chosen), [&] { return fit(chosen); },
        forecast_fields);
    const double scale =
        as_double(events_.size()) / accurate_sum(made.mean);  // undoes the rounding
    for (double& mean : made.mean) mean *= scale;
    for (double& mean : made.typical.mean)
        mean *= as_double(events_.size()) / as_double(chosen.size());
    made.share_out(units_, accidents(geocoded_as_now(period_.events)));
    return made;
}

void Study::apply_supplied(risk::Forecast& forecast) const {
    if (supplied().empty()) return;
    std::vector<std::uint32_t> cells;
    cells.reserve(events_.size());
    for (const std::uint32_t event : events_) cells.push_back(cells_[event]);
    supplied().update(units_, cells, forecast);
}

risk::Forecast Study::forecast() const {
    risk::Forecast made = fitted_forecast();
    apply_supplied(made);
    scale_to_roads_ahead(*this, {&made.mean, &made.typical.mean});
    return made;
}

/// Those that were geocoded as now, if there are any.
std::vector<std::uint32_t> Study::fitted_part(std::span<const std::uint32_t> chosen) const {
    std::vector<std::uint32_t> newer = geocoded_as_now(chosen);
    if (newer.empty()) newer.assign(chosen.begin(), chosen.end());
    return newer;
}

/// By unit, what turns a fit to some of the events into their forecast.
std::vector<double> Study::scales_of_parts() const {
    std::vector<double> scales(units_.size(), 1.0);
    if (!supplied().empty() && !events_.empty()) {
        // They keep the share of each unit's forecast that the fitted model gives them.
        risk::Forecast all = fitted_forecast();
        const std::vector<double> fitted = all.mean;
        apply_supplied(all);
        std::ranges::transform(all.mean, fitted, scales.begin(), std::divides());
    }
    scale_to_roads_ahead(*this, {&scales});
    return scales;
}

std::vector<double> Study::forecast_of(const std::string& name,
                                       std::span<const std::uint32_t> chosen) const {
    const std::vector<std::uint32_t> newer = fitted_part(chosen);
    std::vector<double> means = fits_.get(
        name, period_.words(), of_forecast(newer), [&] { return fit(newer).mean; },
        std::mem_fn(&Archive::rounded));
    for (double& mean : means) mean *= as_double(chosen.size()) / as_double(newer.size());
    std::ranges::transform(means, scales_of_parts(), means.begin(), std::multiplies());
    return means;
}

std::vector<risk::Forecast> Study::forecasts_of(std::span<const std::vector<std::uint32_t>> sets,
                                                double drift) const {
    if (sets.empty()) return {};
    static_cast<void>(prior());  // here, where it has every thread
    const std::vector<double> scales = scales_of_parts();
    std::vector<risk::Forecast> made(sets.size());
    parallel_for(sets.size(), [&](std::size_t at) {
        const std::vector<std::uint32_t> newer = fitted_part(sets[at]);
        made[at] = risk::forecast_kind(prior(), timed_by_traffic(newer), drift);
        for (std::uint32_t unit = 0; unit < units_.size(); ++unit)
            made[at].mean[unit] *=
                scales[unit] * as_double(sets[at].size()) / as_double(newer.size());
    });
    return made;
}

Column Study::by_event(std::span<const double> of_cell) const {
    std::vector<double> values(cells_.size(), missing);
    for (const std::uint32_t event : events_) values[event] = of_cell[cells_[event]];
    return values;
}

std::string Study::events_in_words() const {
    return count_of(events_.size(), "event") + focus_in_words(options_.focus) +
           (period_.first ? ", " + period_.words() : "");
}

void Study::summarise(Record& summary) const {
    summary.set("events", events_.size())
        .set_or_null("focus", options_.focus)
        .set_or_null("from", period_.first ? date_text(*period_.first) : "")
        .set_or_null("until", period_.last ? date_text(*period_.last) : "")
        .set("junction_radius", units_.junction_radius())
        .set("window", units_.window());
    if (!supplied().empty()) summary.set("spf", spf_.summary);
}

}  // namespace lnet::safety
