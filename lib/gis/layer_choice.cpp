#include "gis/layer_choice.hpp"

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "gis/parts.hpp"
#include "gis/wkt_column.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

bool holds_geometry(OGRLayer& layer, Geometry wanted) {
    const ErrorTrap unheard;  // what matters is said again when the layer is read
    Layer found;
    PartReader parts(wanted, found);
    while (found.parts.size() == 0) {
        const OGRFeatureUniquePtr feature(layer.GetNextFeature());
        if (!feature) break;
        parts.add(feature->GetGeometryRef(), 0);
    }
    layer.ResetReading();
    return found.parts.size() > 0;
}

Row column_names(const Candidate& candidate) {
    if (candidate.table) return candidate.table->sheet.cells.names();
    const OGRFeatureDefn& fields = *candidate.layer->GetLayerDefn();
    Row names(static_cast<std::size_t>(fields.GetFieldCount()));
    for (std::size_t at = 0; at < names.size(); ++at)
        names[at] = to_utf8(fields.GetFieldDefn(static_cast<int>(at))->GetNameRef());
    return names;
}

bool could_serve(const Candidate& candidate, const LayerRequest& request) {
    if (candidate.table && candidate.table->is_osm)
        return candidate.table->geometry == request.geometry;
    if (candidate.table) {
        const Table& cells = candidate.table->sheet.cells;
        return header_test(request)(cells.names()) &&
               wkt_geometry(cells).value_or(Geometry::points) == request.geometry;
    }
    OGRLayer& layer = *candidate.layer;
    const OGRwkbGeometryType type = wkbFlatten(layer.GetGeomType());
    if (type == wkbNone)
        return request.geometry == Geometry::points &&
               header_test(request)(column_names(candidate));
    // GPX has the same five layers, whatever it holds.
    const std::optional<Geometry> declared = geometry_of(type);
    if (declared && candidate.dataset.driver() != "GPX") return declared == request.geometry;
    return holds_geometry(layer, request.geometry);
}

/// With its file's name, where its own would not tell it from another.
std::vector<std::string> names_of(const std::vector<Candidate*>& candidates) {
    std::map<std::string, int> uses;
    for (const Candidate* candidate : candidates) ++uses[candidate->name];
    std::vector<std::string> names;
    names.reserve(candidates.size());
    for (const Candidate* candidate : candidates)
        names.push_back((uses[candidate->name] > 1 ? candidate->file + "/" : "") + candidate->name);
    return names;
}

}  // namespace

IsHeader header_test(const LayerRequest& request) {
    if (request.or_any_with)
        return [&request](const Row& names) {
            return request.is_header(names) || has_wkt_column(names);
        };
    return request.geometry == Geometry::points ? request.is_header : has_wkt_column;
}

Candidate& choose(std::vector<Candidate>& candidates, const LayerRequest& request) {
    if (candidates.empty()) throw DataError("it holds no layer");
    if (candidates.size() == 1 && request.name.empty()) return candidates.front();
    std::vector<Candidate*> all;
    std::vector<Candidate*> chosen;
    for (Candidate& candidate : candidates) {
        all.push_back(&candidate);
        const bool is_named =
            match_name({candidate.name, candidate.file + "/" + candidate.name}, request.name) ||
            candidate.file == request.name;
        if (request.name.empty() ? could_serve(candidate, request) : is_named)
            chosen.push_back(&candidate);
    }
    if (request.or_any_with && request.name.empty()) {
        std::vector<Candidate*> with_columns;
        std::copy_if(all.begin(), all.end(), std::back_inserter(with_columns),
                     [&](const Candidate* candidate) {
                         return request.or_any_with(column_names(*candidate));
                     });
        if (!with_columns.empty()) chosen = std::move(with_columns);
    }
    if (chosen.size() == 1) return *chosen.front();
    if (chosen.empty() && !request.name.empty()) {
        throw DataError("{}: there is no layer {}; the layers are: {}", request.flag,
                        in_quotes(request.name), list_names(names_of(all)));
    }
    throw DataError("it holds several layers that could be meant: {}; choose one with {}",
                    list_names(names_of(chosen.empty() ? all : chosen)), request.flag);
}

Geometry geometry_in(const Candidate& candidate) {
    if (candidate.table && candidate.table->is_osm) return candidate.table->geometry;
    if (candidate.table)
        return wkt_geometry(candidate.table->sheet.cells).value_or(Geometry::points);
    const ErrorTrap unheard;
    OGRLayer& layer = *candidate.layer;
    if (layer.GetGeomType() == wkbNone) return Geometry::points;
    std::optional<Geometry> kind = geometry_of(layer.GetGeomType());
    while (!kind) {
        const OGRFeatureUniquePtr feature(layer.GetNextFeature());
        if (!feature) break;
        if (const OGRGeometry* const geometry = feature->GetGeometryRef())
            kind = geometry_of(geometry->getGeometryType());
    }
    layer.ResetReading();
    return kind.value_or(Geometry::polygons);
}

}  // namespace lnet::gis
