#pragma once

#include "base/error.hpp"
#include "views/views.hpp"

namespace lnet::report {

struct Options {
    std::string title;  ///< if empty, one is made from the period and the filters
    std::optional<Box> zoom;
    /// Of events, besides the time and the severity. If not given, the id and a few kinds.
    std::optional<std::vector<std::string>> columns;
    bool has_events = true;
};

/// One page of HTML that holds every result, and needs no other file. `tell` learns what it holds
/// of single accidents, and what it had to leave out.
[[nodiscard]] std::string write(const Document& document, const Options& options, const Warn& tell);

}  // namespace lnet::report
