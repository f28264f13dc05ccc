#pragma once

#include <optional>
#include <string>
#include <vector>

#include "document/document.hpp"

namespace lnet {

/// The lixels on which a result is mapped. Results share the table `lixels`, unless one asks for
/// lixels of another length.
struct LixelTable {
    /// `wanted` is the length asked for, and `usual` the one to take if there are no lixels yet.
    LixelTable(const Document& document, const Result& result, std::optional<double> wanted,
               double usual);

    /// Adds the table to the result, if it is new.
    void add_to(Result& result) const;

    std::string name = "lixels";
    bool is_new = true;
    std::vector<Stretch> lixels;
};

}  // namespace lnet
