#include "gis/layer_choice.hpp"

#include <algorithm>
#include <filesystem>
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

Row column_names(const LayerCandidate& candidate) {
    if (candidate.table) return candidate.table->sheet.cells.names();
    const OGRFeatureDefn& fields = *candidate.layer->GetLayerDefn();
    Row names(static_cast<std::size_t>(fields.GetFieldCount()));
    for (std::size_t at = 0; at < names.size(); ++at) {
        const char* const name = fields.GetFieldDefn(static_cast<int>(at))->GetNameRef();
        names[at] = to_utf8(name, candidate.dataset.encoding).value_or(printable(name));
    }
    return names;
}

bool could_serve(const LayerCandidate& candidate, const LayerRequest& request) {
    if (candidate.table && candidate.table->has_geometry)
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

/// With its file's path, where its own would not tell it from another.
std::vector<std::string> names_of(const std::vector<LayerCandidate*>& candidates) {
    std::map<std::string, int> uses, layers;
    for (const LayerCandidate* candidate : candidates) {
        ++uses[candidate->name];
        ++layers[candidate->file];
    }
    std::vector<std::string> names;
    names.reserve(candidates.size());
    for (const LayerCandidate* candidate : candidates) {
        const std::string& file = candidate->file;
        names.push_back(uses[candidate->name] == 1 ? candidate->name
                        : layers[file] == 1        ? file
                                                   : file + "/" + candidate->name);
    }
    return names;
}

/// Notes may name the columns, but have no column in which most rows hold digits.
bool is_prose(const LayerCandidate& candidate) {
    if (!candidate.table || !to_lower(candidate.file).ends_with(".txt")) return false;
    for (const Table::Entry& entry : candidate.table->sheet.cells.entries()) {
        std::size_t with_digits = 0;
        for (std::size_t row = 0; row < entry.column.size(); ++row) {
            const std::string text = entry.column.as_text(row);
            with_digits += std::any_of(text.begin(), text.end(), is_digit) ? 1U : 0U;
        }
        if (2 * with_digits > entry.column.size()) return false;
    }
    return true;
}

/// Keeps those that pass the test, if any does.
template <typename Test>
void prefer(std::vector<LayerCandidate*>& candidates, const Test& test) {
    const auto fails = [&](const LayerCandidate* candidate) { return !test(*candidate); };
    if (candidates.size() > 1 && !std::all_of(candidates.begin(), candidates.end(), fails))
        std::erase_if(candidates, fails);
}

LayerCandidate& readable(LayerCandidate& candidate) {
    if (!candidate.fault.empty()) throw DataError("{}: {}", candidate.file, candidate.fault);
    return candidate;
}

}  // namespace

IsHeader header_test(const LayerRequest& request) {
    if (request.or_any_with)
        return [&request](const Row& names) {
            return request.is_header(names) || has_wkt_column(names);
        };
    return request.geometry == Geometry::points ? request.is_header : has_wkt_column;
}

bool names_file(const std::string& name, const std::string& file) {
    for (std::string end = file;; end.erase(0, end.find('/') + 1)) {
        if (match_name({end}, name) ||
            match_name({std::filesystem::path(end).replace_extension()}, name))
            return true;
        if (!contains(end, "/")) return false;
    }
}

LayerCandidate& choose(std::vector<LayerCandidate>& candidates, const LayerRequest& request) {
    if (candidates.empty()) throw DataError("it holds no layer");
    if (candidates.size() == 1 && request.name.empty()) return readable(candidates.front());
    std::vector<LayerCandidate*> all;
    std::vector<LayerCandidate*> chosen;
    for (LayerCandidate& candidate : candidates) {
        all.push_back(&candidate);
        const bool is_named = match_name({candidate.name}, request.name) ||
                              names_file(request.name, candidate.file) ||
                              names_file(request.name, candidate.file + "/" + candidate.name);
        if (request.name.empty() ? could_serve(candidate, request) : is_named)
            chosen.push_back(&candidate);
    }
    if (request.or_any_with && request.name.empty()) {
        std::vector<LayerCandidate*> with_columns;
        std::copy_if(all.begin(), all.end(), std::back_inserter(with_columns),
                     [&](const LayerCandidate* candidate) {
                         return request.or_any_with(column_names(*candidate));
                     });
        if (!with_columns.empty()) chosen = std::move(with_columns);
    }
    prefer(chosen, [](const LayerCandidate& candidate) { return !is_prose(candidate); });
    prefer(chosen, [&](const LayerCandidate& candidate) {
        return is_one_of(request.name, {candidate.file, candidate.file + "/" + candidate.name});
    });
    // A workbook or a GeoPackage may have the name of one of its layers.
    prefer(chosen, [&](const LayerCandidate& candidate) {
        return match_name({candidate.name}, request.name).has_value();
    });
    if (chosen.size() == 1) return readable(*chosen.front());
    // The columns that were wanted may be in the text that cannot be read.
    if (chosen.empty() && request.name.empty())
        std::for_each(candidates.begin(), candidates.end(), readable);
    if (chosen.empty() && !request.name.empty()) {
        throw DataError("{}: there is no layer {}; the layers are: {}", request.flag,
                        in_quotes(request.name), list_names(names_of(all)));
    }
    throw DataError("it holds several layers that could be meant: {}{}",
                    list_names(names_of(chosen.empty() ? all : chosen)),
                    request.flag.empty() ? "" : "; choose one with " + request.flag);
}

Geometry geometry_in(const LayerCandidate& candidate) {
    if (candidate.table && candidate.table->has_geometry) return candidate.table->geometry;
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
