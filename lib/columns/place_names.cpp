#include "columns/place_names.hpp"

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

StreetNames read_street_names(const Document& document, const std::string& column) {
    const std::string chosen = column.empty() ? street_name_column(document) : column;
    if (chosen.empty()) return {};
    const Column& cells = document.table("edges")[chosen];
    Column names(Column::Kind::text);
    for (std::size_t row = 0; row < cells.size(); ++row)
        names.push_text(trim(plain_text(cells, row)));
    return StreetNames(std::move(names));
}

Column streets_at(const Document& document, std::span<const Location> places) {
    const StreetNames streets = read_street_names(document);
    Column names(Column::Kind::text);
    for (const Location place : places)
        streets.of(place.edge).empty() ? names.push_null()
                                       : names.push_text(streets.of(place.edge));
    return names;
}

std::string describe_place(const Document& document, Location place) {
    const std::string name = streets_at(document, {&place, 1}).as_text(0);
    return name.empty() ? fmt::format("on edge {}", place.edge)
                        : fmt::format("on {} (edge {})", name, place.edge);
}

}  // namespace lnet
