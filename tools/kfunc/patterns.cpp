#include "patterns.hpp"

#include "base/text.hpp"
#include "columns/open_roads.hpp"
#include "event_times.hpp"
#include "nulls/cluster_null.hpp"

namespace lnet::kfunc {

double MarkedPattern::share(Role role) const {
    return as_double(std::count_if(roles.begin(), roles.end(),
                                   [&](std::uint8_t own) { return (own & role) != 0; })) /
           as_double(roles.size());
}

PairedEvents MarkedPattern::paired() const {
    PairedEvents result(events, intensity);
    result.dates = {paths, days};
    for (const Role role : {from_role, to_role}) {
        std::vector<double>& weights = role == from_role ? result.from : result.to;
        const double part = intensity_is_pooled ? share(role) : 1.0;
        for (std::size_t event = 0; event < events.size(); ++event)
            weights[event] = (roles[event] & role) != 0 ? weights[event] / part : 0.0;
    }
    return result;
}

PatternSource::PatternSource(Context& context, const Document& document, const Options& request,
                             const DatedEvents* dated)
    : dated_(dated) {
    if (dated != nullptr) {
        observed_.days = dated->days;
        observed_.paths = dated->dates().paths;
    }
    observed_.events.assign(document.events().begin(), document.events().end());
    observed_.roles = read_roles(document, request.marks, context.warner());
    for (std::uint8_t& role : observed_.roles)
        role |= request.stat == KStatistic::dot ? to_role : no_role;
    if (observed_.share(from_role) * observed_.share(to_role) == 0.0)
        throw DataError("no event is of the second type; give --to");
    if (request.t_max) {
        EventTimes clock = read_event_times(document, request, context.warner());
        observed_.times = std::move(clock.times);
        observed_.axis = clock.axis;
    }
    if (!request.lambda.empty()) {
        observed_.intensity =
            intensity_.emplace(document, request, dated, context.warner()).observed();
        observed_.intensity_is_pooled = intensity_->is_pooled();
    }

    const bool simulates = request.monte_carlo.count() > 0;
    std::string name = request.monte_carlo.null;
    if (name.empty() && simulates)
        name = request.t_max || request.stat == KStatistic::connect ? "relabel"
               : intensity_ ? intensity_->usual_null(context.literal(), context.warner())
                            : usual_null(document, "", context.literal(), context.warner());
    const bool repeats_null =
        intensity_ && intensity_->is_repeatable() && intensity_->is_followed_by(name);
    const std::string anew = repeats_null ? request.lambda : "";
    const bool allows_for_dates = simulates || observed_.paths != nullptr;
    const Warn warn =
        dated_null_warner(document, allows_for_dates ? dated : nullptr, name, context.warner());
    is_of_rates_ = dated != nullptr && is_null_of_rates(document, name);
    null_ = name == "independent"
                ? independence_null(document, observed_.roles, to_role,
                                    request.metric == "path" ? request.options.r_max : 0.0)
            : request.t_max || !request.marks.mark.empty()
                ? make_marked_null(document, name, warn, anew)
                : make_null(document, name, warn, anew);
    if (!simulates && null_.kind != NullModel::Kind::csr) {
        context.warn("--null has no effect without --sim");
        null_ = make_null(document, "csr", context.warner());
    }
    if (const double share = heaped_share(document.network(), document.events());
        share > 0.0 && !simulates) {
        warn_of_road_dates(document, warn);
        context.warn(
            fmt::format("{} of the events are on junctions, and without simulations what is "
                        "expected is that of "
                        "events with none there; --sim {}allows for them",
                        percent_text(share), context.literal() ? "with --null junction " : ""));
        return;
    }
    warn_of_heaping(document, null_, warn);
    if (!simulates) return;
    if (intensity_) intensity_->prepare(null_);
    if (null_.holds_estimate && !repeats_null) {
        throw UsageError(
            "--null {} was estimated from these same events, so a p-value would not hold; use a "
            "plain lnet-fit, or lnet-density --leave-one-out with --lambda density_loo",
            name);
    }
}

std::vector<Location> PatternSource::sample_places() const {
    Rng rng(1, Purpose::design);
    std::vector<Location> places;
    for (int pattern = 0; pattern < 3; ++pattern) {
        const std::vector<Location> drawn =
            null_.kind == NullModel::Kind::relabel ? observed_.events : null_.draw(rng);
        places.insert(places.end(), drawn.begin(), drawn.end());
    }
    return places;
}

void PatternSource::draw_plain(MarkedPattern& drawn, Rng& rng) const {
    const bool stays = null_.kind == NullModel::Kind::relabel;
    if (!stays) drawn.events = null_.draw(rng);
    if (null_.kind == NullModel::Kind::independent_types) return;
    // Of a pattern in time, relabelling shuffles the times alone.
    if (!stays || drawn.times.empty())
        drawn.roles = shuffled_marks(drawn.roles, drawn.events.size(), rng);
    if (!drawn.times.empty()) drawn.times = shuffled_marks(drawn.times, drawn.events.size(), rng);
}

/// A type goes with its date, since it may be a period.
void PatternSource::draw_on_open_roads(MarkedPattern& drawn, Rng& rng) const {
    DatedPattern pattern = draw_dated(null_, is_of_rates_, dated_->roads, dated_->days, rng);
    if (null_.kind != NullModel::Kind::relabel || drawn.times.empty())
        drawn.roles = pattern.of_donors(observed_.roles);
    if (!drawn.times.empty()) drawn.times = pattern.of_donors(observed_.times);
    drawn.events = std::move(pattern.events);
    drawn.days = std::move(pattern.days);
}

MarkedPattern PatternSource::draw(Rng& rng) const {
    MarkedPattern drawn = observed_;
    dated_ != nullptr ? draw_on_open_roads(drawn, rng) : draw_plain(drawn, rng);
    if (null_.kind == NullModel::Kind::relabel ||
        null_.kind == NullModel::Kind::independent_types || !intensity_)
        return drawn;
    drawn.intensity_is_pooled = true;
    drawn.intensity = intensity_->at(drawn.events, rng);
    return drawn;
}

}  // namespace lnet::kfunc
