#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lnet {

/// Times that differ by less are the same. In days: a hundredth of a second.
inline constexpr double instant = 1e-7;

/// The times of some events in days, and the period in which they were recorded.
struct Timeline {
    std::vector<double> times;
    double start = 0.0, end = 1.0;
    /// If times are rounded, as bare dates are, the unit that they are rounded down to.
    double tick = 0.0;

    [[nodiscard]] double days() const { return end - start; }
};

/// Trend and seasons: the rate of events at each time, over their mean rate. It is a Gaussian
/// kernel estimate, corrected for the ends of the period (Diggle 1985).
class Pace {
public:
    /// No trend: the rate is 1 at all times.
    Pace() = default;
    /// `weights` may be empty. The bandwidth is in days, and at least a 100,000th of the period.
    Pace(const Timeline& timeline, std::span<const double> weights, double bandwidth);

    /// For a time as the timeline gives it.
    [[nodiscard]] double at(double time) const;

private:
    double first_ = 0.0, step_ = 1.0;
    std::vector<double> values_;
};

/// In days, from "30", "30d", "6h" or "20min". Throws UsageError, naming the flag.
[[nodiscard]] double parse_duration(std::string_view text, std::string_view flag);
/// For reports: "20 minutes", "6 hours" or "30 days".
[[nodiscard]] std::string duration_text(double days);

}  // namespace lnet
