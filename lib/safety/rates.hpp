#pragma once

#include <array>

#include "safety/figures.hpp"

namespace lnet::safety {

/// Some of a place's road, weighted by its length; or the point where an arm leaves a junction,
/// weighted by its traffic.
struct Part {
    Stretch stretch;
    double weight = 0.0;
};

/// Accidents for the time that was recorded, and for the traffic that passed in it.
class Rates {
public:
    /// Both must outlive it.
    Rates(const Study& study, const Complexes& complexes);

    [[nodiscard]] std::vector<Part> parts_of(const Measured& place) const;
    /// Adds years and per_year if there are dates; and traffic, with the rates, if there is any.
    void add_columns(std::span<const Measured> measured, std::span<const std::vector<Part>> parts,
                     Table& table) const;

private:
    /// What a place is compared with.
    enum Like : std::uint8_t { junctions, between_junctions, whole_roads };
    struct Totals {
        double events = 0.0, exposure = 0.0;
    };
    struct Passage {
        double traffic = missing, exposure = missing, average = missing;
    };

    [[nodiscard]] std::vector<Part> arms_of(std::uint32_t complex) const;
    [[nodiscard]] double entering(std::span<const Part> arms) const;
    [[nodiscard]] std::uint32_t main_class(std::span<const Part> arms) const;
    [[nodiscard]] double days_at(std::uint32_t unit) const;
    [[nodiscard]] double days_at(std::span<const std::uint32_t> cells) const;
    [[nodiscard]] Passage passage(const Measured& place, std::span<const Part> parts,
                                  double days) const;
    void add_up_junctions();
    void add_up_roads();

    const Study& study_;
    const Complexes& complexes_;
    const Traffic& traffic_;
    double unit_length_;                         // a kilometre or a mile; 1 for planar numbers
    std::vector<std::uint32_t> classes_;         // by edge
    std::vector<std::array<Totals, 3>> totals_;  // by class, then by Like
};

}  // namespace lnet::safety
