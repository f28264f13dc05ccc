#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "methods/effect/ratio.hpp"

// The empirical Bayes before-and-after study (Hauer 1997), checked on untreated sites with like
// records. What it gets wrong there is corrected, as in matching with a regression for what the
// matches leave over (Abadie and Imbens 2011).
namespace lnet::effect {

/// Both ends count.
struct Days {
    int first = 0, last = -1;

    [[nodiscard]] int size() const { return last - first + 1; }
    [[nodiscard]] bool holds(Days other) const {
        return first <= other.first && other.last <= last;
    }
    friend bool operator==(Days, Days) = default;
};

/// How many accidents are surely within the days.
[[nodiscard]] double count_within(std::span<const Days> accidents, Days days);

struct Site {
    double typical = 0.0;  ///< accidents in the learning period, at sites with its features
    std::vector<Days> accidents;
};

/// Untreated sites of one kind and size, which share no road.
using Pool = std::vector<Site>;

struct TreatedSite {
    Site site;
    std::size_t pool = 0;
    Days before, after;  ///< the first is within the learning period
    /// Whether its pool was only cut to about its size, as for a stretch or an area.
    bool is_roughly_matched = false;
};

/// One site over one pair of periods.
struct Outcome {
    double before = 0.0, after = 0.0;
    Expectation plain, corrected;
    /// Logarithms: of its estimated rate, of that over the typical rate, and of its last year
    /// against its whole record. They are what a site may have been chosen for.
    std::array<double, 3> traits{};
};

/// An untreated site, with the dates of the treated one that it resembles.
struct Placebo {
    std::size_t treated = 0;
    const Site* site = nullptr;
    Outcome outcome;
};

struct Evaluation {
    std::vector<Outcome> treated;
    std::vector<Placebo> placebos;
    double after = 0.0;
    Expectation plain, corrected;  ///< of all the treated sites
    /// False if the placebos were too few. Then `corrected` only adds the doubt about the trend.
    bool is_corrected = false;
    /// The variance of a site's relative change, beyond what the plain estimate allows for.
    double change = 0.0;
};

/// There must be a treated site. The pools must outlive the result.
[[nodiscard]] Evaluation evaluate(std::span<const TreatedSite> treated, std::span<const Pool> pools,
                                  Days learning);

}  // namespace lnet::effect
