#include "methods/effect/before_after.hpp"

#include <cmath>
#include <map>

#include "methods/effect/choice.hpp"
#include "methods/effect/forecast.hpp"

namespace lnet::effect {
namespace {

/// The errors of the two are taken as wholly correlated, since both rest on the same counts.
Expectation mixed(Expectation by_record, Expectation by_knowledge, double knowledge) {
    return {std::lerp(by_record.mean, by_knowledge.mean, knowledge),
            std::pow(std::lerp(std::sqrt(by_record.variance), std::sqrt(by_knowledge.variance),
                               knowledge),
                     2)};
}

void add_totals(std::span<const Forecast> forecasts, Evaluation& study) {
    const auto total = [&](Expectation Forecast::*way) {
        Expectation sum;
        double trend_error = 0.0;
        for (const Forecast& forecast : forecasts) {
            sum += forecast.*way;
            trend_error += (forecast.*way).mean * forecast.trend_error;
        }
        sum.variance += trend_error * trend_error;
        return sum;
    };
    study.by_record = total(&Forecast::by_record);
    study.by_knowledge = total(&Forecast::by_knowledge);
    // The bias is taken to be anywhere from none to the most, with even chances.
    double bias = 0.0;
    for (const Forecast& forecast : forecasts) bias += forecast.search_bias;
    const double kept = 1.0 - bias / 2.0 / study.by_record.mean;
    study.by_search = {kept * study.by_record.mean,
                       kept * kept * study.by_record.variance + bias * bias / 12.0};
}

/// The likelihood of the ratio is profiled over the ways of choice.
void add_ratio(const Choice& choice, Evaluation& study) {
    study.knowledge = choice.knowledge();
    study.least_knowledge = study.most_knowledge = study.knowledge;
    study.corrected = mixed(study.by_record, study.by_knowledge, study.knowledge);
    study.ratio = ratio_of(study.after, study.corrected);
    study.detectable = detectable_ratio(study.corrected);
    for (const Expectation by_record : {study.by_record, study.by_search}) {
        for (std::size_t step = 0; step < knowledge_steps.size(); ++step) {
            const double knowledge = knowledge_steps.at(step);
            const Expectation expected = mixed(by_record, study.by_knowledge, knowledge);
            const Ratio ratio = ratio_of(study.after, expected, choice.deviance.at(step));
            study.ratio.p_value = std::max(study.ratio.p_value, ratio.p_value);
            if (std::isnan(ratio.upper)) continue;
            study.ratio.lower = std::min(study.ratio.lower, ratio.lower);
            study.ratio.upper = std::max(study.ratio.upper, ratio.upper);
            study.least_knowledge = std::min(study.least_knowledge, knowledge);
            study.most_knowledge = std::max(study.most_knowledge, knowledge);
            const double detectable = detectable_ratio(expected, choice.deviance.at(step)) *
                                      expected.mean / study.corrected.mean;
            if (std::isnan(detectable) || detectable < study.detectable)
                study.detectable = detectable;
        }
    }
}

/// Of a sample's treated sites, what the expected count would be multiplied by.
double mean_factor(const Sample& sample, const Forecast& forecast, double Sample::Row::*factor) {
    double sum = 0.0, total = 0.0;
    for (const Sample::Row& row : sample.treated()) {
        sum += forecast.sites[row.member].mean * row.*factor;
        total += forecast.sites[row.member].mean;
    }
    return sum / total;
}

/// The doubt about the power of traffic widens the ratio's interval. It has no part in the ratio
/// that includes the change in traffic, from which the power cancels.
void add_traffic(std::span<const Sample> samples, std::span<const Forecast> forecasts,
                 const Choice& choice, Evaluation& study) {
    double ignored = 0.0, raised = 0.0;
    for (std::size_t at = 0; at < samples.size(); ++at) {
        const Forecast& forecast = forecasts[at];
        const double share =
            mixed(forecast.by_record, forecast.by_knowledge, study.knowledge).mean /
            study.corrected.mean;
        ignored += share * mean_factor(samples[at], forecast, &Sample::Row::if_ignored);
        raised += share * mean_factor(samples[at], forecast, &Sample::Row::if_raised);
    }
    const double factor = 1.0 / ignored, error = std::abs(std::log(raised));
    study.by_traffic = {factor, factor * std::exp(-1.96 * error), factor * std::exp(1.96 * error)};
    study.with_traffic = {study.ratio.value * factor, study.ratio.lower * factor,
                          study.ratio.upper * factor};
    for (Expectation* expected : {&study.by_record, &study.by_knowledge, &study.by_search})
        expected->variance += std::pow(error * expected->mean, 2);
    add_ratio(choice, study);
}

/// A sample's total is shared out by the estimates from the records, which are never zero.
void add_sites(const Sample& sample, const Forecast& forecast, const TreatedSite* first,
               Evaluation& study) {
    const double total = mixed(forecast.by_record, forecast.by_knowledge, study.knowledge).mean;
    const double scale = total / forecast.by_record.mean;
    const double choice_error = (study.most_knowledge - study.least_knowledge) / 4.0 *
                                (forecast.by_knowledge.mean - forecast.by_record.mean) / total;
    const double shared = std::pow(choice_error, 2) + std::pow(forecast.trend_error, 2);
    const auto number_of = [&](const Sample::Row& row) {
        return static_cast<std::size_t>(sample.members[row.member] - first);
    };
    for (const Sample::Row& row : sample.treated()) {
        const auto [mean, variance] = forecast.sites[row.member];
        const double doubt = shared + std::pow(std::log(row.if_raised), 2);
        study.treated[number_of(row)] = {
            row.before,
            row.after,
            row.plain,
            {scale * mean, scale * scale * (variance + doubt * mean * mean)},
            1.0 / row.if_ignored};
        study.plain += row.plain;
    }
    for (std::size_t at = 0; at < forecast.like_weights.size(); ++at) {
        const Sample::Row& row = sample.untreated()[at];
        study.comparisons.push_back({number_of(row),
                                     row.site,
                                     forecast.like_weights[at],
                                     {row.before, row.after, row.plain, {}}});
    }
}

Days span_of(const Choice& choice) {
    Days span;
    for (const std::vector<Days>& record : choice.record) {
        for (const Days days : record) {
            if (days.size() <= 0) continue;
            if (span.size() <= 0) span = days;
            span = {std::min(span.first, days.first), std::max(span.last, days.last)};
        }
    }
    return span;
}

}  // namespace

Evaluation evaluate(std::span<const TreatedSite> treated, std::span<const Pool> pools,
                    Days learning, std::optional<Days> chosen_on) {
    Evaluation study;
    study.treated.resize(treated.size());
    study.trends.resize(pools.size());
    std::map<std::size_t, std::vector<const TreatedSite*>> members;
    for (const TreatedSite& site : treated) {
        members[site.pool].push_back(&site);
        study.after += count_within(site.site.accidents, site.after);
    }
    std::vector<Sample> samples;
    samples.reserve(members.size());
    for (auto& [pool, own] : members)
        study.trends[pool] = samples.emplace_back(std::move(own), pools[pool], learning).trend;

    const Choice choice = infer_choice(samples, chosen_on);
    study.record = span_of(choice);
    std::vector<Forecast> forecasts;
    forecasts.reserve(samples.size());
    for (std::size_t at = 0; at < samples.size(); ++at)
        forecasts.emplace_back(samples[at], choice.record[at]);
    add_totals(forecasts, study);
    add_ratio(choice, study);
    if (!treated.front().site.traffic.empty()) add_traffic(samples, forecasts, choice, study);
    for (std::size_t at = 0; at < samples.size(); ++at)
        add_sites(samples[at], forecasts[at], treated.data(), study);
    return study;
}

}  // namespace lnet::effect
