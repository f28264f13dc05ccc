#pragma once

#include "context/context.hpp"
#include "methods/effect/sites.hpp"
#include "safety/options.hpp"

namespace lnet::effect {

struct Options {
    safety::Options study;
    std::string treated;  ///< a file of points, lines or polygons
    std::string layer, crs;
    std::vector<std::string> encodings;  ///< each NAME or GLOB=NAME
    std::string date, end;  ///< each a column of that file, or a date; if empty, by the headings
    std::string by, price;  ///< columns of that file
    double life = 10.0, discount = 0.035;  ///< in years, and a year
    bool day_first = false, month_first = false;
    /// The period on whose record the places were chosen, if known. Empty if no record was used.
    std::optional<Days> chosen_on;
};

/// From FROM..TO, a single year, month or day, or "none". Throws UsageError.
[[nodiscard]] Days parse_chosen_on(const std::string& text);

[[nodiscard]] Findings analyse(const Document& document, const Options& options, Context& context);

}  // namespace lnet::effect
