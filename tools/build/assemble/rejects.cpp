#include "assemble/rejects.hpp"

#include <utility>

#include "assemble/event_tables.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

Column unguarded(const Column& column) {
    Column plain(Column::Kind::text);
    for (std::size_t row = 0; row < column.size(); ++row) {
        std::string_view text = column.text(row);
        if (text.size() > 1 && text[0] == '\'' && contains("=+-@", text.substr(1, 1)))
            text.remove_prefix(1);
        if (column.is_null(row)) {
            plain.push_null();
        } else {
            plain.push_text(text);
        }
    }
    return plain;
}

}  // namespace

void list_unlinked(const EventRequest& request, const gis::Layer& layer, const Unlinked& unlinked) {
    if (!request.take_rejects || unlinked.rows.empty()) return;
    const std::size_t count = unlinked.rows.size();
    Table rows =
        reject_table(layer, unlinked.file, unlinked.rows, std::vector(count, unlinked.reason));
    rows.set("reject_link", Column::of_texts(std::vector(count, unlinked.link)));
    request.take_rejects(rows);
}

Table stack_rejects(const std::vector<Table>& tables) {
    // Dropped events come first, whenever the links were made.
    std::vector<const Table*> parts;
    for (const bool of_link : {false, true}) {
        for (const Table& table : tables) {
            if (table.has("reject_link") == of_link) parts.push_back(&table);
        }
    }
    return stack_as_text(parts);
}

void restore_rejects(EventFile& file, const Warn& warn) {
    Table& cells = file.layer.sheet.cells;
    if (!cells.has("reject_reason")) return;
    for (const std::string& name : cells.names()) {
        if (!cells[name].is_numeric()) cells.set(name, unguarded(cells[name]));
    }
    const Column* const links = cells.find("reject_link");
    std::size_t listed = 0;
    for (std::size_t row = 0; links != nullptr && row < links->size(); ++row) {
        if (links->as_text(row).empty()) continue;
        file.fates[row] = Fate::filtered;
        ++listed;
    }
    if (listed > 0) {
        warn(fmt::format("filtered out {} with a reject_link, since those were not dropped events",
                         count_of(listed, "row")));
    }
}

}  // namespace lnet
