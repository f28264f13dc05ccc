#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "base/text.hpp"
#include "cli/output.hpp"
#include "cli/tool.hpp"
#include "document/table_writer.hpp"
#include "export.hpp"
#include "for_programs.hpp"
#include "layer_style.hpp"
#include "map_layers.hpp"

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

gis::TakeFile writer_to(const std::string& path) {
    return [path](const std::string& /*name*/, std::string_view bytes) {
        cli::write_output(path, [&](const Sink& sink) { sink(bytes); });
    };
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

void export_table(cli::Tool& tool, const Document& document, const ExportRequest& request,
                  std::optional<gis::Format> format) {
    const std::string& output = tool.output_path();
    std::optional<gis::Features> features =
        export_features(document, request, format, tool.warner());
    if (!format) {
        const Table table = features ? with_wkt(*features) : document.table(request.table);
        cli::write_output(output, [&](const Sink& sink) { write_csv(table, sink); });
    } else if (*format == gis::Format::shapefile) {
        write_shapefile(*features, output, request.table, tool.warner());
    } else if (*format == gis::Format::geopackage) {
        std::optional<gis::Style> style = table_style(document, request.table, *features);
        std::vector<gis::NamedLayer> layers;
        layers.push_back({request.table, std::move(*features), std::move(style)});
        gis::encode_geopackage(layers, writer_to(output), tool.warner());
    } else {
        gis::encode_layer(*features, *format,
                          *format == gis::Format::geojson ? "layer.geojson" : "layer.fgb",
                          request.table, writer_to(output), tool.warner());
    }
}

void export_map(cli::Tool& tool, const Document& document, const std::vector<std::string>& names,
                const std::string& crs) {
    const std::vector<gis::NamedLayer> layers = map_layers(document, names, crs);
    gis::encode_geopackage(layers, writer_to(tool.output_path()), tool.warner());
    std::vector<std::string> contents;
    contents.reserve(layers.size());
    for (const gis::NamedLayer& layer : layers)
        contents.push_back(
            fmt::format("{} ({})", layer.name, count_of(layer.features.attributes.rows(), "row")));
    tool.note("wrote " + join(contents, ", "));
    if (std::ranges::count(names, "events") == 0)
        tool.note(
            "the accidents, and the columns that list or quote them, are left out; to have them, "
            "name events among the layers");
}

/// The arguments before the input. The first is a name even beside a file or folder of that name.
std::vector<std::string> take_names(cli::Tool& tool) {
    std::vector<std::string> names;
    const auto is_name = [&](const std::string& word) {
        std::error_code error;
        return word != "-" && word.find_first_of("./") == std::string::npos &&
               (names.empty() || !fs::exists(word, error));
    };
    for (std::string word; !(word = tool.take_leading(is_name)).empty();) {
        for (const std::string& name : split(word, ',')) names.push_back(name);
    }
    return names;
}

void run_export(cli::Tool& tool, ExportRequest request, const std::string& extension) {
    const std::vector<std::string> names = take_names(tool);
    if (extension == "outline" || extension == "columns") {
        if (names.size() != (extension == "columns" ? 1U : 0U))
            throw UsageError("--format columns is for one table, and outline for none");
        const Document document = tool.read_input();
        request.table = join(names, "");
        return cli::write_output(tool.output_path(), [&](const Sink& sink) {
            names.empty() ? sink(outline_of(document).dump() + "\n")
                          : write_columns(document, request, tool.warner(), sink);
        });
    }
    const std::optional<gis::Format> format = choose_format(extension, tool.output_path());
    const bool is_geopackage = format == gis::Format::geopackage;
    if (names.size() != 1 && !is_geopackage)
        throw UsageError("name one table{}, or write several layers with -o FILE.gpkg",
                         names.empty() ? "" : " (" + in_quotes(names[1]) + " is not a file)");
    if (names.size() != 1 && request.as_points) throw UsageError("--points is for one table");
    const Document document = tool.read_input();
    if (names.size() != 1 || (is_geopackage && document.find_table(names[0]) == nullptr))
        return export_map(tool, document, names, request.crs);
    request.table = names[0];
    export_table(tool, document, request, format);
}

}  // namespace

int main(int argc, char** argv) {
    std::string extension;
    ExportRequest request;

    cli::Tool tool{
        "export",
        "Write a document's results as one GeoPackage, styled for QGIS. Name tables or results "
        "before the input to write only those. One table (events, edges, vertices, lixels, or one "
        "of a result) can go to any format that the extension of -o names.",
        "lnet-hotspots roads.shp crashes.csv | lnet-risk | lnet-export -o study.gpkg"};
    tool.leading_words("TABLE",
                       "events, edges, vertices, lixels, a result or one of its tables (default: "
                       "every result that is on the map)");
    tool.input_arguments();
    tool.choice(
        "--format", extension,
        {{"gpkg", ".gpkg"},
         {"geojson", ".geojson"},
         {"shp", ".shp"},
         {"fgb", ".fgb"},
         {"csv", ".csv"},
         {"columns", "columns"},
         {"outline", "outline"}},
        "The format, if there is no extension to tell it (default on standard output: csv)");
    tool.text("--output-crs", "CRS", request.crs,
              "The CRS to write in (default: the roads' own; for GeoJSON, WGS 84)");

    tool.flag("--points", request.as_points,
              "For a table that has both lines and x and y, write the points");

    return tool.run(argc, argv, [&] { run_export(tool, request, extension); });
}
