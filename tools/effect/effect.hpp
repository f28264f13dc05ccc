#pragma once

#include "context/context.hpp"
#include "safety/options.hpp"

namespace lnet::effect {

struct Options {
    safety::Options study;
    std::string treated;  ///< a file of points, lines or polygons
    std::string layer, crs;
    std::vector<std::string> encodings;  ///< each NAME or GLOB=NAME
    std::string date, end;  ///< each a column of that file, or a date; if empty, by the headings
    std::string by, price;  ///< columns of that file
    bool day_first = false, month_first = false;
};

[[nodiscard]] Findings analyse(const Document& document, const Options& options, Context& context);

}  // namespace lnet::effect
