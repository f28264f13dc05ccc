#pragma once

#include <cstdint>
#include <vector>

#include "columns/coverage.hpp"
#include "context/context.hpp"
#include "safety/options.hpp"

namespace lnet::safety {

/// The events that count.
struct Period {
    /// By --months and --until. With neither, events with no time count too. The period
    /// is cut to the time that the data cover.
    Period(const Document& document, const Options& options, Context& context);

    /// Keeps only the events that are wholly before a day, and returns those wholly from it on.
    std::vector<std::uint32_t> split_at(int day);
    /// The same for --backtest. Throws DataError unless there are events on both sides.
    std::vector<std::uint32_t> hold_back(int day, const Warn& warn);

    /// Such as "from 2021-01-01 to 2023-12-31"; empty if the events have no times.
    [[nodiscard]] std::string words() const;
    /// Missing if the events have no times.
    [[nodiscard]] double years() const;
    /// The changes in how its accidents were recorded; none with --literal.
    [[nodiscard]] Coverage coverage(const Document& document) const;

    std::vector<std::uint32_t> events;
    std::vector<std::optional<Moment>> times;  ///< of every event of the document
    std::optional<int> first, last;
    bool is_literal = false;
    bool holds_back = false;  ///< for a back-test, which must learn nothing of later times
    bool ends_short = false;  ///< whether its last month looks incomplete
};

/// Whether some days with no events, at an end of the data, are more than chance would leave.
[[nodiscard]] bool is_uncovered(int days, double events_a_day);

}  // namespace lnet::safety
