#pragma once

#include "safety/study.hpp"
#include "streets/complexes.hpp"
#include "streets/gazetteer.hpp"

namespace lnet::safety {

/// Longitudes and latitudes in WGS 84, to a ten-millionth of a degree; missing for planar numbers.
[[nodiscard]] std::vector<Point> lon_lat(const Document& document, std::vector<Point> points);

/// A part of a stroke.
struct Section {
    std::uint32_t stroke = 0;
    double start = 0.0, end = 0.0;
};

/// A study's junctions and sections, and what an engineer would call them.
class Places {
public:
    /// The study must outlive it.
    explicit Places(const Study& study);

    [[nodiscard]] const Complexes& complexes() const { return complexes_; }
    [[nodiscard]] const Gazetteer& gazetteer() const { return gazetteer_; }

    [[nodiscard]] Point centre(std::uint32_t complex) const;
    [[nodiscard]] Point centre(const Section& section) const;

    /// "Main St & Elm St"; empty if no road there has a name.
    [[nodiscard]] std::string name(std::uint32_t complex) const;
    /// "Main St, from Elm St to Oak St", or by mileposts. In a long block, or if it is to be
    /// `precise`, "Main St, 340 m from Elm St towards Oak St". Far from any cross street it is the
    /// street alone, which may be empty.
    [[nodiscard]] std::string name(const Section& section, bool precise = false) const;
    /// "lon -1.57012, lat 53.79461", or planar numbers.
    [[nodiscard]] std::string coordinates(Point point, Point in_degrees) const;
    /// Missing unless lnet-build --milepost gave that road measures.
    [[nodiscard]] double milepost(Location location) const;

private:
    const Study& study_;
    Complexes complexes_;
    Gazetteer gazetteer_;
    std::span<const double> from_posts_, to_posts_;
};

}  // namespace lnet::safety
