#include "event_intensity.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace lnet::kfunc {

EventIntensity::EventIntensity(const Document& document, const Options& request,
                               const DatedEvents* dated, const Warn& warn)
    : document_(document), request_(request), origin_(document, request.lambda) {
    const std::string& column = request.lambda;
    const bool at_events = document.has_column("events", column);
    const std::optional<IntensityOf>& of = origin_.intensity;
    check_intensity(document, column, warn);
    surface_name_ = !surface_table(document, column).empty() ? column
                    : of                                     ? origin_.main_column
                                                             : "";
    if (surface_name_.empty()) {
        read_at_events(warn);
        return;
    }
    if (of && of->types_differ && of->types == request.marks.mark) {
        read_own_types(read_mark(document, of->types, warn));
        return;
    }
    const double n = as_double(document.events().size());
    Surface roads = read_along_roads(document, surface_name_);
    if (dated != nullptr && is_rate_while_open(document, surface_name_))
        roads = over_period(dated->roads, roads);
    surface_ = scaled_to(document.network(), roads, n);
    const bool has_masses = of && of->junctions == IntensityOf::Junctions::apart;
    // An estimate's values at the events are finer than its lixels, and may leave each event out.
    if (at_events && of && of->types.empty() && !has_masses) {
        observed_ = non_negative_column(document, "events", column);
        if (!of->qualifiers().empty() ||
            document.summary(origin_.result).has("log_pseudolikelihood")) {
            for (double& value : observed_) value *= n / roads.integral();
        }
    } else {
        observed_ = surface_->at(document.events());
    }
    if (request.monte_carlo.count() > 0) estimator_ = estimator_of(document, column);
    if (at_events && !of) {
        warn(fmt::format(
            "{} is taken from the roads, and scaled to {}; its values at the events are not used",
            in_quotes(column), count_of(document.events().size(), "event")));
    }
    if (has_masses) {
        warn(fmt::format(
            "K allows for the part of {} along the roads, scaled to all the events. It cannot "
            "allow for masses on junctions, but the simulations of --sim do",
            in_quotes(column)));
    }
    if (column == origin_.main_column && document.tool_of(origin_.result) == "density") {
        warn(
            fmt::format("{} includes each event's own kernel, which biases K low; see lnet-density "
                        "--leave-one-out",
                        in_quotes(column)));
    }
}

void EventIntensity::read_at_events(const Warn& warn) {
    const std::string& column = request_.lambda;
    if (!document_.has_column("events", column)) {
        throw DataError(
            "--lambda: events, lixels and edges have no column {}; those of events are: {}",
            in_quotes(column), list_names(document_.table("events").names()));
    }
    observed_ = non_negative_column(document_, "events", column);
    // The inverse intensities of each type add up to about the network's length.
    double lengths = 0.0;
    for (const double value : observed_)
        lengths += 1.0 / value / document_.network().total_length();
    const double types =
        request_.marks.mark.empty()
            ? 1.0
            : as_double(read_mark(document_, request_.marks.mark, [](const std::string&) {
                        }).names.size());
    if (!std::isfinite(lengths) || (lengths > 0.25 && lengths < 4.0 * types)) return;
    warn(
        fmt::format("{} does not look like events per unit length: its inverses add up to {} times "
                    "the network's "
                    "length, and K is out by as much. A column of edges or lixels would be scaled "
                    "to the events",
                    in_quotes(column), rounded_text(lengths)));
}

/// Each type's inverse intensities measure the whole network, so several in one role share it.
void EventIntensity::read_own_types(const Categories& types) {
    if (request_.stat == KStatistic::dot || request_.stat == KStatistic::connect ||
        origin_.intensity->junctions == IntensityOf::Junctions::apart) {
        throw UsageError(
            "{} has another shape for each {}, which suits only cross and pcf, without junction "
            "masses; fit one shape for all types, or use lnet-fit --literal",
            in_quotes(request_.lambda), origin_.intensity->types);
    }
    observed_ = non_negative_column(document_, "events", request_.lambda);
    const std::vector<std::uint8_t> roles =
        read_roles(document_, request_.marks, [](const std::string&) {});
    std::vector<std::uint8_t> of_type(types.names.size(), no_role);
    for (std::size_t event = 0; event < roles.size(); ++event) {
        if (types.of_row[event] != no_id) of_type[types.of_row[event]] = roles[event];
    }
    for (std::size_t event = 0; event < roles.size(); ++event) {
        if (roles[event] == no_role) continue;
        const Role role = (roles[event] & from_role) != 0 ? from_role : to_role;
        observed_[event] *= as_double(std::count_if(
            of_type.begin(), of_type.end(), [&](std::uint8_t own) { return (own & role) != 0; }));
    }
}

std::string EventIntensity::usual_null(bool literal, const Warn& warn) const {
    if (!surface_) return lnet::usual_null(document_, "", literal, warn);
    // An estimate that cannot be repeated has a test only as its own null.
    return lnet::usual_null(document_, "", literal || (origin_.is_from_events && !estimator_), warn,
                            surface_name_);
}

bool EventIntensity::is_followed_by(const std::string& null) const {
    return surface_ &&
           (null == "intensity:" + surface_name_ || null == "junction:" + surface_name_);
}

/// Values known only at the events cannot serve simulated ones, unless they follow the null's
/// intensity.
void EventIntensity::adopt_intensity_of(const NullModel& null) {
    const Network& network = document_.network();
    const Surface own = null.intensity.value_or(Surface(network, 1.0));
    std::vector<double> ratios = own.at(document_.events());
    for (std::size_t event = 0; event < ratios.size(); ++event)
        ratios[event] = observed_[event] / ratios[event];
    const auto [least, most] = std::minmax_element(ratios.begin(), ratios.end());
    if (!(*most <= 1.01 * *least) || !request_.marks.mark.empty()) {
        throw UsageError(
            "{} is known at the events only, so simulated events would have no intensity; give a "
            "column of lixels or edges, or leave out --sim",
            in_quotes(request_.lambda));
    }
    surface_ =
        scaled_to(network, own, own.integral() * accurate_sum(ratios) / as_double(ratios.size()));
}

void EventIntensity::prepare(const NullModel& null) {
    null_name_ = null.name;
    const bool stays = null.kind == NullModel::Kind::relabel;
    if (stays && (surface_ || request_.t_max)) return;
    if (!surface_ && !surface_name_.empty()) {
        throw UsageError(
            "{} has another shape for each {}, and no null keeps that; fit one shape for all "
            "types, or leave out --sim",
            in_quotes(request_.lambda), request_.marks.mark);
    }
    if (!surface_) adopt_intensity_of(null);
    if (!origin_.is_from_events || (null.keeps_fit && is_followed_by(null.name))) return;
    if (!estimator_) {
        throw UsageError(
            "{} was estimated from these same events in a way that simulations cannot repeat, so a "
            "p-value would not hold; use a plain lnet-fit or an unweighted kernel of lnet-density, "
            "or "
            "leave out --sim",
            in_quotes(request_.lambda));
    }
    estimates_anew_ = true;
}

std::vector<double> EventIntensity::at(std::span<const Location> events, Rng& rng) const {
    if (estimates_anew_ && !events.empty()) {
        // An event with none in reach has no estimate; the observed ones all had.
        const double least = *std::min_element(observed_.begin(), observed_.end());
        std::vector<double> values = estimator_(events, rng);
        for (double& value : values) value = value >= 1e-150 ? value : least;
        return values;
    }
    std::vector<double> values = surface_.value().at(events);
    if (std::any_of(values.begin(), values.end(), [](double value) { return value < 1e-150; })) {
        throw DataError("--null {} puts events where --lambda is zero; use a null that follows it",
                        null_name_);
    }
    return values;
}

}  // namespace lnet::kfunc
