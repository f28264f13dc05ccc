#include <unistd.h>

#include <filesystem>
#include <map>
#include <set>

#include "base/text.hpp"
#include "cli/output.hpp"
#include "cli/tool.hpp"
#include "document/table_writer.hpp"
#include "export.hpp"

namespace {

using namespace lnet;
namespace fs = std::filesystem;

/// Nothing stands for CSV.
std::optional<gis::Format> choose_format(std::string extension, const std::string& output) {
    const bool to_file = !output.empty() && output != "-";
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

void export_table(cli::Tool& tool, const ExportRequest& request, const std::string& extension) {
    const std::string& output = tool.output_path();
    const std::optional<gis::Format> format = choose_format(extension, output);
    const Document document = tool.read_input();
    const std::optional<gis::Features> features =
        export_features(document, request, format, tool.warner());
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

}  // namespace

int main(int argc, char** argv) {
    std::string extension;
    ExportRequest request;

    cli::Tool tool{
        "export",
        "Write a table of a document as a GIS layer, in the format that the extension of -o names.",
        "lnet-density roads.shp crashes.csv | lnet-export lixels -o density.gpkg"};
    tool.argument("TABLE", "NAME", request.table,
                  "events, edges, vertices, lixels, or a table of a result");
    tool.input_arguments();
    tool.choice(
        "--format", extension,
        {{"gpkg", ".gpkg"},
         {"geojson", ".geojson"},
         {"shp", ".shp"},
         {"fgb", ".fgb"},
         {"csv", ".csv"}},
        "The format, if there is no extension to tell it (default on standard output: csv)");
    tool.text("--output-crs", "CRS", request.crs,
              "The CRS to write in (default: the roads' own; for GeoJSON, WGS 84)");

    tool.flag("--points", request.as_points,
              "For a table that has both lines and x and y, write the points");

    return tool.run(argc, argv, [&] { export_table(tool, request, extension); });
}
