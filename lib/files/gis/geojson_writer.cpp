#include "gis/geojson_writer.hpp"

#include <cpl_json.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet::gis {
namespace {

std::string crs_member(const Crs& crs) {
    const std::string& code = crs.definition();
    if (!code.starts_with("EPSG:") && !code.starts_with("ESRI:")) {
        throw DataError(
            "--output-crs: GeoJSON can name only a CRS that has a code, and would be taken for "
            "degrees; give a code such as EPSG:27700, or export to .gpkg");
    }
    return fmt::format(
        "\"crs\": {{\"type\": \"name\", \"properties\": {{\"name\": \"urn:ogc:def:crs:{}\"}}}},\n",
        crs == Crs::wgs84() ? "OGC:1.3:CRS84" : code.substr(0, 5) + code.substr(4));
}

/// On the Earth, 11 decimals of a degree are a micrometre.
std::string position_text(Point point, const Features& features) {
    const auto text = [&](double value) {
        const bool is_rounded = features.crs && std::abs(value) <= 360.0;
        return number_text(is_rounded ? std::round(value * 1e11) / 1e11 : value);
    };
    return fmt::format("[{}, {}]", text(point.x), text(point.y));
}

std::string geometry_text(const Features& features, std::size_t first, std::size_t end) {
    if (first == end) return "null";
    const bool is_point = features.shape == Features::Shape::point;
    const bool is_multiple = features.shape == Features::Shape::lines;
    std::vector<std::string> parts;
    for (std::size_t part = first; part < end; ++part) {
        std::vector<std::string> positions;
        for (const Point point : features.parts[part])
            positions.push_back(position_text(point, features));
        parts.push_back(is_point ? positions.front() : "[" + join(positions, ", ") + "]");
    }
    return fmt::format(R"({{"type": "{}", "coordinates": {}}})",
                       is_point      ? "Point"
                       : is_multiple ? "MultiLineString"
                                     : "LineString",
                       is_multiple ? "[" + join(parts, ", ") + "]" : parts.front());
}

std::string property_text(const Column& column, std::size_t row) {
    if (!column.is_numeric())
        return column.is_null(row) ? "null" : json_quoted(column.as_text(row));
    return std::isfinite(column.numbers()[row]) ? number_text(column.numbers()[row]) : "null";
}

}  // namespace

std::string json_quoted(const std::string& text) {
    if (std::all_of(text.begin(), text.end(),
                    [](char c) { return c >= ' ' && c != '"' && c != '\\'; }))
        return '"' + text + '"';
    CPLJSONArray array;
    array.Add(text);
    const std::string listed = array.Format(CPLJSONObject::PrettyFormat::Plain);
    return listed.substr(1, listed.size() - 2);
}

std::string geojson_text(const Features& features, const std::string& name) {
    std::string text =
        fmt::format("{{\n\"type\": \"FeatureCollection\",\n\"name\": {},\n{}\"features\": [",
                    json_quoted(name), features.crs ? crs_member(*features.crs) : "");
    std::vector<std::string> keys;
    for (const Table::Entry& entry : features.attributes.entries())
        keys.push_back((keys.empty() ? "" : ", ") + json_quoted(entry.name) + ": ");
    for (std::size_t row = 0, part = 0; row < features.attributes.rows(); ++row) {
        text.append(row == 0 ? "\n" : ",\n").append(R"({"type": "Feature", "properties": {)");
        for (std::size_t at = 0; at < keys.size(); ++at)
            text.append(keys[at]).append(
                property_text(features.attributes.entries()[at].column, row));
        const std::size_t first = part;
        while (part < features.row_of_part.size() && features.row_of_part[part] == row) ++part;
        text.append("}, \"geometry\": ").append(geometry_text(features, first, part)).append("}");
    }
    return text += "\n]\n}\n";
}

}  // namespace lnet::gis
