#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/calendar.hpp"
#include "base/column.hpp"
#include "coverage/change_points.hpp"

namespace lnet::coverage {

/// The months of a record, or its years if many times are no finer.
class Periods {
public:
    explicit Periods(const std::vector<std::optional<Moment>>& times);

    [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
    /// How many make a year.
    [[nodiscard]] std::size_t cycle() const { return cycle_; }
    /// Each time's period, or no_row.
    [[nodiscard]] std::vector<std::size_t> of(
        const std::vector<std::optional<Moment>>& times) const;

    [[nodiscard]] int first_day(const Segment& segment) const;
    [[nodiscard]] int last_day(const Segment& segment) const;
    /// "from 2015-01 on", "before 2015-01", "in 2015-01" or "from 2015-01 to 2015-06".
    [[nodiscard]] std::string words(const Segment& segment) const;
    [[nodiscard]] std::string name(std::size_t period) const;

private:
    std::size_t cycle_ = 12;
    int first_ = 0, last_ = -1;
    std::vector<int> starts_;  // with the day after the last period
};

}  // namespace lnet::coverage
