#include "ratios.hpp"

#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "columns/open_roads.hpp"
#include "columns/place_names.hpp"
#include "montecarlo/adjust.hpp"
#include "while_open.hpp"

namespace lnet::density {
namespace {

/// Below a thousandth of the mean density a ratio is only noise.
double least_density(const DensityStudy& study, std::span<const double> weights) {
    return 1e-3 * accurate_sum(weights) / study.document.network().total_length();
}

template <typename Function>
Density combined(Density first, const Density& second, const Function& function) {
    std::transform(first.lixels.begin(), first.lixels.end(), second.lixels.begin(),
                   first.lixels.begin(), function);
    std::transform(first.places.begin(), first.places.end(), second.places.begin(),
                   first.places.begin(), function);
    return first;
}

std::vector<double> weights_of(std::span<const double> weights, std::span<const std::uint8_t> roles,
                               unsigned wanted) {
    std::vector<double> chosen;
    for (std::size_t event = 0; event < roles.size(); ++event)
        chosen.push_back((roles[event] & wanted) != 0 ? weights[event] : 0.0);
    return chosen;
}

/// Relabels the events of both types, and scores each lixel's excess of the first type over its
/// share.
void test_risk(const DensityStudy& study, std::span<const std::uint8_t> roles, const Density& cases,
               const Density& both, double least, double share) {
    const auto scores_of = [&](std::vector<double> lixels, double overall) {
        for (std::size_t row = 0; row < lixels.size(); ++row) {
            lixels[row] = both.lixels[row] < least
                              ? missing
                              : std::abs(lixels[row] - overall * both.lixels[row]) /
                                    std::sqrt(both.lixels[row]);
        }
        return lixels;
    };
    const std::vector<double> scores = scores_of(cases.lixels, share);
    const double total = accurate_sum(weights_of(study.weights, roles, from_role | to_role));
    std::vector<std::uint8_t> labels(roles.begin(), roles.end());
    std::erase(labels, no_role);
    std::vector<double> tallies(scores.size(), 0.0);
    const Replicates maxima = study.context.simulate(
        study.request.monte_carlo, 1, tallies, [&](Rng& rng, std::span<double> as_large) {
            std::vector<std::uint8_t> shuffled = labels;
            rng.shuffle(shuffled);
            std::vector<std::uint8_t> relabelled;
            auto next = shuffled.begin();
            for (const std::uint8_t role : roles)
                relabelled.push_back(role == no_role ? role : *next++);
            const std::vector<double> weights = weights_of(study.weights, relabelled, from_role);
            const std::vector<double> simulated =
                scores_of(study.smoother.smooth(weights).lixels, accurate_sum(weights) / total);
            double largest = 0.0;
            for (const double score : simulated) largest = std::fmax(largest, score);
            tally_as_large(scores, simulated, 1e-5, as_large);
            return std::vector{largest *
                               (1.0 + 1e-5)};  // what the solver cannot tell apart is a tie
        });
    auto [p_values, adjusted] = max_statistic_tests(scores, tallies, maxima.column(0));
    const std::vector<Stretch>& lixels = study.smoother.lixels().lixels;
    double p_value = 1.0, raised = 0.0, lowered = 0.0, top = -1.0;
    Location clearest;
    for (std::size_t row = 0; row < scores.size(); ++row) {
        p_value = std::fmin(p_value, adjusted[row]);
        if (adjusted[row] <= 0.05)
            (cases.lixels[row] > share * both.lixels[row] ? raised : lowered) +=
                lixels[row].length();
        if (scores[row] > top) clearest = {lixels[row].edge, lixels[row].start};
        top = std::fmax(top, scores[row]);
    }
    Result& result = study.findings.result;
    result.add_column(study.smoother.lixels().name, "_p_value", std::move(p_values));
    result.add_column(study.smoother.lixels().name, "_p_adjusted", std::move(adjusted));
    result.summary.set("p_value", p_value)
        .set("raised_length", raised)
        .set("lowered_length", lowered)
        .set("simulations", maxima.count());
    study.findings.report.back() +=
        p_value > 0.05
            ? fmt::format(" There is no evidence that this share varies, {}.", p_text(p_value))
            : fmt::format(
                  " This share varies, {}, most clearly {}. Allowing for the whole search, it is "
                  "raised on {} and lowered on {}.",
                  p_text(p_value), describe_place(study.document, clearest),
                  length_text(raised, study.document.unit()),
                  length_text(lowered, study.document.unit()));
    study.context.check_resolution(study.request.monte_carlo, 0.05);
    if (study.request.cross_validates)
        study.context.warn(
            "the bandwidth was chosen to show the types apart, so the p-values can be too "
            "small; give --bandwidth for a strict test");
}

}  // namespace

void add_risk(const DensityStudy& study, std::span<const std::uint8_t> roles,
              std::size_t simulations) {
    if (std::count(roles.begin(), roles.end(), from_role | to_role) > 0)
        throw DataError("--from and --to must not share a value");
    const std::vector<double> of_cases = weights_of(study.weights, roles, from_role);
    const std::vector<double> of_both = weights_of(study.weights, roles, from_role | to_role);
    const double share = accurate_sum(of_cases) / accurate_sum(of_both);
    if (!(share > 0.0 && share < 1.0))
        throw DataError("a relative risk needs events of both types");
    const Density cases = study.smoother.smooth(of_cases, study.request.leaves_out);
    const Density both = study.smoother.smooth(of_both, study.request.leaves_out);
    const double least = least_density(study, of_both);
    const auto chance = [&](double part, double whole) {
        return whole < least ? missing : std::min(1.0, part / whole);
    };
    Result& result = study.findings.result;
    study.smoother.add_values("_share", combined(cases, both, chance), result);
    study.smoother.add_values("_risk",
                              combined(cases, both,
                                       [&](double part, double whole) {
                                           return chance(part, whole) /
                                                  (1.0 - chance(part, whole)) * (1.0 - share) /
                                                  share;
                                       }),
                              result);
    if (study.request.leaves_out) {
        std::vector<double> values = without_own(cases, study.smoother.sites(), of_cases);
        std::transform(values.begin(), values.end(),
                       without_own(both, study.smoother.sites(), of_both).begin(), values.begin(),
                       chance);
        result.add_column("events", "_share_loo", std::move(values));
    }
    result.summary.set("share", share).set_null("p_value");
    const MarkChoice& marks = study.request.marks;
    study.findings.report.push_back(fmt::format(
        "Beside {}, {} makes up {}{} overall.{}", marks.to.empty() ? "the rest" : marks.to,
        marks.from, percent_text(share),
        study.request.weight.empty() ? "" : " of " + study.request.weight,
        simulations > 0 ? ""
                        : " Add --sim 199 to learn where that share differs by more than chance."));
    if (simulations > 0) test_risk(study, roles, cases, both, least, share);
}

void add_smoothed_mark(const DensityStudy& study) {
    const std::vector<double>& marks = study.document.numbers("events", study.request.smooth);
    double low = infinity;
    double high = -infinity;
    for (const double mark : marks) {
        low = std::fmin(low, mark);
        high = std::fmax(high, mark);
    }
    std::vector<double> known;
    std::vector<double> raised;  // the estimators take no negative weight
    std::size_t unknown = 0;
    for (std::size_t event = 0; event < marks.size(); ++event) {
        known.push_back(std::isnan(marks[event]) ? 0.0 : study.weights[event]);
        raised.push_back(std::isnan(marks[event]) ? 0.0
                                                  : study.weights[event] * (marks[event] - low));
        unknown += std::isnan(marks[event]) ? 1U : 0U;
    }
    if (unknown > 0)
        study.context.warn(fmt::format("{} no {}, and no part in its mean",
                                       count_of(unknown, "event has", "events have"),
                                       study.request.smooth));
    const double least = least_density(study, known);
    study.smoother.add_values("_mean",
                              combined(study.smoother.smooth(raised), study.smoother.smooth(known),
                                       [&](double sum, double count) {
                                           return count > least ? std::min(high, low + sum / count)
                                                                : missing;
                                       }),
                              study.findings.result);
}

void add_rate(const DensityStudy& study) {
    const std::string& column = study.request.exposure;
    const IntensityOrigin origin(study.document, column);
    if (origin.is_by_product) check_intensity(study.document, column, study.context.warner());
    Surface exposure = read_surface(study.document, column);
    if (!origin.is_from_events && column != open_column)
        exposure = exposure_while_open(study.document, std::move(exposure));
    if (origin.is_from_events) {
        const std::string of = origin.intensity ? origin.intensity->qualifiers() : "";
        study.context.warn(fmt::format(
            "{} was made from these same events{}, so the rate is a multiple of that estimate, and "
            "hides what it has absorbed",
            in_quotes(column), of.empty() ? "" : " (" + of + ")"));
    }
    std::vector<double> weights = exposure.at(study.document.events());
    for (std::size_t event = 0; event < weights.size(); ++event) {
        if (weights[event] < 1e-50)
            throw DataError(
                "events, row {}: it lies where {} is zero, so its rate would be infinite", event,
                study.request.exposure);
        weights[event] = study.weights[event] / weights[event];
    }
    const bool is_fused = study.request.smoothing.method == DensityMethod::fused;
    study.smoother.add_values("_rate",
                              is_fused ? study.smoother.fuse_rate(study.weights, exposure)
                                       : study.smoother.smooth(weights),
                              study.findings.result);
}

}  // namespace lnet::density
