#include "fit.hpp"

#include "base/text.hpp"
#include "methods/orient/direction_fit.hpp"
#include "network/sites.hpp"
#include "nulls/cluster_null.hpp"
#include "nulls/oriented_model.hpp"

namespace lnet::orient {
namespace {

constexpr std::size_t most_pairs = 200'000, most_simulated_pairs = 60'000;

/// Unless it is given, the range ends where a typical place has some fifty others, or where its
/// cluster ends, if that is short of the usual range. Farther pairs would only dilute a direction.
PairOptions fit_range(const Document& document, std::span<const Location> places,
                      const ClusterLevels& levels, const Options& request) {
    PairOptions range = request.pairs;
    if (request.r_max) return range;
    const std::vector<std::uint32_t> order = document.shapes().map_order(places);
    std::vector<Location> sample;
    for (std::size_t rank = 0; rank < order.size(); rank += 1 + order.size() / 500)
        sample.push_back(places[order[rank]]);
    double reach =
        neighbour_angles(document.network(), document.shapes(), sample, places, 50).median_distance;
    if (!levels.empty()) {
        const double scale =
            std::max(levels.front().radius, median_link_length(document.network()));
        reach = std::fmin(reach, 2.5 * scale);
    }
    if (reach < range.r_max && round_down_nicely(reach) > 2.0 * range.r_min)
        range.r_max = round_down_nicely(reach);
    return range;
}

/// What the data and the simulations are both measured with.
struct Gauge {
    const Document& document;
    Strokes strokes;
    PairOptions range;
    std::size_t places;

    /// The immigration model is the slower to draw.
    [[nodiscard]] std::size_t runs(const OrientedModel& model) const {
        return std::clamp<std::size_t>((model.levels.empty() ? 2000 : 6000) / places, 1, 12);
    }

    /// The model's mean strength along its own bearing.
    [[nodiscard]] double strength_of(const OrientedModel& model) const {
        const Process draw = model.process(document, places);
        std::vector<double> values(runs(model));
        parallel_for(values.size(), [&](std::size_t run) {
            Rng rng(1, Purpose::design, run);  // the fit must not depend on --seed
            const PairChoices choices =
                pair_choices(strokes, draw(rng), range, most_simulated_pairs / values.size());
            if (choices.ends.empty()) return;
            values[run] = fit_direction(choices).towards(model.bearing.angle, 0.5).estimate;
        });
        return accurate_sum(values) / as_double(values.size());
    }
};

/// Simulates ever lower gammas, until the model is as strong as the events can be. Gamma is then
/// read from the strength (indirect inference).
GammaLadder gamma_ladder(const Gauge& gauge, OrientedModel model, Bounded strength) {
    GammaLadder ladder;
    double step =
        std::max({2.0 * strength.estimate, strength.upper, model.levels.empty() ? 0.0 : 0.7});
    while (ladder.strengths.back() < strength.upper && ladder.gammas.back() > least_gamma) {
        model.gamma = std::max(least_gamma, std::exp(-step));
        ladder.gammas.push_back(model.gamma);
        ladder.strengths.push_back(gauge.strength_of(model));
        step *= 1.75;
    }
    return ladder;
}

ClusterLevels model_levels(const Document& document, std::span<const Location> places,
                           const std::string& model) {
    if (model == "immigration") return {};
    ClusterLevels levels = clustering_of(document, places, 0.0);
    if (model == "directional" && levels.empty())
        throw DataError("--model directional is of clusters, and these events form none");
    return levels;
}

void set_bounded(Record& record, const std::string& key, Bounded value) {
    record.set(key, value.estimate)
        .set(key + "_lower", value.lower)
        .set(key + "_upper", value.upper);
}

Record fit_record(const DirectionFit& fit, double alpha) {
    Record record;
    set_bounded(record, "direction", fit.direction(alpha));
    set_bounded(record, "strength", fit.strength(alpha));
    return record.set("p_value", fit.p_value());
}

Table factor_table(const DirectionFit& fit, const DirectionFit& with_busy, double alpha) {
    std::array<std::vector<double>, 4> columns;
    for (int angle = 0; angle <= 180; ++angle) {
        const Bounded effect = fit.towards(angle, alpha);
        columns[0].push_back(std::exp(effect.estimate));
        columns[1].push_back(std::exp(effect.lower));
        columns[2].push_back(std::exp(effect.upper));
        columns[3].push_back(std::exp(with_busy.towards(angle, alpha).estimate));
    }
    Table table;
    table.set("angle", counting_from(0, columns[0].size()));
    table.set("factor", columns[0]);
    table.set("lower", columns[1]);
    table.set("upper", columns[2]);
    table.set("with_busy_streets", columns[3]);
    return table;
}

std::string axis_text(double angle) { return fmt::format("{}", std::lround(angle) % 180); }

std::string fit_text(const DirectionFit& fit, double alpha) {
    const Bounded direction = fit.direction(alpha);
    const Bounded strength = fit.strength(alpha);
    const auto times = [](double value) { return rounded_text(std::exp(2.0 * value)); };
    const std::string level = percent_text(1.0 - alpha);
    if (std::isnan(direction.estimate)) {
        return fmt::format(
            "The fitted direction is undetermined ({}). The fitted strength is {:.2f} ({} interval "
            "0 to {:.2f}), so near pairs are at most {} times as frequent along any direction as "
            "across it.",
            p_text(fit.p_value()), strength.estimate, level, strength.upper, times(strength.upper));
    }
    return fmt::format(
        "The fitted direction is {} degrees ({} interval {} to {}{}; {}). The fitted strength is "
        "{:.2f} ({:.2f} to {:.2f}), so near pairs are {} times as frequent along it as across it "
        "({} to {}).",
        axis_text(direction.estimate), level, axis_text(direction.lower),
        axis_text(direction.upper), direction.lower > direction.upper ? ", through east" : "",
        p_text(fit.p_value()), strength.estimate, strength.lower, strength.upper,
        times(strength.estimate), times(strength.lower), times(strength.upper));
}

std::string allowance_text(const DirectionFit& fit, const DirectionFit& with_busy, double alpha) {
    std::string text =
        "That allows for the streets' own directions, for clustering in general and along a "
        "street, for events on and near junctions, and for busy streets, one by one and by the way "
        "that they run. Events on one spot count once.";
    if (fit.p_value() <= alpha && fit.strength(alpha).estimate < 0.1)
        text += " So slight a direction can also come from what those allowances miss.";
    if (with_busy.p_value() > alpha) {
        if (fit.p_value() > alpha) return text;
        return text + " Without the allowance for busy streets, no direction is found.";
    }
    return text +
           fmt::format(
               " Without the allowance for busy streets, the strength is {:.2f} towards {} "
               "degrees{}.",
               with_busy.strength(alpha).estimate, axis_text(with_busy.direction(alpha).estimate),
               fit.p_value() > alpha ? ", which is put down to busy streets that run that way"
                                     : "");
}

std::string model_text(const OrientedModel& model, Bounded gamma) {
    const char* use = "--null oriented and lnet-sim oriented draw from";
    if (model.gamma == 1.0) {
        return fmt::format(
            "So the model that lnet-sim oriented draws from has no direction: it is of {}. "
            "--null oriented also allows for any that the fit cannot rule out.",
            model.levels.empty() ? "independent events" : "clusters like these");
    }
    if (std::isnan(gamma.estimate)) {
        return fmt::format(
            "The {} model with --width {} does not reach that strength at any gamma down to {}. "
            "{} it with that gamma.",
            model.name(), model.bearing.width, least_gamma, use);
    }
    return fmt::format(
        "The {} model with --width {} has that strength at gamma {:.2f} ({:.2f} to {:.2f}), where "
        "1 is no direction; {} it.",
        model.name(), model.bearing.width, gamma.estimate, gamma.lower, gamma.upper, use);
}

}  // namespace

void add_fit(const Document& document, const Options& request, bool literal, EventDates dates,
             Findings& findings) {
    const Network& network = document.network();
    const double alpha = request.envelope.alpha;
    const std::vector<Location> places = find_sites(network, document.events()).locations;
    const ClusterLevels levels = model_levels(document, places, request.fitting.model);
    const PairOptions range = fit_range(document, places, levels, request);
    const Gauge gauge{document, Strokes(network, document.shapes(), {}), range, places.size()};
    const PairChoices choices =
        pair_choices(gauge.strokes, document.events(), range, most_pairs, dates);
    if (choices.ends.size() < DirectionFit::least_pairs) {
        throw DataError(
            "--fit needs {} pairs of places within --r-max, which is {}, and there are {}",
            DirectionFit::least_pairs, length_text(range.r_max, document.unit()),
            choices.ends.size());
    }
    const DirectionFit fit = fit_direction(choices);
    const DirectionFit with_busy = fit_direction(choices, direction_terms - busy_terms);

    OrientedModel model{.levels = levels,
                        .bearing = {fit.angle(), request.fitting.width},
                        .r_min = range.r_min,
                        .r_max = range.r_max,
                        .on_junctions = literal ? 0.0 : heaped_share(network, places)};
    model.effect = {fit.effect.x, fit.effect.y};
    model.covariance.assign(fit.covariance.begin(), fit.covariance.end());
    // The simulations have an error of their own.
    const double widening = std::sqrt(1.0 + 1.0 / as_double(gauge.runs(model)));
    Bounded strength = fit.strength(alpha);
    strength.lower = std::max(0.0, std::lerp(strength.estimate, strength.lower, widening));
    strength.upper = std::lerp(strength.estimate, strength.upper, widening);
    model.ladder = gamma_ladder(gauge, model, strength);
    Bounded gamma{1.0, missing, 1.0};
    if (fit.p_value() <= alpha) {
        gamma = {model.ladder.gamma_at(strength.estimate), model.ladder.gamma_at(strength.upper),
                 model.ladder.gamma_at(strength.lower)};
        if (std::isnan(gamma.lower)) gamma.lower = 0.0;
        model.gamma = std::isnan(gamma.estimate) ? least_gamma : gamma.estimate;
    }

    Record record = fit_record(fit, alpha);
    set_bounded(record, "gamma", gamma);
    findings.result.summary.set("fit", record.set("pairs", choices.ends.size())
                                           .set("r_min", range.r_min)
                                           .set("r_max", range.r_max)
                                           .set("with_busy_streets", fit_record(with_busy, alpha))
                                           .set("model", model.record()));
    findings.result.add_table("direction", factor_table(fit, with_busy, alpha));
    findings.report.push_back(fmt::format(
        "The fit is to pairs {} to {} apart. {}", length_text(range.r_min, document.unit()),
        length_text(range.r_max, document.unit()), fit_text(fit, alpha)));
    findings.report.push_back(allowance_text(fit, with_busy, alpha));
    findings.report.push_back(model_text(model, gamma));
}

}  // namespace lnet::orient
