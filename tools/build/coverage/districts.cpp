#include "coverage/districts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>

#include "base/numbers.hpp"

namespace lnet::coverage {
namespace {

// Chi-squared values, which allow for every disc and date tried.
constexpr double significant_district = 28.0, further_disc = 20.0;
constexpr std::size_t fewest_accidents = 100, largest_sample = 12000;

double apart(Point a, Point b) {
    return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

std::vector<Accident> sample_of(const std::vector<Accident>& accidents) {
    std::vector<Accident> sample;
    const std::size_t stride = 1 + accidents.size() / largest_sample;
    for (std::size_t at = 0; at < accidents.size(); at += stride) sample.push_back(accidents[at]);
    return sample;
}

/// So many centres far outside the area, all round it, and as many at accidents.
std::vector<Point> disc_centres(const std::vector<Accident>& accidents, std::size_t count) {
    const Point first = accidents.front().point;
    double reach = 1e-9;
    for (const Accident& accident : accidents)
        reach = std::max(reach, apart(first, accident.point));
    std::vector<Point> centres;
    for (std::size_t at = 0; at < count; ++at) {
        const double angle = 2.0 * std::numbers::pi * as_double(at) / as_double(count);
        centres.push_back(
            {first.x + 1e3 * reach * std::cos(angle), first.y + 1e3 * reach * std::sin(angle)});
        centres.push_back(accidents[at * accidents.size() / count].point);
    }
    return centres;
}

/// The accidents in rings of equal width round a centre.
struct Rings {
    static constexpr std::size_t count = 512;
    std::vector<std::size_t> of_accident;
    double inner = infinity, width = 0.0;

    Rings(const std::vector<Accident>& accidents, Point centre) {
        std::vector<double> radii;
        radii.reserve(accidents.size());
        double outer = 0.0;
        for (const Accident& accident : accidents) {
            radii.push_back(apart(centre, accident.point));
            inner = std::min(inner, radii.back());
            outer = std::max(outer, radii.back());
        }
        width = (outer - inner + 1e-9) / (count - 0.5);
        of_accident.reserve(radii.size());
        for (const double radius : radii)
            of_accident.push_back(static_cast<std::size_t>((radius - inner) / width));
    }
    [[nodiscard]] double radius(std::size_t ring) const {
        return inner + width * as_double(ring + 1);
    }
};

/// A disc's accidents in a time and out of it, with the serious as hits, and the whole area's.
struct Tally {
    Share during, otherwise, all_during, all_otherwise;
    double time_share = 0.0;
};

struct Candidate {
    double score = 0.0;
    Segment when;
    Tally tally;
};

/// A space-time scan (Kulldorff and others 2005) over discs and a coarse grid of dates.
Candidate scan(const std::vector<Accident>& sample, std::size_t periods,
               const std::function<double(const Tally&)>& score) {
    constexpr std::size_t sizes = 12;
    const std::size_t step = (periods + 23) / 24, steps = (periods + step - 1) / step;
    std::vector<std::size_t> steps_of;
    Series all(steps + 1);  // like each series here, summed up to each step
    for (const Accident& accident : sample) {
        steps_of.push_back(accident.period / step + 1);
        all[steps_of.back()].add(accident.is_serious);
    }
    for (std::size_t at = 0; at < steps; ++at) all[at + 1] += all[at];
    Candidate best;
    for (const Point centre : disc_centres(sample, 32)) {
        const Rings rings(sample, centre);
        std::array<std::size_t, Rings::count> size_of{};
        for (const std::size_t ring : rings.of_accident) ++size_of[ring];
        std::size_t within = 0;
        for (std::size_t& size : size_of) {
            within += size;
            // The root gives small discs the finer steps.
            size = static_cast<std::size_t>(
                sizes * std::sqrt(as_double(within) / as_double(sample.size() + 1)));
        }
        std::vector<Series> added(sizes, Series(steps + 1));
        for (std::size_t at = 0; at < sample.size(); ++at)
            added[size_of[rings.of_accident[at]]][steps_of[at]].add(sample[at].is_serious);
        Series disc(steps + 1);
        for (std::size_t size = 0; size + 1 < sizes; ++size) {
            Share sum;
            for (std::size_t at = 0; at <= steps; ++at) disc[at] += sum += added[size][at];
            for (std::size_t end = 1; end <= steps; ++end) {
                for (std::size_t begin = end == steps ? 1 : 0; begin < end; ++begin) {
                    const Share during = disc[end] - disc[begin], every = all[end] - all[begin];
                    const Tally tally{during, disc[steps] - during, every, all[steps] - every,
                                      as_double(end - begin) / as_double(steps)};
                    if (const double value = score(tally); value > best.score)
                        best = {value, {begin * step, std::min(end * step, periods)}, tally};
                }
            }
        }
    }
    return best;
}

/// The district with the greatest sum of evidence, a disc at a time. An accident's evidence is the
/// log likelihood ratio of its lying inside.
District outline(const std::vector<Accident>& sample,
                 const std::function<double(const Accident&)>& evidence) {
    const std::vector<Point> centres = disc_centres(sample, 48);
    std::vector<Rings> rings;
    rings.reserve(centres.size());
    for (const Point centre : centres) rings.emplace_back(sample, centre);
    District district;
    while (district.discs.size() < 8) {
        std::vector<double> gains;  // from changing sides
        std::vector<std::size_t> sides;
        for (const Accident& accident : sample) {
            sides.push_back(district.holds(accident.point) ? 1U : 0U);
            gains.push_back((sides.back() == 1 ? -2.0 : 2.0) * evidence(accident));
        }
        double most = district.discs.empty() ? 0.0 : further_disc;
        District::Disc best;
        for (std::size_t centre = 0; centre < centres.size(); ++centre) {
            std::array<std::array<double, Rings::count>, 2> by_ring{};
            for (std::size_t at = 0; at < sample.size(); ++at)
                by_ring[sides[at]][rings[centre].of_accident[at]] += gains[at];
            for (std::size_t side = 0; side < 2; ++side) {
                double gain = 0.0;
                for (std::size_t ring = 0; ring < Rings::count; ++ring) {
                    gain += by_ring[side][ring];
                    if (gain <= most) continue;
                    most = gain;
                    best = {centres[centre], rings[centre].radius(ring), side == 0};
                }
            }
        }
        if (best.radius == 0.0) break;
        district.discs.push_back(best);
    }
    return district;
}

double log_ratio(bool is_hit, double chance, double other) {
    chance = std::clamp(chance, 0.005, 0.995);
    other = std::clamp(other, 0.005, 0.995);
    return is_hit ? std::log(chance / other) : std::log((1.0 - chance) / (1.0 - other));
}

/// Whether it takes more than a few sites to make up half of a district's accidents.
bool is_widespread(const std::vector<Accident>& accidents, const District& district) {
    std::map<std::uint32_t, double> by_edge;
    double total = 0.0;
    for (const Accident& accident : accidents) {
        if (!district.holds(accident.point)) continue;
        ++by_edge[accident.edge];
        ++total;
    }
    std::vector<double> counts;
    counts.reserve(by_edge.size());
    for (const auto& entry : by_edge) counts.push_back(entry.second);
    std::sort(counts.rbegin(), counts.rend());
    double busiest = 0.0;
    for (std::size_t at = 0; at < 8 && at < counts.size(); ++at) busiest += counts[at];
    return busiest < total / 2.0;
}

double odds(Share share) { return share.hits / std::max(share.trials - share.hits, 0.5); }

double silence_score(const Tally& tally) {
    const Share during{tally.during.trials, tally.all_during.trials};
    const Share otherwise{tally.otherwise.trials, tally.all_otherwise.trials};
    const bool is_quiet =
        odds(during) < 0.5 * odds(otherwise) &&
        during.hits * (1.0 - tally.time_share) < 0.5 * otherwise.hits * tally.time_share;
    return is_quiet ? likelihood_ratio(during, otherwise) : 0.0;
}

std::vector<DistrictChange> silences_of(const std::vector<Accident>& accidents,
                                        const District& district, std::size_t periods,
                                        std::size_t cycle) {
    Series series(periods);
    for (const Accident& accident : accidents)
        series[accident.period].add(district.holds(accident.point));
    const std::vector<Segment> segments = find_segments(series, cycle, 2.0);
    // The usual level is the highest that lasts a year, so that an outbreak is not taken for it.
    Segment usual;
    for (const Segment& segment : segments) {
        if (segment.periods >= as_double(cycle) && segment.rate() > usual.rate()) usual = segment;
    }
    std::vector<DistrictChange> changes;
    if (usual.share.hits == 0.0) return changes;
    for (const Segment& segment : segments) {
        const double factor = odds(segment.share) / odds(usual.share);
        const double limit = segment.periods < usual.periods ? 0.3 : 0.1;
        if (factor > limit || segment.rate() > limit * usual.rate()) continue;
        if (changes.empty() || changes.back().when.end != segment.begin) {
            changes.push_back({district, segment, factor});
            continue;
        }
        DistrictChange& last = changes.back();
        last.when.end = segment.end;
        last.factor = odds(last.when.share += segment.share) / odds(usual.share);
    }
    return changes;
}

std::vector<DistrictChange> regradings_of(const std::vector<Accident>& graded,
                                          const District& district, std::size_t periods,
                                          std::size_t cycle) {
    Series series(periods);
    for (const Accident& accident : graded) {
        if (district.discs.empty() || district.holds(accident.point))
            series[accident.period].add(accident.is_serious);
    }
    const std::vector<Segment> segments = find_segments(series, cycle, 1.35);
    const Segment& first = segments.front();
    std::vector<DistrictChange> changes;
    if (first.share.hits == 0.0) return changes;
    for (const Segment& segment : segments) {
        const double factor = segment.share.value() / first.share.value();
        // The share also rises when slight accidents fall, as in a lockdown; the count does not.
        const double of_count = std::log(segment.rate() / first.rate()) / std::log(factor);
        if (std::abs(std::log(factor)) >= std::log(1.3) && of_count >= 0.5 &&
            2.0 * segment.periods >= as_double(cycle))
            changes.push_back({district, segment, factor});
    }
    return changes;
}

}  // namespace

bool District::holds(Point point) const {
    bool is_inside = false;
    for (const Disc& disc : discs) {
        if (apart(point, disc.centre) < disc.radius) is_inside = disc.is_added;
    }
    return is_inside;
}

std::vector<DistrictChange> find_silences(std::vector<Accident> accidents, std::size_t periods,
                                          std::size_t cycle) {
    std::vector<DistrictChange> found;
    for (int round = 0; round < 4 && accidents.size() >= fewest_accidents; ++round) {
        const std::vector<Accident> sample = sample_of(accidents);
        const Candidate best = scan(sample, periods, silence_score);
        if (best.score < significant_district) break;
        Segment when = best.when;
        Share inside{best.tally.during.trials,
                     best.tally.during.trials + best.tally.otherwise.trials};
        Share outside = Share{best.tally.all_during.trials, as_double(sample.size())} - inside;
        District district;
        std::vector<DistrictChange> changes;
        // The outline sharpens the dates, and the dates the outline.
        for (int pass = 0; pass < 3; ++pass) {
            district = outline(sample, [&](const Accident& accident) {
                return log_ratio(when.holds(accident.period), inside.value(), outside.value());
            });
            changes = silences_of(accidents, district, periods, cycle);
            if (!changes.empty()) when = changes.front().when;
            inside = outside = {};
            for (const Accident& accident : sample)
                (district.holds(accident.point) ? inside : outside)
                    .add(when.holds(accident.period));
            if (changes.empty() && inside.value() > 0.4 * outside.value()) break;
        }
        if (changes.empty() || !is_widespread(accidents, district)) break;
        found.insert(found.end(), changes.begin(), changes.end());
        std::erase_if(accidents, [&](const Accident& one) { return district.holds(one.point); });
    }
    return found;
}

std::vector<DistrictChange> find_regradings(const std::vector<Accident>& graded,
                                            std::size_t periods, std::size_t cycle) {
    if (graded.size() < fewest_accidents) return {};
    const std::vector<Accident> sample = sample_of(graded);
    const Candidate best = scan(sample, periods, [](const Tally& tally) {
        const double a = tally.during.value(), b = tally.otherwise.value();
        return std::max(a, b) > 1.3 * std::min(a, b)
                   ? likelihood_ratio(tally.during, tally.otherwise)
                   : 0.0;
    });
    const Tally& tally = best.tally;
    if (best.score >= significant_district &&
        best.score > likelihood_ratio(tally.all_during, tally.all_otherwise) + further_disc / 2.0) {
        const Share rest_during = tally.all_during - tally.during;
        const Share rest_otherwise = tally.all_otherwise - tally.otherwise;
        const District district = outline(sample, [&](const Accident& accident) {
            return best.when.holds(accident.period)
                       ? log_ratio(accident.is_serious, tally.during.value(), rest_during.value())
                       : log_ratio(accident.is_serious, tally.otherwise.value(),
                                   rest_otherwise.value());
        });
        std::vector<DistrictChange> changes = regradings_of(graded, district, periods, cycle);
        if (!changes.empty() && is_widespread(graded, district)) return changes;
    }
    return regradings_of(graded, {}, periods, cycle);
}

}  // namespace lnet::coverage
