#include "appraisal.hpp"

#include "base/text.hpp"
#include "report.hpp"

namespace lnet::effect {
namespace {

double yearly_after(const Subset& places) {
    double sum = 0.0;
    for (std::size_t at = 0; at < places.sites.size(); ++at)
        sum += places.found.treated[at].after * days_per_year /
               places.sites[at].recorded(places.sites[at].after);
    return sum;
}

/// Accidents saved a year, times a factor. The interval is that of the ratio.
Estimate yearly_saved(const Subset& places, double factor) {
    double expected = 0.0;
    for (std::size_t at = 0; at < places.sites.size(); ++at)
        expected += places.found.treated[at].corrected.mean * days_per_year /
                    places.sites[at].recorded(places.sites[at].after);
    const Ratio& ratio = places.found.ratio;
    const auto saved = [&](double cmf) {
        return factor * (expected - yearly_after(places) + expected * (ratio.value - cmf));
    };
    return {saved(ratio.value), saved(ratio.upper), saved(ratio.lower)};
}

/// The present value of 1 at the end of each year.
double annuity_factor(double years, double rate) {
    return rate == 0.0 ? years : (1.0 - std::pow(1.0 + rate, -years)) / rate;
}

}  // namespace

Subset Subset::part(std::span<const std::size_t> members, const Design& design,
                    const Options& options) const {
    if (members.size() == works.size()) return *this;
    Subset own;
    for (const std::size_t at : members) {
        own.works.push_back(works[at]);
        own.sites.push_back(sites[at]);
    }
    own.found = evaluate(own.sites, design.pools, design.learning, options.chosen_on);
    return own;
}

Appraisal::Appraisal(const Subset& places, const Design& design, const Options& options,
                     double accident_cost)
    : cost(accident_cost * yearly_after(places)), saving(yearly_saved(places, accident_cost)) {
    std::vector<std::size_t> members;
    double sum = 0.0;
    for (std::size_t at = 0; at < places.works.size(); ++at) {
        // Files have 0 for a price that is not known.
        if (!(places.works[at]->price > 0.0)) continue;
        members.push_back(at);
        sum += places.works[at]->price;
    }
    if (members.empty()) return;
    const Subset own = places.part(members, design, options);
    priced = members.size();
    price = sum;
    benefit_cost =
        yearly_saved(own, accident_cost * annuity_factor(options.life, options.discount) / price);
    repaid = accident_cost * (own.found.corrected.mean - own.found.after) / price;
}

void describe_appraisal(const Subset& places, const Design& design, const Options& options,
                        double accident_cost, Findings& findings) {
    const Appraisal found(places, design, options, accident_cost);
    Record& summary = findings.result.summary;
    summary.set("cost", found.cost)
        .set("saving", found.saving.value)
        .set("saving_lower", found.saving.lower)
        .set("saving_upper", found.saving.upper);
    findings.report.push_back(fmt::format(
        "At the mean cost of {} an accident, these places now cost {} a year. The saving is {} a "
        "year (95% interval {}; below zero is a loss).",
        rounded_text(accident_cost), rounded_text(found.cost), rounded_text(found.saving.value),
        interval_text(found.saving.lower, found.saving.upper,
                      [](double limit) { return rounded_text(limit); })));
    if (found.priced == 0) return;
    const Estimate& ratio = found.benefit_cost;
    summary.set("priced", found.priced)
        .set("price", found.price)
        .set("life", options.life)
        .set("discount", options.discount)
        .set("benefit_cost", ratio.value)
        .set("benefit_cost_lower", ratio.lower)
        .set("benefit_cost_upper", ratio.upper)
        .set("repaid", found.repaid);
    findings.report.push_back(fmt::format(
        "The works{} cost {}. If their saving lasts {:g} years, discounted at {} a year, the "
        "benefit-cost ratio is {:.2f} (95% interval {}): {}.{}",
        found.priced < places.works.size()
            ? fmt::format(" at the {} with a price", count_of(found.priced, "place"))
            : "",
        rounded_text(found.price), options.life, percent_text(options.discount), ratio.value,
        interval_text(ratio.lower, ratio.upper),
        ratio.lower > 1.0   ? "they pay for themselves"
        : ratio.upper < 1.0 ? "the accidents saved do not pay for them"
                            : "the data do not show whether they pay for themselves",
        found.repaid > 0.0
            ? fmt::format(" The estimated saving so far is {:.2f} times their price.", found.repaid)
            : ""));
}

}  // namespace lnet::effect
