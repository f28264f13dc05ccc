#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <vector>

#include "base/vector_clones.hpp"
#include "network/network.hpp"

namespace lnet {

/// Answers "how much weight lies within this distance?" over a series of turns, while weights at
/// fixed distances are added and removed. They are kept in buckets: an update costs one addition, a
/// turn one pass over the buckets, and a query the scan of one bucket.
class DistanceTally {
public:
    /// Empties it, for distances from `least` to `most`.
    void reset(std::uint32_t turns, double least, double most) {
        least_ = least;
        most_ = most;
        count_ = change_count_ = 0;
        first_change_.assign(turns, no_id);
    }
    /// Reserves room for calls of add(), and must precede them.
    void make_room(std::size_t more) {
        if (added_.size() >= count_ + more) return;
        added_.resize(2 * (count_ + more));
        changes_.resize(2 * added_.size());
    }
    /// A weight that is there from turn `begin`, until just before `end`.
    void add(double distance, double weight, std::uint32_t begin, std::uint32_t end) {
        if (begin >= end || distance > most_) return;
        if (begin > 0) change_at(begin, weight);
        if (end < first_change_.size()) change_at(end, -weight);
        added_[count_++] = {distance, begin == 0 ? weight : 0.0, 0, 0};
    }

    /// Sorts the added weights into buckets, sized for the given number of queries a turn.
    void file(std::size_t questions) {
        const auto buckets =
            static_cast<std::size_t>(1.0 + std::sqrt(0.4 * as_double(questions * count_)));
        last_ = as_double(buckets - 1);
        per_unit_ = as_double(buckets) / (most_ - least_);
        starts_.assign(buckets + 1, 0);
        totals_.assign(buckets + 3, 0.0);
        before_.resize(buckets + 4);
        for (Added& item : std::span(added_).first(count_)) {
            item.bucket = bucket_of(item.distance);
            item.place = starts_[item.bucket]++;
        }
        std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), 0U);
        distances_.resize(std::max(distances_.size(), count_ + stride));
        weights_.resize(distances_.size());
        std::fill_n(&distances_[count_], stride, infinity);
        for (Added& item : std::span(added_).first(count_)) {
            item.place += starts_[item.bucket];
            distances_[item.place] = item.distance;
            weights_[item.place] = item.weight;
            totals_[item.bucket] += item.weight;
        }
    }

    /// Turns are taken in order, from 0.
    void take_turn(std::uint32_t turn) {
        for (std::uint32_t at = first_change_[turn]; at != no_id; at = changes_[at].next) {
            const Added& item = added_[changes_[at].item];
            weights_[item.place] += changes_[at].weight;
            totals_[item.bucket] += changes_[at].weight;
        }
        // Four at a time, so that the additions need not wait for each other.
        double sum = 0.0;
        for (std::size_t at = 0; at + 3 < totals_.size(); at += 4) {
            const double one = totals_[at], two = one + totals_[at + 1];
            const double three = two + totals_[at + 2], four = three + totals_[at + 3];
            before_[at] = sum;
            before_[at + 1] = sum + one;
            before_[at + 2] = sum + two;
            before_[at + 3] = sum + three;
            sum += four;
        }
    }

    /// Adds the weight below `low` to the lanes of one sum, and that up to `high` to the other's.
    [[gnu::always_inline]] void add_within(double low, double high, Four& below,
                                           Four& up_to) const {
        const std::uint32_t bucket = bucket_of(low);
        const std::uint32_t end = starts_[bucket_of(high) + 1];
        const Four before{before_[bucket], 0.0, 0.0, 0.0};
        below += before;
        up_to += before;
        // The padding past the end has distances too large to count.
        std::uint32_t at = starts_[bucket];
        do {
#pragma GCC unroll 2
            for (std::uint32_t lane = 0; lane < stride; lane += 4) {
                Four distances, weights;
                std::memcpy(&distances, &distances_[at + lane], sizeof distances);
                std::memcpy(&weights, &weights_[at + lane], sizeof weights);
                below += distances < low ? weights : 0.0;
                up_to += distances <= high ? weights : 0.0;
            }
            at += stride;
        } while (at < end);
    }

private:
    static constexpr std::uint32_t stride = 8;
    struct Added {
        double distance, weight;
        std::uint32_t bucket, place;
    };
    struct Update {
        double weight;
        std::uint32_t item, next;
    };

    void change_at(std::uint32_t turn, double weight) {
        changes_[change_count_] = {weight, static_cast<std::uint32_t>(count_), first_change_[turn]};
        first_change_[turn] = static_cast<std::uint32_t>(change_count_++);
    }
    [[nodiscard]] std::uint32_t bucket_of(double distance) const {
        const double position = (distance - least_) * per_unit_;
        const double above = position > 0.0 ? position : 0.0;
        return static_cast<std::uint32_t>(above < last_ ? above : last_);
    }

    double least_ = 0.0, most_ = 0.0, per_unit_ = 0.0, last_ = 0.0;
    std::size_t count_ = 0, change_count_ = 0;
    std::vector<Added> added_;
    std::vector<Update> changes_;
    std::vector<std::uint32_t> first_change_, starts_;
    std::vector<double> distances_, weights_, totals_, before_;
};

}  // namespace lnet
