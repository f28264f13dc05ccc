#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "conditions/sql_filter.hpp"
#include "gis/layer.hpp"
#include "gis/layer_writer.hpp"
#include "gis/raster.hpp"
#include "support/checks.hpp"

namespace lnet::gis {
namespace {

using test::near;

/// WGS 84's.
constexpr double equatorial_radius = 6378137.0;

const Warn no_warning = [](const std::string& warning) { FAIL(warning); };

/// A temporary folder, removed with all it holds.
class Folder {
public:
    Folder() { std::filesystem::create_directory(path_); }
    ~Folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;

    void write(const std::string& name, std::string_view bytes) const {
        std::ofstream(path_ / name, std::ios::binary) << bytes;
    }
    [[nodiscard]] std::vector<Source> open(const std::string& name) const {
        return open_sources((path_ / name).string());
    }

private:
    std::filesystem::path path_ =
        std::filesystem::temp_directory_path() / fmt::format("lnet-gis-test-{}", getpid());
};

Features two_streets() {
    Features features;
    features.shape = Features::Shape::line;
    features.attributes.set("name", Column::of_texts({"Côte d'Or", "007"}));
    features.attributes.set("flow", std::vector{1250.5, missing});
    features.parts.add_line(std::vector<Point>{{2, 48}, {2.5, 48.25}, {3, 48}});
    features.parts.add_line(std::vector<Point>{{3, 48}, {3, 49}});
    features.row_of_part = {0, 1};
    features.crs = Crs::wgs84();
    return features;
}

}  // namespace

TEST_CASE("a CRS is known by its code, and nonsense is refused") {
    start_gdal();
    CHECK(Crs::parse("27700").definition() == "EPSG:27700");
    CHECK_FALSE(Crs::parse("27700").is_geographic());
    CHECK(Crs::parse("4326") == Crs::wgs84());
    CHECK(Crs::wgs84().is_geographic());
    CHECK_THROWS_AS(static_cast<void>(Crs::parse("EPSG:1")), DataError);
}

TEST_CASE("longitude comes first, and web Mercator has its closed form") {
    start_gdal();
    std::vector<Point> points{{10, 60}};
    transform(Crs::wgs84(), Crs::parse("EPSG:3857"), points);
    CHECK(points[0].x == near(equatorial_radius * 10 / degrees_per_radian, 1e-12));
    CHECK(points[0].y == near(equatorial_radius * std::asinh(std::sqrt(3.0)), 1e-12));
}

TEST_CASE("ground lengths are those of the ellipsoid, across the antimeridian too") {
    start_gdal();
    Polylines lines;
    lines.add_line(std::vector<Point>{{179.5, 0}, {-179.5, 0}});
    lines.add_line(std::vector<Point>{{7, 0}, {7, 45}, {7, 90}});
    const std::vector<double> lengths = ground_lengths(Crs::wgs84(), lines);
    CHECK(lengths.at(0) == near(equatorial_radius / degrees_per_radian, 1e-12));
    CHECK(lengths.at(1) == near(10001965.729, 1e-10));  // the quarter meridian
}

TEST_CASE("a projection is kept only where it is true to scale") {
    start_gdal();
    const Crs utm = Crs::parse("EPSG:32631");
    const WorkingCrs kept = choose_working_crs(utm, std::vector<Point>{{5e5, 5e6}, {5.01e5, 5e6}});
    CHECK(kept.crs == utm);
    CHECK(kept.is_true_to_scale);

    // At 60 degrees north, Mercator doubles lengths.
    const Crs mercator = Crs::parse("EPSG:3857");
    Polylines road;
    road.add_line(std::vector<Point>{{1e6, 8.4e6}, {1e6 + 2000, 8.4e6}});
    const double length = ground_lengths(mercator, road).at(0);
    CHECK(length == near(1000, 0.005));
    transform(mercator, choose_working_crs(mercator, road.points()).crs, road.points());
    CHECK(planar_length(road[0]) == near(length, 1e-6));
    CHECK_REFUSED(choose_working_crs(Crs::wgs84(), std::vector<Point>{{5e5, 5e6}}), DataError,
                  "not possible in EPSG:4326");
}

TEST_CASE("a layer comes back from each format as it was written") {
    start_gdal();
    const Features features = two_streets();
    for (const auto& [format, file] : {std::pair{Format::geopackage, "a.gpkg"},
                                       {Format::geojson, "a.geojson"},
                                       {Format::shapefile, "a.shp"},
                                       {Format::flatgeobuf, "a.fgb"}}) {
        const Folder folder;
        encode_layer(
            features, format, file, "a",
            [&](const std::string& name, std::string_view bytes) { folder.write(name, bytes); },
            no_warning);
        const Layer layer =
            read_layer(folder.open(file), {Geometry::lines, "", "", {}}, no_warning);
        CAPTURE(layer.format);
        CHECK(layer.crs == Crs::wgs84());
        REQUIRE(layer.parts.size() == 2);
        // FlatGeobuf's index may reorder the rows.
        const std::size_t first = layer.parts[0].size() == 3 ? 0 : 1;
        CHECK(std::ranges::equal(layer.parts[first], features.parts[0]));
        CHECK(std::ranges::equal(layer.parts[1 - first], features.parts[1]));
        CHECK(layer.sheet.cells["name"].as_text(first) == "Côte d'Or");
        CHECK(layer.sheet.cells["name"].as_text(1 - first) == "007");
        CHECK(layer.sheet.cells["flow"].as_text(first) == "1250.5");
        CHECK(layer.sheet.cells["flow"].is_null(1 - first));
    }
}

TEST_CASE("a raster gives the cell under each point, and nothing where it has no data") {
    start_gdal();
    const Folder folder;
    folder.write("grid.asc",
                 "ncols 2\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -9\n"
                 "1 2\n3 -9\n");
    const Source source = folder.open("grid.asc").at(0);
    REQUIRE(is_raster(source));
    const std::vector<Point> points{{105, 215}, {120, 220}, {101, 201}, {115, 205}, {99, 205}};
    const std::vector<double> values = sample_raster(source, "", points, {}, {}).values;
    CHECK(test::gap(values, {1, 2, 3, missing, missing}) == 0.0);
    CHECK(std::isnan(values.at(3)));
    CHECK(std::isnan(values.at(4)));
    CHECK_REFUSED(sample_raster(source, "2", points, {}, {}), DataError, "no band '2'");
}

TEST_CASE("a condition reads a column as numbers or as text, as it uses it") {
    start_gdal();
    Table table;
    table.set("speed", Column::of_texts({"9", "30", "100"}));
    const auto where = [&](const std::string& condition) {
        return rows_where(table, 3, condition, {}, "--where", no_warning);
    };
    CHECK(where("speed > 20") == std::vector{false, true, true});
    CHECK(where("speed LIKE '%0' AND speed <> '30'") == std::vector{false, false, true});
    CHECK_REFUSED(where("sped > 20"), DataError, "The columns are: speed");
}

}  // namespace lnet::gis
