#pragma once

#include <string_view>

#include "base/numbers.hpp"

namespace lnet::gis {

/// What a map server says of its own reply.
struct Paging {
    double matched = missing;   ///< how many features the request has in all
    double returned = missing;  ///< how many of them are in this reply
    std::string_view link;      ///< "next" or "previous", if it points to such a page

    /// Throws DataError if the reply is one page of several.
    void check() const;
};

/// Throws DataError if the start and the end of a WFS or OGC API reply in GML show that it is not
/// the whole layer.
void refuse_gml_page(std::string_view start, std::string_view end);

}  // namespace lnet::gis
