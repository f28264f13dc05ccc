#pragma once

#include "streets/links.hpp"
#include "streets/street_names.hpp"

namespace lnet {

struct StrokePlace {
    std::uint32_t stroke = 0;
    double position = 0.0;
};

/// Streets as a driver follows them (Thomson and Richardson 1999). At each junction links of the
/// same name continue each other, and of the rest the straightest pairs, if they turn by under 45
/// degrees. So a stroke may go straight on under a new name. Every link is in exactly one.
class Strokes {
public:
    /// Directions are taken over `reach`; `breaks` are as for Links. The network and the shapes
    /// must outlive it.
    Strokes(const Network& network, const Shapes& shapes, const StreetNames& names,
            double reach = 15.0, const std::vector<bool>& breaks = {});

    [[nodiscard]] const StreetLinks& links() const { return links_; }
    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(lengths_.size()); }
    /// Its links in order, each as the end by which the stroke enters it.
    [[nodiscard]] std::span<const LinkEnd> steps(std::uint32_t stroke) const {
        return steps_[stroke];
    }
    [[nodiscard]] double length(std::uint32_t stroke) const { return lengths_[stroke]; }
    [[nodiscard]] std::uint32_t of_link(std::uint32_t link) const { return placing_[link].stroke; }
    /// Whether a stroke goes on through the junction at this end.
    [[nodiscard]] bool continues(LinkEnd end) const { return partner_[end.id()].link != no_id; }

    [[nodiscard]] StrokePlace place_of(LinkPlace place) const;
    [[nodiscard]] StrokePlace place_of(Location location) const {
        return place_of(links_.place_of(location));
    }

    [[nodiscard]] Location location_at(StrokePlace place) const;
    /// The stretches of edge between two positions.
    [[nodiscard]] std::vector<Stretch> stretches(std::uint32_t stroke, double from,
                                                 double to) const;

private:
    struct Placing {
        std::uint32_t stroke = no_id;
        bool is_forward = true;
        double entry = 0.0;
    };

    void pair_ends(std::span<const LinkEnd> ends, const StreetNames& names, double reach);
    void follow(LinkEnd first);
    [[nodiscard]] std::size_t step_at(StrokePlace place) const;

    StreetLinks links_;
    std::vector<LinkEnd> partner_;  // by LinkEnd::id
    std::vector<Placing> placing_;
    Groups<LinkEnd> steps_;
    std::vector<double> lengths_;
};

}  // namespace lnet
