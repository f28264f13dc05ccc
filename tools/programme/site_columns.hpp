#pragma once

#include <array>

#include "safety/study.hpp"
#include "streets/complexes.hpp"

namespace lnet::remedies {

/// What the `needs` of a remedy may ask of each unit of a study; lnet-remedies(7) lists it. The
/// junctions of a complex have the values of the whole, and those of its main road.
class SiteColumns {
public:
    /// Both must outlive it.
    SiteColumns(const safety::Study& study, const Complexes& complexes);

    /// By unit. It is null throughout if nothing is known by that name.
    [[nodiscard]] Column column(const std::string& name) const;

private:
    enum Rank : std::uint8_t { local, collector, arterial, motorway };
    static constexpr std::array<std::string_view, 4> rank_names{"local", "collector", "arterial",
                                                                "motorway"};
    static constexpr double least_telling = 10.0;  // accidents, for their rate to tell of a road
    struct Junction {
        Location main_road;
        double arms = 0.0, traffic = missing;
        Rank side_road = local;
        bool is_divided = false;
    };

    /// The value below which lies a share of the weight.
    [[nodiscard]] static double weighted_level(std::vector<std::pair<double, double>> values,
                                               double share);
    void measure_density();
    [[nodiscard]] std::vector<double> density_within(double radius) const;
    /// Whether the accidents near each unit are too many for the country, or often of pedestrians.
    [[nodiscard]] std::vector<bool> has_town_accidents() const;
    [[nodiscard]] static Rank rank_of(double use, double most_local, double most_collector);
    [[nodiscard]] std::vector<Rank> ranks_by_use() const;
    void rank_roads();
    void describe_junction(std::uint32_t complex);
    [[nodiscard]] std::uint32_t complex_of(std::uint32_t unit) const;
    /// The unit that speaks for the whole of a complex; any other speaks for itself.
    [[nodiscard]] std::uint32_t leader_of(std::uint32_t unit) const;
    /// From a function of a complex; null between junctions.
    [[nodiscard]] std::vector<double> of_junctions(const auto& value) const;
    /// A column of vertices at junctions, or else of edges; null if there is none.
    [[nodiscard]] Column given(const std::string& name) const;
    /// The column that has a heading of this meaning, with yes and no as 1 and 0.
    [[nodiscard]] std::vector<double> given_as(const std::string& meaning) const;
    /// What most of the accidents of a complex or a link report, as 1 or 0, if they agree.
    [[nodiscard]] std::vector<double> agreed(const std::vector<double>& reports) const;
    [[nodiscard]] std::vector<double> signals() const;
    [[nodiscard]] std::vector<double> lighting() const;
    [[nodiscard]] std::vector<double> speed_limits() const;
    [[nodiscard]] Column settings() const;

    const safety::Study& study_;
    const Complexes& complexes_;
    const Document& document_;
    const Units& units_;
    const risk::Plane& plane_;
    const safety::Traffic& traffic_;
    std::span<const std::uint32_t> evidence_;  // the events that may tell of their sites
    std::vector<double> density_;              // by unit
    bool lacks_minor_roads_ = false;
    std::vector<Rank> ranks_;          // by edge
    std::vector<Junction> junctions_;  // by complex
    std::vector<Location> places_;     // by unit: where its road's columns are read
};

}  // namespace lnet::remedies
