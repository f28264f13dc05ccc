#pragma once

#include <optional>

#include "assemble/request.hpp"
#include "base/error.hpp"
#include "document/document.hpp"
#include "gis/crs.hpp"

namespace lnet {

/// A document with a network, and what is known of its making.
struct Roads {
    Document document;
    Record summary;
    bool kept_as_built = false;  ///< ROADS was a document, and no option changed its network

    /// Both are empty for planar numbers.
    [[nodiscard]] std::optional<gis::Crs> crs() const;
    [[nodiscard]] std::optional<gis::Crs> source_crs() const;
};

[[nodiscard]] Roads load_roads(const BuildRequest& request, const Warn& warn);

/// Removes all edges but those listed, in rising order, with the vertices that only they used.
void keep_edges(Document& document, const std::vector<std::size_t>& kept);

/// Adds input columns, with src_ in front of any name that is taken.
void add_input_columns(Table& table, Table input);

}  // namespace lnet
