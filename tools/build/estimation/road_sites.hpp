#pragma once

#include <string>
#include <vector>

#include "document/document.hpp"
#include "estimation/kriging.hpp"

namespace lnet {

/// What is known of every edge without a count. All vectors are by edge.
struct RoadSites {
    /// `class_column` may be empty.
    RoadSites(const Document& document, const std::string& class_column);

    /// A street is all that has one name or, with no name, a stroke.
    std::vector<kriging::Site> sites;
    std::vector<bool> is_named;
    std::vector<std::uint32_t> classes;  ///< from 0; a blank is a class too
    std::vector<double> routes;          ///< how many through routes its street carries, as a log
    std::size_t layout_terms = 0;  ///< the last of the sites' terms, which the lines alone give
    double block = 0.0;            ///< the length of a usual one
};

}  // namespace lnet
