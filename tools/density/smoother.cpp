#include "smoother.hpp"

#include "methods/density/fused.hpp"
#include "methods/density/heat.hpp"
#include "streets/links.hpp"

namespace lnet::density {
namespace {

constexpr double most_seconds = 1200.0;

/// How long a run with a bandwidth that lnet chose may take.
double usual_seconds(const Network& network) {
    return 10.0 * std::max(1.0, as_double(network.edge_count()) / 120'000.0);
}

/// The share of the events that are of the rarer of the two types.
double rarer_share(std::span<const std::uint8_t> roles) {
    double first = 0.0;
    double second = 0.0;
    for (const std::uint8_t role : roles) {
        if (role != no_role) ++((role & from_role) != 0 ? first : second);
    }
    return std::min(first, second) / as_double(roles.size());
}

void add_trials(const Selection& selection, const std::string& value, Result& result) {
    Table table;
    for (const auto& [heading, member] : {std::pair(value, &Trial::value),
                                          {"criterion", &Trial::criterion},
                                          {"log_likelihood", &Trial::log_likelihood},
                                          {"isolated", &Trial::count}}) {
        Column column;
        for (const Trial& trial : selection.trials) column.push_number(trial.*member);
        table.set(heading, std::move(column));
    }
    result.add_table("cv", std::move(table));
}

}  // namespace

Smoother::Smoother(Context& context, const Document& document, Options& request,
                   std::span<const double> weights, std::span<const std::uint8_t> roles,
                   std::span<const Location> extra, Result& result)
    : document_(document),
      request_(request),
      sites_(find_sites(document.network(), document.events())),
      places_(sites_.locations) {
    places_.insert(places_.end(), extra.begin(), extra.end());
    Smoothing& smoothing = request.smoothing;
    const std::vector<double> site_weights = by_site(weights);
    if (has_bandwidth(smoothing.method)) select_bandwidth(context, weights, roles, result);
    cut(result);
    keep_affordable(context, site_weights, result);
    if (smoothing.method != DensityMethod::fused) return;
    rule_ = request.penalty ? "given" : "cv";
    DensityJob work = job(site_weights);
    work.progress = context.progress("choosing the penalty");
    const Selection selection = request.penalty
                                    ? Selection{{}, *request.penalty}
                                    : choose_penalty(work, weights.size(), smoothing.seed);
    smoothing.penalty = selection.best;
    if (!request.penalty) add_trials(selection, "penalty", result);
}

void Smoother::select_bandwidth(Context& context, std::span<const double> weights,
                                std::span<const std::uint8_t> roles, Result& result) {
    Smoothing& smoothing = request_.smoothing;
    const Network& network = document_.network();
    if (request_.bandwidth) {
        rule_ = "given";
        smoothing.bandwidth = check_bandwidth(network, *request_.bandwidth);
        return;
    }
    if (!request_.cross_validates) {
        // K divides by the leave-one-out values, so they must be above zero at remote events too.
        const bool is_scott = request_.follows_scott || request_.leaves_out || context.literal();
        rule_ = is_scott ? "scott" : "spacing";
        smoothing.bandwidth = check_bandwidth(
            network,
            is_scott ? scott_bandwidth(document_.shapes().points_at(document_.events()))
                     : default_bandwidth(network, document_.shapes(), document_.events(), sites_,
                                         median_link_length(network),
                                         request_.marks.mark.empty() ? 1.0 : rarer_share(roles)));
        return;
    }
    rule_ = "cv";
    std::vector<double> both(weights.begin(), weights.end());
    std::vector<double> cases = both;
    for (std::size_t event = 0; event < both.size(); ++event) {
        if (roles[event] == no_role) both[event] = 0.0;
        if ((roles[event] & from_role) == 0) cases[event] = 0.0;
    }
    both = by_site(both);
    if (accurate_sum(both) == 0.0)
        throw DataError("every weight is zero, so there is nothing to cross-validate");
    DensityJob work = job(both);
    work.progress = context.progress("cross-validating");
    const Selection selection = cross_validate(
        work, smoothing, request_.cv_range ? *request_.cv_range : bandwidth_range(job(both)),
        usual_seconds(network) / 2.0,
        request_.marks.mark.empty() ? std::vector<double>{} : by_site(cases));
    smoothing.bandwidth = selection.best;
    add_trials(selection, "bandwidth", result);
    if (!selection.is_at_end) return;
    const bool is_least = selection.best == selection.trials.front().value;
    context.warn(fmt::format("cross-validation chose the {} bandwidth that it tried; {}",
                             is_least ? "smallest" : "largest",
                             selection.is_cut_short
                                 ? "wider ones would be slow by this method, but not by heat"
                             : is_least ? "see --cv-range"
                                        : "there may be no variation to find"));
}

void Smoother::cut(const Result& result) {
    const double length = document_.network().total_length();
    const double detail = has_bandwidth(request_.smoothing.method)
                              ? request_.smoothing.bandwidth / 5.0
                              : length / as_double(sites_.size()) / 4.0;
    lixels_.emplace(document_, result, request_.lixel,
                    round_down_nicely(std::max(detail, length / most_default_lixels)));
}

void Smoother::keep_affordable(Context& context, std::span<const double> site_weights,
                               const Result& result) {
    Smoothing& smoothing = request_.smoothing;
    const bool is_ours = rule_ != "given" && !rule_.empty();
    const double limit = is_ours ? usual_seconds(document_.network())
                                 : most_seconds * std::max(1.0, as_double(request_.regions.count));
    const double wanted = smoothing.bandwidth;
    for (int attempt = 0; attempt < 10; ++attempt) {
        scales_.reset();
        if (request_.adaptive && estimated_cost(job(site_weights), smoothing) <= limit)
            scales_ = AdaptiveScales(job(site_weights), smoothing);
        if (estimated_cost(job(site_weights), smoothing) <= limit) break;
        const std::optional<double> cheaper =
            affordable_bandwidth(job(site_weights), smoothing, is_ours ? limit : limit / 10.0);
        if (!cheaper && is_ours && estimated_cost(job(site_weights), smoothing) <= most_seconds)
            break;
        if (!cheaper)
            throw DataError("that would take too long; raise --lixel, or lower --repeats");
        if (!is_ours)
            throw DataError(
                "a bandwidth of {} would take too long or too much memory by this method; {:.2g} "
                "would work, as would --method heat",
                wanted, *cheaper);
        smoothing.bandwidth = *cheaper;
        cut(result);
    }
    if (smoothing.bandwidth == wanted) return;
    context.warn(fmt::format(
        "the bandwidth chosen, {}, would be slow by this method, so {} was used; --bandwidth or "
        "--method heat avoids that",
        length_text(wanted, document_.unit()), length_text(smoothing.bandwidth, document_.unit())));
    rule_ = "cost";
}

std::vector<double> Smoother::by_site(std::span<const double> weights) const {
    std::vector<double> sums(sites_.size(), 0.0);
    for (std::size_t event = 0; event < weights.size(); ++event)
        sums[sites_.of_event[event]] += weights[event];
    return sums;
}

DensityJob Smoother::job(std::span<const double> site_weights) const {
    DensityJob job{document_.network(), document_.shapes(), places_, site_weights};
    if (lixels_) job.lixels = lixels_->lixels;
    if (scales_) {
        job.place_scale = scales_->places;
        job.lixel_scale = scales_->lixels;
    }
    return job;
}

Density Smoother::estimate(const DensityJob& work, const Smoothing& smoothing) const {
    if (request_.regions.count == 0) return estimate_density(work, smoothing);
    // The lixels, then the places, then the share that was approximated.
    const std::vector<double> sums = request_.regions.sum(
        work.lixels.size() + work.places.size() + 1, [&](const std::vector<bool>& is_own) {
            std::vector<double> weights(work.weights.begin(), work.weights.end());
            for (std::size_t site = 0; site < weights.size(); ++site)
                weights[site] = is_own[work.places[site].edge] ? weights[site] : 0.0;
            DensityJob own = work;
            own.weights = weights;
            Density part = estimate_density(own, smoothing);
            part.lixels.insert(part.lixels.end(), part.places.begin(), part.places.end());
            part.lixels.push_back(part.approximated);
            return std::move(part.lixels);
        });
    Density whole(work);
    std::copy_n(sums.data(), whole.lixels.size(), whole.lixels.begin());
    std::copy_n(sums.data() + whole.lixels.size(), whole.places.size(), whole.places.begin());
    whole.approximated = sums.back();
    return whole;
}

Density Smoother::smooth(std::span<const double> weights, bool leaves_out,
                         const Progress& progress) const {
    const std::vector<double> site_weights = by_site(weights);
    DensityJob work = job(site_weights);
    work.leaves_out = leaves_out;
    work.progress = progress;
    return estimate(work, request_.smoothing);
}

bool Smoother::is_linear() const {
    const Smoothing& smoothing = request_.smoothing;
    return has_bandwidth(smoothing.method) ||
           (smoothing.method == DensityMethod::voronoi && smoothing.keep == 1.0);
}

std::vector<double> Smoother::smooth_part(std::span<const double> weights, double share) const {
    const std::vector<double> site_weights = by_site(weights);
    Smoothing smoothing = request_.smoothing;
    // Counts vary as the root of their number, and so should the penalty.
    if (share > 0.0) smoothing.penalty *= std::sqrt(share);
    return estimate(job(site_weights), smoothing).lixels;
}

Density Smoother::fuse_rate(std::span<const double> weights, const Surface& exposure) const {
    const std::vector<Stretch>& lixels = lixels_->lixels;
    const double mean = exposure.integral() / document_.network().total_length();
    // In lengths of a road of mean exposure. An event on a vertex may put mass where there is none.
    std::vector<double> sizes;
    sizes.reserve(lixels.size());
    for (const Stretch& lixel : lixels)
        sizes.push_back(std::max(exposure.integral(lixel) / mean, 1e-9 * lixel.length()));
    const std::vector<double> site_weights = by_site(weights);
    const DensityJob work = job(site_weights);
    Density rates = FusedDensity(work, sizes).estimate(request_.smoothing.penalty);
    for (double& rate : rates.places) rate /= mean;
    for (std::size_t row = 0; row < lixels.size(); ++row)
        rates.lixels[row] =
            exposure.integral(lixels[row]) > 0.0 ? rates.lixels[row] / mean : missing;
    return rates;
}

std::vector<double> Smoother::at_events(std::span<const double> by_site) const {
    std::vector<double> values;
    values.reserve(sites_.of_event.size());
    for (const std::uint32_t site : sites_.of_event) values.push_back(by_site[site]);
    return values;
}

void Smoother::add_values(const std::string& suffix, Density values, Result& result) const {
    result.add_column("events", suffix, at_events(values.places));
    result.add_column(lixels_->name, suffix, std::move(values.lixels));
    values.places.erase(values.places.begin(),
                        values.places.begin() + static_cast<std::ptrdiff_t>(sites_.size()));
    if (!request_.at.empty())
        result.add_column(result.table_name("at"), suffix, std::move(values.places));
}

}  // namespace lnet::density
