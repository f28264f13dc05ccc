#include "recording.hpp"

#include <set>

#include "columns/vocabulary.hpp"
#include "coverage/findings.hpp"
#include "document/network_tables.hpp"

namespace lnet::build {

void store_unplaced(const std::vector<EventFile>& files, Document& document) {
    std::vector<RowOfFile> rows;
    std::vector<std::string> reasons;
    for (const EventFile& file : files) {
        for (std::size_t row = 0; row < file.fates.size(); ++row) {
            if (!is_dropped(file.fates[row]) || file.times.is_null(row)) continue;
            rows.push_back({file.index, row});
            reasons.emplace_back(fate_key(file.fates[row]));
        }
    }
    if (rows.empty()) return;
    const auto gather = [&](const auto& column_of) {
        Column texts(Column::Kind::text);
        for (const RowOfFile& at : rows) {
            const Column* const column = column_of(files[at.file]);
            column == nullptr || column->is_null(at.row) ? texts.push_null()
                                                         : texts.push_text(column->as_text(at.row));
        }
        return texts;
    };
    Table table;
    table.set("time", gather([](const EventFile& file) { return &file.times; }));
    table.set("reason", Column::of_texts(reasons));
    for (const Vocabulary& vocabulary : vocabularies) {
        const auto linked = [&](const EventFile& file) {
            return file.linked.find(vocabulary.column);
        };
        if (std::any_of(files.begin(), files.end(), linked))
            table.set(std::string(vocabulary.column), gather(linked));
    }
    document.set_table("unplaced", std::move(table));
}

void assess_recording(Document& document, bool literal, const Warn& warn) {
    if (literal || document.events().empty()) {
        coverage::store_findings({}, document);
    } else if (document.find_table("coverage") == nullptr) {
        coverage::store_findings(coverage::find_changes(document), document);
    }
    const Table& table = document.table("coverage");
    std::set<std::string> told;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const std::string note = table["note"].as_text(row);
        if (told.insert(note).second) warn(note);
    }
}

void renumber_coverage(Document& document, const std::vector<EdgeId>& new_number) {
    const Table* const old = document.find_table("coverage_edges");
    if (old == nullptr || document.find_table("coverage") == nullptr) return;
    const std::size_t count = document.table("coverage").rows();
    const auto rows = read_row_numbers(*old, "coverage_edges", "row", count);
    const auto edges = read_row_numbers(*old, "coverage_edges", "edge", new_number.size());
    std::vector<std::vector<EdgeId>> left(count);
    std::vector<bool> is_of_part(count, false);
    for (std::size_t at = 0; at < rows.size(); ++at) {
        is_of_part[rows[at]] = true;
        if (new_number[edges[at]] != no_id) left[rows[at]].push_back(new_number[edges[at]]);
    }
    std::vector<std::size_t> kept;
    Column new_rows, new_edges;
    for (std::size_t row = 0; row < count; ++row) {
        if (is_of_part[row] && left[row].empty()) continue;
        for (const EdgeId edge : left[row]) {
            new_rows.push_number(as_double(kept.size()));
            new_edges.push_number(edge);
        }
        kept.push_back(row);
    }
    Table parts;
    parts.set("row", std::move(new_rows));
    parts.set("edge", std::move(new_edges));
    document.set_table("coverage", document.table("coverage").select(kept));
    document.set_table("coverage_edges", std::move(parts));
}

}  // namespace lnet::build
