#include "methods/risk/spells.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <numeric>

namespace lnet::risk {
namespace {

double log_rising(double shape, double count) {
    int sign = 0;
    return count > 0.0 ? lgamma_r(shape + count, &sign) - lgamma_r(shape, &sign) : 0.0;
}

}  // namespace

Spells::Spells(std::span<const Accident> accidents) {
    for (const Accident& accident : accidents) {
        if (!std::isnan(accident.time)) ++shares_.at(part_of(accident));
    }
    if (accurate_sum(shares_) == 0.0) shares_[0] = 1.0;
    const double total = accurate_sum(shares_);
    std::vector<std::uint32_t> used;  // dates that are only years leave some parts empty
    for (std::uint32_t part = 0; part < period_parts; ++part) {
        if ((shares_.at(part) /= total) > 0.0) used.push_back(part);
    }
    const double parts = as_double(used.size());
    for (std::size_t first = 0; first < used.size(); ++first) {
        double share = 0.0;
        for (std::size_t last = first; last < used.size(); ++last) {
            share += shares_.at(used[last]);
            Spell& spell = spells_.emplace_back(Spell{{used[first], used[last] + 1}, share});
            const bool goes_on = last + 1 == used.size();
            for (std::size_t at = 0; at < ending_rates.size(); ++at) {
                const double stay = parts > 1.0 ? std::exp(-ending_rates.at(at) / parts) : 1.0;
                spell.chance.at(at) =
                    (first == 0 ? 1.0 : 1.0 - stay) * std::pow(stay, as_double(last - first)) *
                    (goes_on ? 1.0 : 1.0 - stay) / (1.0 + (parts - 1.0) * (1.0 - stay));
                for (std::size_t part = 1; goes_on && part <= used.size(); ++part)
                    spell.ahead.at(at) += std::pow(stay, as_double(part)) / parts;
            }
        }
    }
}

Evidence Spells::evidence(std::span<const Accident> accidents, double due,
                          double overdispersion) const {
    ByPart counts{};
    for (const Accident& accident : accidents) {
        if (!std::isnan(accident.time)) ++counts.at(part_of(accident));
    }
    const double total = as_double(accidents.size());
    const double undated = total - accurate_sum(counts);
    for (std::size_t part = 0; part < period_parts; ++part)
        counts.at(part) += undated * shares_.at(part);
    struct Reading {
        const Spell* spell;
        std::size_t ratio;
        double log_likelihood, mean, square;
    };
    std::vector<Reading> readings;
    readings.reserve(spells_.size() * outlier_ratios.size());
    Evidence sum{.log_scale = -infinity};
    const double shape = 1.0 / overdispersion;
    for (const Spell& spell : spells_) {
        const double count = std::accumulate(counts.begin() + spell.parts.first,
                                             counts.begin() + spell.parts.end, 0.0);
        if (count < 0.5 * total * spell.share) continue;  // it explains no excess
        const double rest = total - count;
        const double outside =
            log_rising(shape, rest) + rest * std::log(overdispersion) -
            (shape + rest) * std::log1p(overdispersion * due * (1.0 - spell.share));
        const double common = outside + log_rising(ratio_shape, count);
        for (std::size_t ratio = 0; ratio < outlier_ratios.size(); ++ratio) {
            static const auto logs = [] {
                auto values = outlier_ratios;
                for (double& value : values) value = ratio_shape * std::log(ratio_shape / value);
                return values;
            }();
            const double rate = ratio_shape / outlier_ratios.at(ratio) + due * spell.share;
            const double mean = (ratio_shape + count) / rate;
            readings.push_back({&spell, ratio,
                                common + logs.at(ratio) - (ratio_shape + count) * std::log(rate),
                                mean, mean * (mean + 1.0 / rate)});
            sum.log_scale = std::max(sum.log_scale, readings.back().log_likelihood);
        }
    }
    for (const Reading& own : readings) {
        if (own.log_likelihood < sum.log_scale - 15.0) continue;
        const double likelihood = std::exp(own.log_likelihood - sum.log_scale);
        for (std::size_t ending = 0; ending < ending_rates.size(); ++ending) {
            const std::size_t type = own.ratio * ending_rates.size() + ending;
            const double joint = likelihood * own.spell->chance.at(ending);
            const double ahead = own.spell->ahead.at(ending);
            sum.likelihood.at(type) += joint;
            sum.ratio.at(type) += joint * (1.0 + ahead * (own.mean - 1.0));
            sum.square.at(type) += joint * (1.0 + ahead * (own.square - 1.0));
        }
    }
    return sum;
}

/// The count is taken as negative binomial, with the ratio's shape.
ByType Spells::chance_of(std::size_t least, double due) const {
    ByType chances{};
    for (const Spell& spell : spells_) {
        for (std::size_t ratio = 0; ratio < outlier_ratios.size(); ++ratio) {
            const double mean = due * std::lerp(1.0, outlier_ratios.at(ratio), spell.share);
            const double chance = boost::math::ibeta(
                as_double(least), ratio_shape, mean / (ratio_shape + mean),
                boost::math::policies::make_policy(boost::math::policies::promote_double<false>()));
            for (std::size_t ending = 0; ending < ending_rates.size(); ++ending)
                chances.at(ratio * ending_rates.size() + ending) +=
                    spell.chance.at(ending) * chance;
        }
    }
    return chances;
}

}  // namespace lnet::risk
