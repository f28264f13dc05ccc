#pragma once

#include <map>
#include <optional>

#include "columns/marks.hpp"
#include "document/document.hpp"
#include "formula/terms.hpp"
#include "regression/poisson.hpp"

namespace lnet {
class NeighbourPattern;
}

namespace lnet::fit {

/// A new value for a covariate.
struct Change {
    /// Reads "aadt = 1.2 * aadt". Throws UsageError.
    explicit Change(const std::string& text);

    std::string name;
    Expression value;
};

struct RowOptions {
    std::string mark;
    bool junction_mass = false;
    std::optional<double> interaction_radius;
    bool is_hard_core = false;
    double longest_piece = infinity;
    /// If given, the nodes are the middles of these, for a model of their counts.
    std::span<const Stretch> counted = {};
    /// No node spans a boundary between these.
    std::span<const Stretch> kept_apart = {};
    std::vector<Change> changes = {};
    bool is_markov = false;   ///< whether only nearest neighbours interact
    bool is_literal = false;  ///< whether to ignore the table coverage
    Warn warn = [](const std::string& /*warning*/) {};
    std::vector<bool> in_focus = {};  ///< by event; empty if all are

    [[nodiscard]] bool is_in_focus(std::size_t event) const {
        return in_focus.empty() || in_focus[event];
    }
    [[nodiscard]] std::vector<Location> events_in_focus(const Document& document) const;
};

/// The places at which a model is needed: quadrature nodes, events, and places to map it at.
/// Nodes and mapped places come once for each type, one whole run after another. With changes, the
/// nodes come again at the end, as they would then be.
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
    /// Whether a row is a junction's mass.
    [[nodiscard]] bool is_atom(std::size_t row) const { return is_atom_[row] > 0.0; }
    /// The document's events that are rows: those in focus, less any without the date that their
    /// type needs.
    [[nodiscard]] const std::vector<std::size_t>& events() const { return events_; }
    [[nodiscard]] std::size_t first_mapped() const { return nodes() + events_.size(); }
    [[nodiscard]] std::size_t first_changed() const { return first_changed_; }

    /// In every row. Throws DataError where it is no finite number.
    [[nodiscard]] std::vector<double> values(const Expression& expression) const;
    /// False for a text, and for factor().
    [[nodiscard]] bool is_number(const Expression& expression) const;

    [[nodiscard]] std::size_t size() const { return is_atom_.size(); }
    [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
    /// Those of the rows, and then the arms of each row that lies on a vertex.
    [[nodiscard]] const std::vector<Location>& places() const { return places_; }
    /// At those places.
    [[nodiscard]] Column variable(const std::string& name) const;
    /// From values at those places.
    [[nodiscard]] std::vector<double> by_row(std::vector<double> values) const;

private:
    void add(Location place, std::size_t type, bool is_atom);
    void add_events();
    void read_recorded_shares();
    void count_neighbours();
    void count_gains(NeighbourPattern& pattern);
    void check_changes(const Formula& formula) const;
    [[nodiscard]] bool is_changed(std::size_t place) const {
        return place >= first_changed_ && (place < is_atom_.size() || place >= first_changed_arm_);
    }
    [[nodiscard]] std::string where(std::size_t place) const;

    const Document& document_;
    RowOptions options_;
    std::optional<Categories> types_;
    std::vector<double> weights_, neighbours_, is_atom_, days_;
    std::vector<std::vector<double>> recorded_;  // by period and edge; empty if records are whole
    std::vector<std::size_t> events_;
    std::size_t first_changed_ = 0, first_changed_arm_ = 0;
    std::vector<Location> places_;
    std::vector<std::size_t> type_;
    std::vector<std::pair<std::size_t, std::size_t>> arms_;  // rows on vertices, and their degrees
    std::map<std::string, Column> road_features_;            // at places_, since they are costly
};

}  // namespace lnet::fit
