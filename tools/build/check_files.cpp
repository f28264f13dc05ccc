#include "check_files.hpp"

#include <algorithm>

#include "assemble/event_tables.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"
#include "ingest/positions.hpp"

namespace lnet::build {
namespace {

bool shares_most_columns(const FileSketch& file, const FileSketch& model) {
    const std::vector<std::string> names = model.cells.names();
    std::size_t shared = 0;
    for (const std::string& name : file.cells.names()) shared += match_name(names, name) ? 1U : 0U;
    return shared * 2 > std::max(names.size(), file.cells.entries().size());
}

Table values_in_lists(const Table::Entry& lists) {
    Column values(Column::Kind::text);
    for (std::size_t row = 0; row < lists.column.size(); ++row) {
        for (const std::string& value : split(lists.column.as_text(row), ';'))
            values.push_text(value);
    }
    Table table;
    table.set(lists.name, std::move(values));
    return table;
}

}  // namespace

FileSketch::FileSketch(const EventFile& file)
    : path(file.name),
      cells(file.layer.sheet.cells),
      time_columns(file.time_columns),
      days(file.fates.size()),
      places(file.fates.size()) {
    for (const Table::Entry& entry : file.linked.entries())
        attached.push_back(values_in_lists(entry));
    const gis::Layer& layer = file.layer;
    const std::vector<PositionColumns> positions = find_position_columns(cells.names());
    has_positions = layer.parts.size() > 0 || !positions.empty();
    for (std::size_t row = 0; row < days.size(); ++row) {
        days[row] = file.times.text(row).substr(0, 10);
        if (positions.empty()) continue;
        for (const std::string& name : {positions[0].x, positions[0].y}) {
            if (!name.empty()) places[row] += cells[name].as_text(row) + " ";
        }
    }
    for (std::size_t part = 0; part < layer.parts.size(); ++part) {
        const Point point = layer.parts[part].front();
        places[layer.feature_of_part[part]] = fmt::format("{} {}", point.x, point.y);
    }
}

SortedFiles::SortedFiles(const std::vector<FileSketch>& files) {
    const FileSketch& model =
        *std::max_element(files.begin(), files.end(), [](const FileSketch& a, const FileSketch& b) {
            return std::pair(a.has_positions, !a.time_columns.empty()) <
                   std::pair(b.has_positions, !b.time_columns.empty());
        });
    for (const FileSketch& file : files) {
        const bool is_like = &file == &model || shares_most_columns(file, model);
        if (model.has_positions && !file.has_positions) {
            details.push_back(&file);
        } else if (!is_like && !model.time_columns.empty() && file.time_columns.empty()) {
            places.push_back(&file);
        } else {
            accidents.push_back(&file);
        }
    }
}

Rows SortedFiles::accident_rows() const {
    Rows rows;
    std::vector<const Table*> tables;
    tables.reserve(accidents.size());
    for (const FileSketch* file : accidents) {
        tables.push_back(&file->cells);
        rows.places.insert(rows.places.end(), file->places.begin(), file->places.end());
        for (std::size_t row = 0; row < file->days.size(); ++row)
            rows.occasions.push_back(file->days[row] + " " + file->places[row]);
    }
    rows.cells = stack_as_text(tables);
    const std::string first = split(accidents.front()->time_columns, ',').front();
    if (rows.cells.has(first)) rows.date_column = first;
    return rows;
}

}  // namespace lnet::build
