#include "cli/tool.hpp"
#include "export/export.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    ExportRequest request;

    cli::Tool tool{
        "export",
        "Write a table of a document as a GIS layer, in the format that the extension of -o names.",
        "lnet-density roads.shp crashes.csv | lnet-export lixels -o density.gpkg"};
    tool.argument("TABLE", request.table,
                  "events, edges, vertices, lixels, or a table of a result");
    tool.input_arguments();
    tool.choice(
        "--format", request.extension,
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

    return tool.run(argc, argv, [&] { export_table(tool, request); });
}
