#include "analyses/kfunc/patterns.hpp"

#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "columns/times.hpp"

namespace lnet::kfunc {
namespace {

std::vector<double> read_days(const Document& document, const Warn& warn) {
    const std::vector<std::optional<Moment>> times = event_times(document, warn);
    require_times(TimeSpan(times), "--t-max", Precision::day);
    std::vector<double> days;
    for (const std::optional<Moment>& time : times) {
        if (!time)
            throw DataError(
                "events, row {}: it has no time; leave such rows out with lnet-build --where 'time "
                "IS NOT NULL'",
                days.size());
        days.push_back(time->days());
    }
    return days;
}

}  // namespace

double MarkedPattern::share(Role role) const {
    return as_double(std::count_if(roles.begin(), roles.end(),
                                   [&](std::uint8_t own) { return (own & role) != 0; })) /
           as_double(roles.size());
}

PairedEvents MarkedPattern::paired() const {
    PairedEvents result(events, intensity);
    for (const Role role : {from_role, to_role}) {
        std::vector<double>& weights = role == from_role ? result.from : result.to;
        const double part = intensity_is_pooled ? share(role) : 1.0;
        for (std::size_t event = 0; event < events.size(); ++event)
            weights[event] = (roles[event] & role) != 0 ? weights[event] / part : 0.0;
    }
    return result;
}

/// A column of events is used as it is. One of lixels or edges gives only the shape, so that
/// traffic volumes serve as well as a fitted intensity.
void Patterns::read_intensity(Context& context, const Document& document,
                              const std::string& column) {
    const bool at_events = document.has_column("events", column);
    const std::string owner = document.owner_of("events", column);
    surface_name_ = !surface_table(document, column).empty()  ? column
                    : !surface_table(document, owner).empty() ? owner
                                                              : "";
    if (!at_events && surface_name_.empty()) {
        throw DataError(
            "--lambda: events, lixels and edges have no column {}; those of events are: {}",
            in_quotes(column), list_names(document.table("events").names()));
    }
    if (!surface_name_.empty())
        surface_ = at_events
                       ? read_surface(document, surface_name_)
                       : read_surface(document, surface_name_, as_double(observed_.events.size()));
    observed_.intensity = at_events ? non_negative_column(document, "events", column)
                                    : surface_->at(observed_.events);
    observed_.intensity_is_pooled = surface_.has_value();
    if (owner == column && document.tool_of(column) == "density") {
        context.warn(
            fmt::format("{} includes each event's own kernel, which biases K low; see lnet-density "
                        "--leave-one-out",
                        in_quotes(column)));
    }
}

Patterns::Patterns(Context& context, const Document& document, const Options& request) {
    observed_.events.assign(document.events().begin(), document.events().end());
    observed_.roles = read_roles(document, request.marks, context.warner());
    for (std::uint8_t& role : observed_.roles)
        role |= request.stat == KStatistic::dot ? to_role : no_role;
    if (observed_.share(from_role) * observed_.share(to_role) == 0.0)
        throw DataError("no event is of the second type; give --to");
    if (request.t_max) observed_.times = read_days(document, context.warner());
    if (!request.lambda.empty()) read_intensity(context, document, request.lambda);

    const bool simulates = request.monte_carlo.count() > 0;
    std::string name = request.monte_carlo.null;
    if (name.empty() && simulates)
        name = request.t_max || request.stat == KStatistic::connect ? "relabel"
               : surface_                                           ? "intensity:" + surface_name_
                                                                    : "csr";
    if (simulates && name != "relabel") estimator_ = estimator_of(document, request.lambda);
    const std::string anew =
        estimator_ && name == "intensity:" + surface_name_ ? request.lambda : "";
    null_ = request.t_max || !request.marks.mark.empty()
                ? make_marked_null(document, name, context.warner(), anew)
                : make_null(document, name, context.warner(), anew);
    if (!simulates && null_.kind != NullModel::Kind::csr) {
        context.warn("--null has no effect without --sim");
        null_ = make_null(document, "csr", context.warner());
    }
    warn_of_heaping(document, null_, context.warner());
    if (!simulates || request.lambda.empty() || surface_ || null_.kind == NullModel::Kind::relabel)
        return;
    context.warn(
        fmt::format("{} is known at the events only, so the simulations use the null's own "
                    "intensity; the p-value holds only if the two agree. "
                    "A column of lixels or edges avoids this",
                    in_quotes(request.lambda)));
    surface_ = null_.intensity.value_or(
        Surface(document.network(),
                as_double(observed_.events.size()) / document.network().total_length()));
}

MarkedPattern Patterns::draw(Rng& rng) const {
    MarkedPattern drawn = observed_;
    const bool stays = null_.kind == NullModel::Kind::relabel;
    if (!stays) drawn.events = null_.draw(rng);
    // Of a pattern in time, relabelling shuffles the times alone.
    if (!stays || drawn.times.empty())
        drawn.roles = shuffled_marks(drawn.roles, drawn.events.size(), rng);
    if (!drawn.times.empty()) drawn.times = shuffled_marks(drawn.times, drawn.events.size(), rng);
    if (stays || !surface_) return drawn;
    drawn.intensity_is_pooled = true;
    if (estimator_ && !drawn.events.empty()) {
        // An event with none in reach has no estimate; the observed ones all had.
        const double least =
            *std::min_element(observed_.intensity.begin(), observed_.intensity.end());
        drawn.intensity = estimator_(drawn.events, rng);
        for (double& value : drawn.intensity) value = value >= 1e-150 ? value : least;
        return drawn;
    }
    drawn.intensity = surface_->at(drawn.events);
    if (std::any_of(drawn.intensity.begin(), drawn.intensity.end(),
                    [](double value) { return value < 1e-150; })) {
        throw DataError("--null {} puts events where --lambda is zero; use a null that follows it",
                        null_.name);
    }
    return drawn;
}

}  // namespace lnet::kfunc
