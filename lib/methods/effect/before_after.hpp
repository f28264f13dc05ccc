#pragma once

#include "methods/effect/ratio.hpp"
#include "methods/effect/trend.hpp"

// A before-and-after study that holds however the sites were chosen. If it was by their record, the
// count to expect is that of untreated sites with such a record: empirical Bayes (Hauer 1997). If
// it was by knowledge of their true rates, it is their own count carried by the trend. The two
// bracket the truth (Ding and Li 2019), and the data say where between them it may lie.
namespace lnet::effect {

/// One treated site over its two periods.
struct Outcome {
    double before = 0.0, after = 0.0;
    Expectation plain, corrected;  ///< by Hauer's estimator, and by this study's
    double by_traffic =
        1.0;  ///< the part of `corrected`, as a factor, that is its change in traffic
};

/// An untreated site whose record is like the treated ones', with the dates of one of them.
struct Comparison {
    std::size_t treated = 0;
    const Site* site = nullptr;
    double weight = 0.0;
    Outcome outcome;
};

struct Evaluation {
    std::vector<Outcome> treated;
    std::vector<Comparison> comparisons;
    std::vector<Trend> trends;  ///< by pool

    double after = 0.0;
    Expectation plain, corrected;         ///< of all the treated sites
    Expectation by_record, by_knowledge;  ///< what `corrected` would be, if they were chosen so
    Expectation by_search;  ///< `by_record`, if their ends were drawn round their accidents too
    /// The part of knowledge in the choice, from 0 to 1, and its 95% interval.
    double knowledge = 0.0, least_knowledge = 0.0, most_knowledge = 0.0;
    Days record;  ///< spans the periods whose counts best explain the choice
    /// `after` over `corrected`. The interval spans every choice that the data allow.
    Ratio ratio;
    double detectable = missing;  ///< the true ratio that it would show four times in five
    /// What their change in traffic, beyond that of like sites, multiplies `corrected` by; and
    /// `ratio` times that, for if the works caused the change. These have no p-values.
    Ratio by_traffic, with_traffic;
};

/// Any subset of a study's treated sites will do, but not none. The pools must outlive the result.
/// `chosen_on` is the period on whose record the sites were chosen, if that is known. An empty one
/// says that no record was used.
[[nodiscard]] Evaluation evaluate(std::span<const TreatedSite> treated, std::span<const Pool> pools,
                                  Days learning, std::optional<Days> chosen_on = {});

}  // namespace lnet::effect
