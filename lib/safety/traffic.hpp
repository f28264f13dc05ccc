#pragma once

#include "columns/changing.hpp"
#include "safety/period.hpp"

namespace lnet::safety {

/// The traffic on each edge: positive, or missing. If it is known by year, it is the period's mean.
class Traffic {
public:
    /// What comes into a junction by the arms whose traffic is known.
    struct Entering {
        double traffic = 0.0;
        bool is_whole = false;  ///< whether that is all of its arms
    };

    Traffic() = default;
    /// From a column of edges, and those that are the same in some year. With no name, it is known
    /// nowhere. The mean is of the days before `before`, if that is given. Throws DataError if
    /// there is no positive value.
    Traffic(const Document& document, const std::string& name, const Period& period,
            const Warn& warn, std::optional<int> before = {});

    /// That of its column or, if it is by year, what its columns' names share.
    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] bool empty() const { return of_edges_.empty(); }
    [[nodiscard]] double operator[](EdgeId edge) const {
        return empty() ? missing : of_edges_[edge];
    }
    [[nodiscard]] const std::vector<double>& of_edges() const { return of_edges_; }
    [[nodiscard]] Entering entering(std::span<const EdgeId> arms) const;

    [[nodiscard]] bool is_by_year() const { return yearly_.has_value(); }
    [[nodiscard]] bool is_by_year(EdgeId edge) const { return is_by_year() && has_years_[edge]; }
    /// If it is by year: the years from the period's start on in which it may change.
    [[nodiscard]] int first_year() const { return first_year_; }
    [[nodiscard]] int last_year() const { return last_year_; }
    /// By edge. One with no years has its one figure.
    [[nodiscard]] std::vector<double> in_year(int year) const;

private:
    std::string name_;
    std::vector<double> of_edges_;
    std::optional<YearlyValues> yearly_;
    std::vector<bool> has_years_;
    int first_year_ = 0, last_year_ = 0;
};

/// A sentence on the unit of the rates that are made from this column of traffic.
[[nodiscard]] std::string traffic_unit_words(const std::string& name);

}  // namespace lnet::safety
