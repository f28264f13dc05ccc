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

Column streets_at(const Document& document, std::span<const Location> places) {
    const std::string column = street_name_column(document);
    if (column.empty()) return Column::of_nulls(places.size());
    std::vector<std::size_t> rows;
    for (const Location place : places) rows.push_back(place.edge);
    return document.table("edges")[column].select(rows);
}

std::string describe_place(const Document& document, Location place) {
    const std::string name = streets_at(document, {&place, 1}).as_text(0);
    return name.empty() ? fmt::format("on edge {}", place.edge)
                        : fmt::format("on {} (edge {})", name, place.edge);
}

}  // namespace lnet
