#include "paths/edge_sweep.hpp"

#include "base/vector_clones.hpp"
#include "paths/distance_tally.hpp"
#include "paths/edge_survey.hpp"
#include "paths/perimeter.hpp"

namespace lnet {
namespace sweeping {

/// A distance at which a ring ends: a change in the perimeter, or a radius.
struct Cut {
    double distance;
    int after;
    std::int16_t at, radii;
};

/// Bucket sort of distances from 0 to `limit`; the bins leave few out of order.
void sort_cuts(std::span<const Cut> cuts, double limit, std::vector<std::uint32_t>& bins,
               std::vector<Cut>& sorted) {
    const double per_unit = 3.0 * as_double(cuts.size()) / limit;
    const auto bin_of = [&](const Cut& cut) {
        return static_cast<std::uint32_t>(cut.distance * per_unit);
    };
    bins.assign(3 * cuts.size() + 2, 0);
    std::uint32_t fullest = 0;
    for (const Cut& cut : cuts) fullest = std::max(fullest, ++bins[bin_of(cut)]);
    std::exclusive_scan(bins.begin(), bins.end(), bins.begin(), 0U);
    sorted.resize(cuts.size());
    for (const Cut& cut : cuts) sorted[bins[bin_of(cut)]++] = cut;
    if (fullest > 64) {
        return std::sort(sorted.begin(), sorted.end(),
                         [](const Cut& a, const Cut& b) { return a.distance < b.distance; });
    }
    for (std::size_t next = 1; next < sorted.size(); ++next) {
        if (sorted[next - 1].distance <= sorted[next].distance) continue;
        const Cut cut = sorted[next];
        std::size_t at = next;
        for (; at > 0 && sorted[at - 1].distance > cut.distance; --at) sorted[at] = sorted[at - 1];
        sorted[at] = cut;
    }
}

/// The targets that a source reaches by one end of its edge, and how far it is from that end.
struct EndTargets {
    DistanceTally tally;
    double lead = 0.0;
};

/// Writes two rings for each set of equal cuts: the targets before it, and those exactly on it.
/// Returns the end of what it wrote.
LNET_VECTOR_CLONES Ring* fill_rings(std::span<const Cut> cuts, const EndTargets& behind,
                                    const EndTargets& ahead, double tolerance, int fronts,
                                    std::uint32_t radii, Ring* out) {
    double passed = 0.0;
    std::uint32_t step = 0;
    for (auto cut = cuts.begin(); step < radii;) {
        const double low = cut->distance - tolerance, high = cut->distance + tolerance;
        Four below{}, up_to{};
        behind.tally.add_within(low - behind.lead, high - behind.lead, below, up_to);
        ahead.tally.add_within(low - ahead.lead, high - ahead.lead, below, up_to);
        const double inside = (below[0] + below[2]) + (below[1] + below[3]);
        const double reached = (up_to[0] + up_to[2]) + (up_to[1] + up_to[3]);
        *out++ = {inside - passed, std::max(1, fronts), step};
        passed = reached;
        int on_cut = fronts;
        const std::uint32_t own_step = step;
        do {
            on_cut += cut->at;
            fronts += cut->after;
            step += static_cast<std::uint32_t>(cut->radii);
        } while (++cut != cuts.end() && cut->distance <= high);
        *out = {reached - inside, std::max(1, on_cut), own_step};
        out += reached != inside ? 1 : 0;
    }
    return out;
}

}  // namespace sweeping

using sweeping::Cut;
using sweeping::EndTargets;

std::vector<std::uint32_t> first_on_each_edge(const Network& network,
                                              std::span<const Location> places) {
    std::vector<std::uint32_t> first(network.edge_count() + 1, 0);
    for (const Location place : places) ++first[place.edge + 1];
    std::partial_sum(first.begin(), first.end(), first.begin());
    return first;
}

WeighedPlaces::WeighedPlaces(const Network& network, std::span<const Location> in_order,
                             std::span<const double> their_weights)
    : places(in_order), weights(their_weights), first(first_on_each_edge(network, in_order)) {}

class EdgeSweep::State {
public:
    State(const Network& network, const WeighedPlaces& targets, std::vector<double> radii,
          bool counts_perimeter)
        : network_(network),
          targets_(targets),
          survey_(network, radii.back()),
          tolerance_(survey_.from().tolerance()),
          limit_(survey_.from().limit()),
          counts_perimeter_(counts_perimeter) {
        for (const double radius : radii)
            radii_.push_back({std::min(radius, limit_ - tolerance_), 0, 0, 1});
    }

    void start(std::span<const Location> sources, bool are_targets) {
        edge_ = sources.front().edge;
        length_ = network_.edge(edge_).length;
        offsets_.assign(1, -infinity);
        for (const Location source : sources) offsets_.push_back(source.offset);
        offsets_.push_back(infinity);
        turns_ = static_cast<std::uint32_t>(sources.size());
        turn_ = 0;
        survey_.run(edge_);
        if (counts_perimeter_) survey_.list_steps(steps_);

        const double first = sources.front().offset, last = sources.back().offset;
        behind_.tally.reset(turns_, -last, limit_ - first);
        ahead_.tally.reset(turns_, first - length_, limit_ - (length_ - last));
        add_own_edge(first - limit_, last + limit_, are_targets);
        survey_.for_each_other_edge([&](EdgeId other) { add_edge(other); });
        const std::size_t cuts = steps_.size() + radii_.size();
        behind_.tally.file(cuts);
        ahead_.tally.file(cuts);
        cuts_.resize(std::max(cuts_.size(), cuts));
        rings_.resize(std::max(rings_.size(), 2 * cuts));
    }

    std::span<const Ring> next() {
        const double offset = offsets_[turn_ + 1];
        behind_.lead = offset;
        ahead_.lead = length_ - offset;
        behind_.tally.take_turn(turn_);
        ahead_.tally.take_turn(turn_++);
        const std::span rings(rings_.data(),
                              fill_rings(counts_perimeter_ ? cuts_of_source() : radii_, behind_,
                                         ahead_, tolerance_, counts_perimeter_ ? 2 : 1,
                                         static_cast<std::uint32_t>(radii_.size()), rings_.data()));
        for (std::size_t at = 0; counts_perimeter_ && at < rings.size() && rings[at].step == 0;
             ++at)
            rings[at].perimeter = directions_from(network_, {edge_, offset});
        return rings;
    }

private:
    /// How many sources lie before an offset.
    [[nodiscard]] std::uint32_t sources_before(double offset) const {
        std::uint32_t at = 0;
        for (std::uint32_t span = turns_ + 1; span > 1; span -= span / 2)
            at += offsets_[at + span / 2] < offset ? span / 2 : 0;
        return at;
    }

    /// A target that the source has passed lies at minus its offset from the first end. If a
    /// shorter path joins the two ends, the farthest sources reach it by that.
    void add_own_edge(double from, double to, bool skips_own) {
        const double shortcut = std::min(length_, survey_.from().distance(network_.edge(edge_).to));
        const double half_round = (length_ + shortcut) / 2.0;
        for (std::uint32_t at = targets_.first[edge_]; at < targets_.first[edge_ + 1]; ++at) {
            const double offset = targets_.places[at].offset, weight = targets_.weights[at];
            if (weight == 0.0 || (shortcut == length_ && (offset < from || offset > to))) continue;
            const std::uint32_t near = sources_before(offset - half_round);
            const std::uint32_t own = sources_before(offset);
            const std::uint32_t past = own + (skips_own && offsets_[own + 1] == offset ? 1U : 0U);
            const std::uint32_t far =
                shortcut == length_ ? turns_ : std::max(past, sources_before(offset + half_round));
            behind_.tally.make_room(2);
            ahead_.tally.make_room(2);
            behind_.tally.add(shortcut + length_ - offset, weight, 0, near);
            ahead_.tally.add(offset - length_, weight, near, own);
            behind_.tally.add(-offset, weight, past, far);
            ahead_.tally.add(shortcut + offset, weight, far, turns_);
        }
    }

    void add_edge(EdgeId id) {
        const std::uint32_t begin = targets_.first[id], end = targets_.first[id + 1];
        if (begin == end) return;
        behind_.tally.make_room(end - begin);
        ahead_.tally.make_room(end - begin);
        const Edge edge = network_.edge(id);
        const double from_start = survey_.from().distance(edge.from);
        const double from_end = survey_.from().distance(edge.to);
        const double to_start = survey_.to().distance(edge.from);
        const double to_end = survey_.to().distance(edge.to);
        std::uint32_t turn = 0;
        for (std::uint32_t at = begin; at < end; ++at) {
            const double offset = targets_.places[at].offset, weight = targets_.weights[at];
            if (weight == 0.0) continue;
            const double via_from =
                std::min(from_start + offset, from_end + (edge.length - offset));
            const double via_to = std::min(to_start + offset, to_end + (edge.length - offset));
            // Sources from here on reach the target by the second end. The switch is usually the
            // same as for the last target.
            const double parting = (length_ + via_to - via_from) / 2.0;
            if (!(offsets_[turn] <= parting && parting <= offsets_[turn + 1]))
                turn = sources_before(parting);
            behind_.tally.add(via_from, weight, 0, turn);
            ahead_.tally.add(via_to, weight, turn, turns_);
        }
    }

    [[nodiscard]] const std::vector<Cut>& cuts_of_source() {
        Cut* out = std::copy(radii_.begin(), radii_.end(), cuts_.data());
        for (const NearbyStep& step : steps_) {
            const double distance = step.distance(behind_.lead, ahead_.lead);
            *out = {distance, step.after, static_cast<std::int16_t>(step.at), 0};
            out += distance <= limit_ ? 1 : 0;
        }
        sort_cuts({cuts_.data(), out}, limit_, bins_, sorted_);
        return sorted_;
    }

    const Network& network_;
    const WeighedPlaces& targets_;
    EdgeSurvey survey_;
    double tolerance_, limit_;
    bool counts_perimeter_;

    EdgeId edge_ = 0;
    double length_ = 0.0;
    std::vector<double> offsets_;  // of the sources, between two infinities
    std::uint32_t turns_ = 0, turn_ = 0;
    EndTargets behind_, ahead_;
    std::vector<NearbyStep> steps_;
    std::vector<Cut> radii_, cuts_, sorted_;
    std::vector<std::uint32_t> bins_;
    std::vector<Ring> rings_;
};

EdgeSweep::EdgeSweep(const Network& network, const WeighedPlaces& targets,
                     std::vector<double> radii, bool counts_perimeter)
    : state_(std::make_unique<State>(network, targets, std::move(radii), counts_perimeter)) {}

EdgeSweep::~EdgeSweep() = default;

void EdgeSweep::start(std::span<const Location> sources, bool are_targets) {
    state_->start(sources, are_targets);
}

std::span<const Ring> EdgeSweep::next() { return state_->next(); }

}  // namespace lnet
