#include "coverage/change_points.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/numbers.hpp"

namespace lnet::coverage {
namespace {

// Chi-squared values. The second allows for every date in some dozens of series.
constexpr double candidate_penalty = 10.0, significant_step = 22.0, better_than_line = 3.0;
/// Of the usual count. Barcelona kept 12% in the lockdown of April 2020.
constexpr double next_to_none = 0.04;

double log_likelihood(Share share) {
    const auto term = [&](double count) {
        return count > 0.0 ? count * std::log(count / share.trials) : 0.0;
    };
    return term(share.hits) + term(share.trials - share.hits);
}

Segment segment_of(const Series& series, std::size_t begin, std::size_t end) {
    Segment segment{begin, end};
    for (std::size_t period = begin; period < end; ++period) {
        segment.share += series[period];
        segment.periods += series[period].trials > 0.0 ? 1.0 : 0.0;
    }
    return segment;
}

/// Optimal partitioning (Jackson and others 2005).
std::vector<Segment> partition(const Series& series) {
    std::vector<double> cost(series.size() + 1, infinity);
    std::vector<std::size_t> start(series.size() + 1, 0);
    cost[0] = 0.0;
    for (std::size_t end = 1; end <= series.size(); ++end) {
        Share share;
        for (std::size_t begin = end; begin-- > 0;) {
            share += series[begin];
            if (series[begin].trials == 0.0 && begin > 0) continue;
            const double total = cost[begin] + candidate_penalty - 2.0 * log_likelihood(share);
            if (total >= cost[end]) continue;
            cost[end] = total;
            start[end] = begin;
        }
    }
    std::vector<Segment> segments;
    for (std::size_t end = series.size(); end > 0; end = start[end])
        segments.push_back(segment_of(series, start[end], end));
    std::reverse(segments.begin(), segments.end());
    return segments;
}

/// The Cochran-Mantel-Haenszel statistic, summed a stratum at a time.
struct Contrast {
    double excess = 0.0, variance = 0.0;

    void add(Share a, Share b) {
        if (a.trials == 0.0 || b.trials == 0.0) return;
        b += a;
        excess += a.hits - a.trials * b.value();
        variance +=
            b.value() * (1.0 - b.value()) * a.trials * (b.trials - a.trials) / (b.trials - 1.0);
    }
    [[nodiscard]] double chi_squared() const {
        return variance > 0.0 ? excess * excess / variance : 0.0;
    }
};

/// Overdispersion, from the differences of successive periods within segments.
double dispersion(const Series& series, const std::vector<Segment>& segments) {
    double sum = 1.0, pairs = 1.0;
    for (const Segment& segment : segments) {
        for (std::size_t period = segment.begin + 1; period < segment.end; ++period) {
            Contrast contrast;
            contrast.add(series[period - 1], series[period]);
            sum += contrast.chi_squared();
            pairs += contrast.variance > 0.0 ? 1.0 : 0.0;
        }
    }
    return std::max(1.0, sum / pairs);
}

/// The Cochran-Armitage statistic.
double trend_chi_squared(const Series& series, const Segment& span) {
    double centre = 0.0, slope = 0.0, spread = 0.0;
    for (std::size_t period = span.begin; period < span.end; ++period)
        centre += as_double(period) * series[period].trials / span.share.trials;
    for (std::size_t period = span.begin; period < span.end; ++period) {
        const double time = as_double(period) - centre;
        slope += time * series[period].hits;
        spread += time * time * series[period].trials;
    }
    return slope * slope / (spread * span.share.value() * (1.0 - span.share.value()));
}

bool is_step(const Series& series, const Segment& a, const Segment& b, std::size_t cycle,
             double least_odds, double scatter) {
    const double up = a.share.hits * (b.share.trials - b.share.hits);
    const double down = b.share.hits * (a.share.trials - a.share.hits);
    if (std::max(up, down) < least_odds * std::min(up, down)) return false;
    Series before(cycle), after(cycle);
    for (std::size_t period = a.begin; period < b.end; ++period)
        (period < a.end ? before : after)[period % cycle] += series[period];
    Contrast seasonal, plain;
    for (std::size_t month = 0; month < cycle; ++month) seasonal.add(before[month], after[month]);
    plain.add(a.share, b.share);
    if (std::min(seasonal.chi_squared(), likelihood_ratio(a.share, b.share)) <
        significant_step * scatter)
        return false;
    // Two periods alone lie on a line, whatever they are.
    const Segment both = segment_of(series, a.begin, b.end);
    return both.periods < 3.0 ||
           plain.chi_squared() > trend_chi_squared(series, both) + better_than_line * scatter;
}

/// The count to expect in a period of an empty run, and minus the log of the chance of none.
struct Expectation {
    double count = 0.0, surprise = 0.0;
};

Expectation expect_in(std::span<const double> counts, const Segment& run, std::size_t period,
                      std::size_t cycle) {
    double sum = 0.0, years = 0.0;
    for (std::size_t other = period % cycle; other < counts.size(); other += cycle) {
        if (run.holds(other)) continue;
        sum += counts[other];
        ++years;
    }
    if (years == 0.0) {
        if (run.begin == 0 || run.end == counts.size()) return {};
        sum = std::min(counts[run.begin - 1], counts[run.end]) / 2.0;  // it may be a quiet season
        years = 1.0;
    }
    return {sum / years, sum * std::log1p(1.0 / years)};
}

}  // namespace

double likelihood_ratio(Share a, Share b) {
    const double apart = log_likelihood(a) + log_likelihood(b);
    return 2.0 * (apart - log_likelihood(a += b));
}

std::vector<Segment> find_segments(const Series& series, std::size_t cycle, double least_odds) {
    std::vector<Segment> segments = partition(series);
    while (segments.size() > 1) {
        const double scatter = dispersion(series, segments);
        std::size_t weakest = 0;
        double least = infinity;
        for (std::size_t at = 1; at < segments.size(); ++at) {
            const double ratio = likelihood_ratio(segments[at - 1].share, segments[at].share);
            if (ratio >= least ||
                is_step(series, segments[at - 1], segments[at], cycle, least_odds, scatter))
                continue;
            least = ratio;
            weakest = at;
        }
        if (weakest == 0) break;
        segments[weakest - 1] =
            segment_of(series, segments[weakest - 1].begin, segments[weakest].end);
        segments.erase(segments.begin() + static_cast<std::ptrdiff_t>(weakest));
    }
    return segments;
}

std::vector<Segment> find_empty_runs(std::span<const double> counts, std::size_t cycle) {
    const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
    // The count of the period in which the average accident lies, which gaps do not lower.
    const double usual =
        std::inner_product(counts.begin(), counts.end(), counts.begin(), 0.0) / total;
    const auto is_low = [&](std::size_t at) { return counts[at] <= next_to_none * usual; };
    double sum = 1.0, pairs = 1.0;
    for (std::size_t at = 1; at < counts.size(); ++at) {
        if (is_low(at - 1) || is_low(at)) continue;
        sum += std::pow(counts[at] - counts[at - 1], 2) / (counts[at] + counts[at - 1]);
        ++pairs;
    }
    // Busy months scatter with the weather, which empties none.
    const double scatter = std::clamp(sum / pairs, 1.0, 3.0);
    std::vector<Segment> runs;
    for (std::size_t begin = 0; begin < counts.size(); ++begin) {
        Segment run{begin, begin};
        while (run.end < counts.size() && is_low(run.end)) ++run.end;
        double surprise = 0.0;
        for (std::size_t period = begin; period < run.end; ++period) {
            const Expectation expected = expect_in(counts, run, period, cycle);
            run.share += {counts[period], expected.count};
            surprise += expected.surprise;
        }
        if (2.0 * surprise >= significant_step * scatter && run.share.value() <= next_to_none)
            runs.push_back(run);
        begin = run.end;
    }
    return runs;
}

}  // namespace lnet::coverage
