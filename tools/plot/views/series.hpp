#pragma once

#include "base/text.hpp"
#include "views/views.hpp"

// What the charts of all results share.
namespace lnet::views {

using Kind = picture::Series::Kind;

/// Makes series from the columns of a table.
struct Source {
    const Subject& subject;
    std::string table, x;

    [[nodiscard]] const std::vector<double>& operator[](const std::string& column) const {
        return subject.document.numbers(table, column);
    }
    [[nodiscard]] Series series(Kind kind, const std::string& label, Colour colour,
                                const std::string& y) const {
        return {kind, label, colour, (*this)[x], (*this)[y]};
    }
    [[nodiscard]] Series band(const std::string& label) const {
        return {Kind::band, label, pale_blue, (*this)[x], (*this)["lower"], (*this)["upper"]};
    }
    [[nodiscard]] std::vector<Series> in_envelope(const std::string& expected) const {
        return {band(trim(subject.summary.text("envelope")) == "pointwise" ? "Pointwise envelope"
                                                                           : "Global envelope"),
                series(Kind::dashes, expected, blue, "expected"),
                series(Kind::line, "Observed", ink, "observed")};
    }
    /// Estimates and their intervals in some rows, each on a line of its own. There must be one.
    [[nodiscard]] std::vector<Series> intervals(const std::vector<std::size_t>& rows) const {
        Series ranges{Kind::ranges, "95% interval", blue, {}, {}};
        Series dots{Kind::dots, "Estimate", ink, {}, {}};
        for (const std::size_t row : rows) {
            dots.y.push_back(-as_double(dots.x.size()));
            dots.x.push_back((*this)[x][row]);
            ranges.x.push_back((*this)["lower"][row]);
            ranges.other.push_back((*this)["upper"][row]);
        }
        ranges.y = dots.y;
        return {{Kind::dashes, "", grey, {0.0, 0.0}, {0.4, dots.y.back() - 0.4}}, ranges, dots};
    }
};

/// Shades the times at which recording differed, behind the series of a chart whose x is in years.
/// If it `is_yearly`, a year's mark stands for its middle. It also brings zero onto the y axis.
void shade_recording(const std::vector<double>& from, const std::vector<double>& until,
                     bool is_yearly, Chart& chart);
/// The same, for the changes in the table coverage that can alter a result's counts.
void shade_recording(const Subject& subject, bool is_yearly, Chart& chart);

/// Of the common logarithms of the positive values.
[[nodiscard]] Series histogram(std::vector<double> values);

}  // namespace lnet::views
