#include "safety/carriageways.hpp"

#include <algorithm>
#include <numeric>

#include "network/segment_index.hpp"

namespace lnet::safety {
namespace {

class Carriageways {
public:
    Carriageways(const Units& units, const StreetNames& names)
        : units_(units),
          names_(names),
          index_(units.links().shapes().lines()),
          found_(units.links().size()),
          is_main_(units.links().size(), false) {}

    /// Sets a stroke's links beside the main carriageways of earlier strokes; the rest are main.
    void add(std::uint32_t stroke) {
        const std::span<const LinkEnd> steps = units_.strokes().steps(stroke);
        for (const LinkEnd step : steps) found_[step.link] = beside(step.link);
        for (std::size_t first = 0; first < steps.size();) {
            std::size_t end = first;
            double length = 0.0;
            for (; end < steps.size() && found_[steps[end].link].stroke != no_id; ++end)
                length += units_.links()[steps[end].link].length;
            // The arms of a fork, too, are side by side for a short way.
            for (; first < end && length < 0.999 * units_.window(); ++first)
                found_[steps[first].link] = {};
            first = end + 1;
        }
        for (const LinkEnd step : steps) is_main_[step.link] = found_[step.link].stroke == no_id;
    }

    [[nodiscard]] std::vector<Beside> release() { return std::move(found_); }

private:
    [[nodiscard]] Beside beside(std::uint32_t link) {
        constexpr double most_slant = 0.15;
        const double length = units_.links()[link].length;
        const StrokePlace middle = level_with({link, 0.5 * length}, no_id);
        if (middle.stroke == no_id) return {};
        const StrokePlace near = level_with({link, 0.25 * length}, middle.stroke);
        const StrokePlace far = level_with({link, 0.75 * length}, middle.stroke);
        const double half = far.position - near.position;
        if (near.stroke == no_id || far.stroke == no_id ||
            std::abs(2.0 * std::abs(half) / length - 1.0) > most_slant)
            return {};
        return {middle.stroke, near.position - half / 2.0, far.position + half / 2.0};
    }

    [[nodiscard]] bool is_named(EdgeId edge, std::string_view name) const {
        const std::string_view own = names_.of(edge);
        if (own == name || own.empty() || name.empty()) return own == name;
        return names_.are_one_street(own, name);
    }

    /// The nearest place on a main carriageway of the same name, on the given stroke or on any.
    [[nodiscard]] StrokePlace level_with(LinkPlace place, std::uint32_t stroke) {
        const Shapes& shapes = units_.links().shapes();
        const Location own = units_.links().location_at(place);
        const std::string_view name = names_.of(own.edge);
        double nearest = (name.empty() ? 1.5 : 3.0) * units_.junction_radius();
        feet_.clear();
        index_.feet_within(shapes.point_at(own), nearest, feet_);
        StrokePlace best{no_id};
        for (const Foot& foot : feet_) {
            if (foot.distance > nearest || foot.segment.line == own.edge ||
                !is_named(foot.segment.line, name))
                continue;
            const LinkPlace other = units_.links().place_of(
                {foot.segment.line,
                 std::lerp(shapes.offset_of(foot.segment.point),
                           shapes.offset_of(foot.segment.point + 1), foot.share)});
            if (!is_main_[other.link] ||
                (stroke != no_id && units_.strokes().of_link(other.link) != stroke))
                continue;
            nearest = foot.distance;
            best = units_.strokes().place_of(other);
        }
        return best;
    }

    const Units& units_;
    const StreetNames& names_;
    SegmentIndex index_;
    std::vector<Foot> feet_;
    std::vector<Beside> found_;
    std::vector<bool> is_main_;
};

}  // namespace

std::vector<Beside> find_carriageways(const Units& units, const StreetNames& names) {
    const Strokes& strokes = units.strokes();
    std::vector<std::uint32_t> order(strokes.size());
    std::iota(order.begin(), order.end(), 0U);
    // In whole windows, so that rounding does not choose between twin carriageways.
    const auto windows = [&](std::uint32_t stroke) {
        return std::floor(strokes.length(stroke) / units.window() + 0.37);
    };
    std::stable_sort(order.begin(), order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return windows(a) > windows(b); });
    Carriageways carriageways(units, names);
    for (const std::uint32_t stroke : order) {
        if (windows(stroke) > 0.0) carriageways.add(stroke);
    }
    return carriageways.release();
}

}  // namespace lnet::safety
