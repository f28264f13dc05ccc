#include "assemble/event_tables.hpp"

#include <algorithm>
#include <utility>

#include "assemble/roads.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

/// Some rows of one file.
struct Part {
    const EventFile* file;
    std::vector<std::size_t> rows;
};

/// A column of the joined table, and the column of each part that feeds it, if any.
struct Joined {
    std::string name;
    std::vector<const Column*> sources;
};

std::vector<Joined> match_columns(const std::vector<Part>& parts) {
    std::vector<Joined> joined;
    std::vector<std::string> earlier;
    for (std::size_t part = 0; part < parts.size(); ++part) {
        const Table& cells = parts[part].file->layer.sheet.cells;
        for (const Table::Entry& entry : cells.entries()) {
            const std::optional<std::string> match = match_name(earlier, entry.name);
            auto at = static_cast<std::size_t>(std::find(earlier.begin(), earlier.end(), match) -
                                               earlier.begin());
            if (!match || (*match != entry.name &&
                           (cells.has(*match) || joined[at].sources[part] != nullptr))) {
                at = joined.size();
                joined.push_back({entry.name, std::vector<const Column*>(parts.size(), nullptr)});
            }
            joined[at].sources[part] = &entry.column;
        }
        while (earlier.size() < joined.size()) earlier.push_back(joined[earlier.size()].name);
    }
    return joined;
}

void append_as_text(const Column* source, const std::vector<std::size_t>& rows, Column& texts) {
    for (const std::size_t row : rows) {
        if (source == nullptr || source->is_null(row)) {
            texts.push_null();
        } else {
            texts.push_text(source->as_text(row));
        }
    }
}

Column as_written(const Joined& column, const std::vector<Part>& parts) {
    Column texts(Column::Kind::text);
    for (std::size_t part = 0; part < parts.size(); ++part)
        append_as_text(column.sources[part], parts[part].rows, texts);
    return texts;
}

/// Numbers if every file has numbers there, each in its own style; otherwise the text as written.
Column typed(const Joined& column, const std::vector<Part>& parts, const Warn& warn) {
    std::vector<double> numbers;
    for (std::size_t part = 0; part < parts.size(); ++part) {
        const EventFile& file = *parts[part].file;
        Column cells = column.sources[part] == nullptr
                           ? Column::of_nulls(parts[part].rows.size())
                           : column.sources[part]->select(parts[part].rows);
        if (!file.layer.is_typed) cells = infer_type(column.name, cells, file.style, warn);
        if (parts.size() == 1) return cells;
        if (!cells.is_numeric() && cells.size() > 0) return as_written(column, parts);
        numbers.insert(numbers.end(), cells.numbers().begin(), cells.numbers().end());
    }
    return {std::move(numbers)};
}

}  // namespace

Table kept_marks(const std::vector<EventFile>& files, const Warn& warn) {
    std::vector<Part> parts;
    parts.reserve(files.size());
    for (const EventFile& file : files) parts.push_back({&file, file.rows_with(Fate::kept)});
    Table marks;
    for (const Joined& column : match_columns(parts))
        marks.set(column.name, typed(column, parts, warn));
    return marks;
}

Column kept_times(const std::vector<EventFile>& files) {
    Column times(Column::Kind::text);
    for (const EventFile& file : files)
        append_as_text(&file.times, file.rows_with(Fate::kept), times);
    return times;
}

Table rejected_places(const std::vector<EventFile>& files) {
    Column reasons(Column::Kind::text);
    Column x, y;
    for (const EventFile& file : files) {
        for (const Fate fate : {Fate::too_far, Fate::other_component}) {
            for (const std::size_t row : file.rows_with(fate)) {
                reasons.push_text(fate_key(fate));
                x.push_number(file.reading.points[row].x);
                y.push_number(file.reading.points[row].y);
            }
        }
    }
    Table table;
    table.set("reason", std::move(reasons));
    table.set("x", std::move(x));
    table.set("y", std::move(y));
    return table;
}

Table rejected_rows(const std::vector<EventFile>& files) {
    Column reasons(Column::Kind::text);
    Column names(Column::Kind::text);
    Column lines;
    std::vector<Part> parts;
    for (const EventFile& file : files) {
        parts.push_back({&file, {}});
        for (std::size_t row = 0; row < file.fates.size(); ++row) {
            if (!is_dropped(file.fates[row])) continue;
            parts.back().rows.push_back(row);
            reasons.push_text(fate_key(file.fates[row]));
            names.push_text(file.name);
            lines.push_number(file.layer.sheet.lines[row]);
        }
    }
    Table rejects;
    rejects.set("reject_reason", std::move(reasons));
    rejects.set("reject_file", std::move(names));
    rejects.set("reject_row", std::move(lines));
    Table written;
    for (const Joined& column : match_columns(parts))
        written.set(column.name, as_written(column, parts));
    add_input_columns(rejects, std::move(written));
    return rejects;
}

}  // namespace lnet
