#pragma once

#include <optional>

#include "columns/marks.hpp"
#include "document/document.hpp"
#include "formula/terms.hpp"
#include "regression/poisson.hpp"

namespace lnet::fit {

struct RowOptions {
    std::string mark;
    bool junction_mass = false;
    std::optional<double> interaction_radius;
    bool is_hard_core = false;
    double longest_piece = infinity;
    /// If given, the nodes are the middles of these, for a model of their counts.
    std::span<const Stretch> counted = {};
    Warn warn = [](const std::string& /*warning*/) {};
};

/// The places at which a model is needed: quadrature nodes, events, and places to map it at.
/// Nodes and mapped places come once for each type, one whole run after another.
class ModelRows {
public:
    /// Junctions are mapped too, after the places, if they have a mass.
    ModelRows(const Document& document, const std::vector<std::string>& variables,
              std::span<const Location> mapped, RowOptions options);

    /// `term_ends`, if given, receives each term's name and the columns up to its last. Throws
    /// DataError for a level with no events, unless `allows_empty`.
    [[nodiscard]] Design design(
        const Formula& formula, bool allows_empty,
        std::vector<std::pair<std::string, std::size_t>>* term_ends = nullptr) const;

    [[nodiscard]] std::size_t types() const { return types_ ? types_->names.size() : 1; }
    /// The days of data in each type, if the types are periods.
    [[nodiscard]] const std::vector<double>& days() const { return days_; }
    [[nodiscard]] std::string unequal_periods() const;
    [[nodiscard]] std::size_t nodes() const { return weights_.size(); }
    [[nodiscard]] Location place(std::size_t row) const { return places_[row]; }

private:
    void add(Location place, std::size_t type, bool is_atom);
    [[nodiscard]] Column variable(const std::string& name) const;
    [[nodiscard]] std::vector<double> by_row(std::vector<double> values) const;

    const Document& document_;
    RowOptions options_;
    std::optional<Categories> types_;
    std::vector<double> weights_, neighbours_, is_atom_, days_;
    // One for each row, then one for each arm of a row that lies on a vertex.
    std::vector<Location> places_;
    std::vector<std::size_t> type_;
    std::vector<std::pair<std::size_t, std::size_t>> arms_;  // rows on vertices, and their degrees
};

}  // namespace lnet::fit
