#include "export/export.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "cli/output.hpp"
#include "document/table_writer.hpp"
#include "export/table_features.hpp"

namespace lnet {
namespace {

namespace fs = std::filesystem;

/// Nothing stands for CSV.
std::optional<gis::Format> choose_format(const ExportRequest& request, const std::string& output) {
    const bool to_file = !output.empty() && output != "-";
    std::string extension = request.extension;
    if (extension.empty())
        extension = to_file ? to_lower(fs::path(output).extension().string()) : ".csv";
    if (extension == ".csv") return std::nullopt;
    const std::map<std::string, gis::Format> formats{{".gpkg", gis::Format::geopackage},
                                                     {".geojson", gis::Format::geojson},
                                                     {".json", gis::Format::geojson},
                                                     {".shp", gis::Format::shapefile},
                                                     {".fgb", gis::Format::flatgeobuf}};
    const auto found = formats.find(extension);
    if (found == formats.end()) {
        throw UsageError(
            "the name {} does not tell the format; end it in .gpkg, .geojson, .shp, .fgb or .csv, "
            "or give --format",
            in_quotes(output));
    }
    if (found->second == gis::Format::shapefile && !to_lower(output).ends_with(".shp")) {
        throw UsageError("a shapefile is several files, so it needs -o NAME.shp");
    }
    if (!to_file && found->second != gis::Format::geojson && isatty(STDOUT_FILENO) != 0) {
        throw UsageError("that format is not for a terminal; give -o FILE");
    }
    return found->second;
}

/// Any columns x and y follow the geometry into its new CRS.
void move_to(const gis::Crs& from, const gis::Crs& to, gis::Features& features, bool has_own_xy) {
    gis::transform(from, to, features.parts.points());
    if (!std::all_of(features.parts.points().begin(), features.parts.points().end(), is_finite)) {
        throw DataError("the network lies outside the area of {}", to.label());
    }
    features.crs = to;
    Table& table = features.attributes;
    if (!has_own_xy || !table.has("x") || !table.has("y") || !table["x"].is_numeric() ||
        !table["y"].is_numeric())
        return;
    std::vector<Point> points;
    points.reserve(table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row)
        points.push_back({table["x"].numbers()[row], table["y"].numbers()[row]});
    gis::transform(from, to, points);
    Column x;
    Column y;
    for (const Point point : points) {
        x.push_number(point.x);
        y.push_number(point.y);
    }
    table.set("x", std::move(x));
    table.set("y", std::move(y));
}

void write_bytes(const std::string& path, std::string_view bytes) {
    cli::write_output(path, [&](const Sink& sink) { sink(bytes); });
}

void write_shapefile(const gis::Features& features, const std::string& output,
                     const std::string& layer, const Warn& warn) {
    cli::Staging staging(output);
    std::set<std::string> written;
    const auto take = [&](const std::string& name, std::string_view bytes) {
        const std::string extension = fs::path(name).extension();
        written.insert(extension);
        staging.write(extension == ".shp" ? fs::path(staging.path())
                                          : fs::path(staging.path()).replace_extension(extension),
                      [&](const Sink& sink) { sink(bytes); });
    };
    gis::encode_layer(features, gis::Format::shapefile, "layer.shp", layer, take, warn);
    staging.commit();
    // An index or CRS left from the file that was replaced would describe the wrong data.
    for (const char* extension : {".prj", ".qix", ".sbn", ".sbx"}) {
        std::error_code ignored;
        if (!written.contains(extension))
            fs::remove(fs::path(output).replace_extension(extension), ignored);
    }
}

}  // namespace

void export_table(cli::Tool& tool, const ExportRequest& request) {
    const std::string& output = tool.output_path();
    const std::optional<gis::Format> format = choose_format(request, output);
    const Document document = tool.read_input();
    std::optional<gis::Features> features =
        table_features(document, request.table, request.as_points);
    if (!features && format)
        throw DataError("table {} has no place on the map; export it as .csv",
                        in_quotes(request.table));

    if (document.crs().empty()) {
        if (!request.crs.empty())
            throw DataError(
                "--output-crs: the network has no CRS to convert from; state it in lnet-build");
        if (format == gis::Format::geojson)
            tool.warn("the network has no CRS, so the GeoJSON holds plain numbers, not degrees");
    } else if (features) {
        const std::string usual =
            format == gis::Format::geojson ? gis::Crs::wgs84().definition() : document.source_crs();
        move_to(gis::Crs::parse(document.crs()),
                gis::Crs::parse(request.crs.empty() ? usual : request.crs), *features,
                request.table != "edges");
    }

    if (!format) {
        const Table table = features ? with_wkt(*features) : document.table(request.table);
        cli::write_output(output, [&](const Sink& sink) { write_csv(table, sink); });
    } else if (*format == gis::Format::shapefile) {
        write_shapefile(*features, output, request.table, tool.warner());
    } else {
        const std::string name = *format == gis::Format::geopackage ? "layer.gpkg"
                                 : *format == gis::Format::geojson  ? "layer.geojson"
                                                                    : "layer.fgb";
        gis::encode_layer(
            *features, *format, name, request.table,
            [&](const std::string& /*name*/, std::string_view bytes) {
                write_bytes(output, bytes);
            },
            tool.warner());
    }
}

}  // namespace lnet
