#include "inputs/place_names.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace lnet {

std::string street_name_column(const Document& document) {
    for (const char* wanted : {"name", "street", "street_name", "road_name", "fullname",
                               "full_name", "st_name", "nom", "nombre"}) {
        for (const Table::Entry& entry : document.table("edges").entries()) {
            if (entry.column.kind() == Column::Kind::text && to_lower(entry.name) == wanted) {
                return entry.name;
            }
        }
    }
    return {};
}

std::string describe_place(const Document& document, Location place) {
    const std::string column = street_name_column(document);
    const std::string name =
        column.empty() ? "" : document.table("edges")[column].as_text(place.edge);
    return name.empty() ? fmt::format("on edge {}", place.edge)
                        : fmt::format("on {} (edge {})", name, place.edge);
}

}  // namespace lnet
