#include "works.hpp"

#include <algorithm>

#include "base/file.hpp"
#include "base/text.hpp"
#include "footprints.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"
#include "ingest/positions.hpp"
#include "ingest/times.hpp"
#include "positions/locate.hpp"

namespace lnet::effect {
namespace {

std::optional<gis::Crs> crs_from(const std::string& text) {
    return text.empty() ? std::nullopt : std::optional(gis::Crs::parse(text));
}

const Column* find_column(const Table& cells, std::string_view name) {
    const std::optional<std::string> found = match_name(cells.names(), name);
    return found ? &cells[*found] : nullptr;
}

std::vector<std::optional<Moment>> read_dates(const Sheet& sheet, const std::string& flag,
                                              const std::string& given, const Options& options,
                                              const Warn& warn) {
    const Table& cells = sheet.cells;
    const DayOrder order = options.day_first     ? DayOrder::day_first
                           : options.month_first ? DayOrder::month_first
                                                 : DayOrder::unknown;
    if (given.empty()) return {sheet.lines.size(), std::nullopt};
    if (const Column* column = find_column(cells, given))
        return read_date_column(given, *column, {order}, warn).times;
    if (!parse_date(given) && !parse_month_or_year(given))
        throw DataError("{}: {} is neither a date nor a column; the columns are: {}", flag,
                        in_quotes(given), list_names(cells.names()));
    return {sheet.lines.size(), read_date(given, order)};
}

/// The length of a row that lnet-hotspots listed as a section.
std::optional<double> listed_length(const Table& cells, std::size_t row) {
    const Column* kind = find_column(cells, "kind");
    const Column* length = find_column(cells, "length");
    if (kind == nullptr || length == nullptr || kind->as_text(row) != "section") return {};
    return parse_number(length->as_text(row));
}

void place_points(const gis::Layer& layer, const Document& document, const Options& options,
                  const Footprints& footprints, std::vector<Work>& works, const Warn& warn) {
    const Target target{footprints.snapper(), bounding_box(document.shapes().lines().points()),
                        crs_from(document.crs()), crs_from(document.source_crs()), true};
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < works.size(); ++row) {
        if (works[row].is_studied()) rows.push_back(row);
    }
    EventRequest request;
    request.crs = options.crs;
    request.are_places = true;
    Reading reading;
    try {
        reading = locate(layer, rows, request,
                         {DecimalMark::unknown, evident_mark(layer.sheet.cells)}, target);
    } catch (const DataError& error) {
        throw DataError("{}. Name the columns lon and lat, or x and y with --treated-crs",
                        error.what());
    }
    if (reading.crs && target.crs)
        gis::check_datum_shift(*reading.crs, *target.crs, reading.written, warn);
    for (const std::size_t row : rows) {
        if (!is_finite(reading.points[row])) works[row].left_out = "no position";
        footprints.add_point(reading.points[row], listed_length(layer.sheet.cells, row),
                             works[row]);
    }
}

/// From the stated CRS, its own, or else degrees or that of the roads' file.
void project(gis::Layer& layer, const Document& document, const Options& options,
             const Warn& warn) {
    const std::optional<gis::Crs> ours = crs_from(document.crs());
    if (!ours) return;
    const Box box = bounding_box(layer.parts.points());
    const bool in_degrees = could_be_degrees(box.low) && could_be_degrees(box.high);
    gis::Crs theirs = crs_from(document.source_crs()).value_or(*ours);
    if (!options.crs.empty()) {
        theirs = gis::Crs::parse(options.crs);
    } else if (layer.crs && (in_degrees || !layer.crs_is_assumed)) {
        theirs = *layer.crs;
    } else if (in_degrees != theirs.is_geographic()) {
        theirs = in_degrees ? gis::Crs::wgs84() : *ours;
    }
    gis::check_datum_shift(theirs, *ours, layer.parts.points(), warn);
    gis::transform(theirs, *ours, layer.parts.points());
}

void place_shapes(const gis::Layer& layer, const Footprints& footprints, std::vector<Work>& works) {
    std::vector<Polylines> parts(works.size());
    for (std::size_t part = 0; part < layer.parts.size(); ++part)
        parts[layer.feature_of_part[part]].add_line(layer.parts[part]);
    for (std::size_t row = 0; row < works.size(); ++row) {
        if (parts[row].size() == 0) {
            works[row].left_out = "no position";
        } else if (layer.geometry == gis::Geometry::lines) {
            footprints.add_lines(parts[row], works[row]);
        } else {
            gis::Layer own;
            own.sheet.lines = {layer.sheet.lines[row]};
            own.feature_of_part.assign(parts[row].size(), 0);
            own.parts = std::move(parts[row]);
            footprints.add_polygons(own, works[row]);
        }
    }
}

std::vector<Work> dated_works(const gis::Layer& layer, const Options& options, const Warn& warn) {
    const Table& cells = layer.sheet.cells;
    std::vector<Work> works(layer.sheet.lines.size());
    if (works.empty()) throw DataError("it has no rows");
    const auto starts = read_dates(layer.sheet, "--date", options.date, options, warn);
    const auto ends = read_dates(layer.sheet, "--end", options.end, options, warn);
    const Column* names = find_column(cells, "name");
    for (std::size_t row = 0; row < works.size(); ++row) {
        Work& work = works[row];
        work.row = layer.sheet.lines[row];
        work.name = names == nullptr ? "" : names->as_text(row);
        work.start = starts[row];
        work.end = ends[row];
        if (!options.end.empty() && !work.end)
            work.note = "it has no end, so the works are taken to have ended on their date";
    }
    for (const std::size_t row : layer.sheet.overlong)
        works[row].left_out = "more cells than the header";
    if (layer.other_geometry > 0)
        warn(fmt::format("passed over, since a file holds points, lines or polygons, not a mix: {}",
                         count_of(layer.other_geometry, "shape")));
    return works;
}

std::vector<Work> placed_works(std::vector<Work> works, gis::Layer layer, const Roads& roads,
                               const Options& options, const Warn& warn) {
    const Footprints footprints(roads);
    if (layer.geometry == gis::Geometry::points) {
        place_points(layer, roads.study.document(), options, footprints, works, warn);
    } else {
        project(layer, roads.study.document(), options, warn);
        place_shapes(layer, footprints, works);
    }
    for (Work& work : works) {
        footprints.finish(work);
        if (work.cells.empty() && work.is_studied()) work.left_out = "off the network";
    }
    return works;
}

}  // namespace

Roads::Roads(const safety::Study& of)
    : study(of), units(of.units()), places(of), line(units, places.complexes()) {
    centres.reserve(units.cell_count());
    for (std::uint32_t cell = 0; cell < units.cell_count(); ++cell)
        centres.push_back(units.is_node(cell)
                              ? units.network().vertices()[units.vertex(cell)]
                              : units.links().point_at(units.middle({cell, cell + 1})));
}

double Roads::length_of(std::span<const std::uint32_t> cells) const {
    double length = 0.0;
    for (const std::uint32_t cell : cells) length += units.cell_length(cell);
    return length;
}

WorksFile::WorksFile(const Options& options, const Warn& warn)
    : options_(options),
      file_(input_name(options.treated)),
      warn_([warn, file = file_](const std::string& warning) { warn(file + ": " + warning); }) {
    std::vector<gis::Source> sources = gis::open_sources(options.treated, options.encodings);
    const gis::LayerRequest request{
        gis::Geometry::points, options.layer, "--treated-layer",
        [](const Row& names) { return !find_position_columns(names).empty(); },
        [&](const Row& names) { return match_name(names, options.date).has_value(); }};
    try {
        layer_ = gis::read_layer(std::move(sources), request, warn_);
        works_ = dated_works(layer_, options, warn_);
    } catch (const DataError& error) {
        throw DataError("{}: {}", file_, error.what());
    }
}

std::optional<int> WorksFile::first_start_after(int day) const {
    std::optional<int> first;
    for (const Work& work : works_) {
        if (work.start && work.start->day > day && (!first || work.start->day < *first))
            first = work.start->day;
    }
    return first;
}

std::vector<Work> WorksFile::place_on(const Roads& roads) && {
    try {
        return placed_works(std::move(works_), std::move(layer_), roads, options_, warn_);
    } catch (const DataError& error) {
        throw DataError("{}: {}", file_, error.what());
    }
}

}  // namespace lnet::effect
