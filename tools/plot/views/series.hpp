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
};

/// Of the common logarithms of the positive values.
[[nodiscard]] Series histogram(std::vector<double> values);

}  // namespace lnet::views
