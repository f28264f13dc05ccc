#include "ingest/records.hpp"

#include <simdjson.h>

#include <map>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "ingest/lists.hpp"

namespace lnet {
namespace {

namespace json = simdjson::ondemand;

std::string cell_text(json::value value) {
    if (value.type() == json::json_type::string)
        return std::string(trim(value.get_string().value()));
    const std::string_view written = trim(simdjson::to_json_string(value).value());
    if (written == "null") return {};
    // A list of numbers may be a position, so it stays as written.
    return contains(written, "\"") ? unlisted(written) : std::string(written);
}

/// Columns that appear as the records name them, and are null where a record does not.
class SparseColumns {
public:
    void set(const std::string& name, std::size_t row, json::value value) {
        const bool is_array = value.type() == json::json_type::array;
        const std::string text = cell_text(value);
        if (is_array && !text.starts_with('[')) lists_.insert(name);
        const auto [position, is_new] = positions_.try_emplace(name, entries_.size());
        if (is_new && entries_.size() == max_columns)
            throw DataError("its records have more than the limit of {} keys", max_columns);
        if (is_new) entries_.push_back({name, Column(Column::Kind::text)});
        Column& column = entries_[position->second].column;
        if (column.size() > row)
            throw DataError("record {} has {} twice", row + 1, in_quotes(name));
        if (text.empty()) return;
        pad(column, row);
        column.push_text(text);
    }

    void finish(Sheet& sheet) {
        for (Table::Entry& entry : entries_) {
            pad(entry.column, sheet.lines.size());
            sheet.cells.set(std::move(entry.name), std::move(entry.column));
        }
        sheet.lists.assign(lists_.begin(), lists_.end());
    }

private:
    static void pad(Column& column, std::size_t rows) {
        while (column.size() < rows) column.push_null();
    }

    std::map<std::string, std::size_t> positions_;
    std::vector<Table::Entry> entries_;
    std::set<std::string> lists_;
};

void read_record(json::object record, std::size_t row, SparseColumns& columns) {
    for (json::field field : record) {
        const std::string name(trim(field.unescaped_key().value()));
        if (field.value().type() != json::json_type::object) {
            columns.set(name, row, field.value());
            continue;
        }
        for (json::field inner : field.value().get_object()) {
            const std::string both =
                fmt::format("{}_{}", name, trim(inner.unescaped_key().value()));
            columns.set(both, row, inner.value());
        }
    }
}

}  // namespace

bool looks_like_records(std::string_view text) {
    if (!text.starts_with('[')) return false;
    const std::string_view rest = trim(text.substr(1));
    return rest.starts_with('{') || rest == "]";
}

Sheet read_records(std::string text) {
    text.reserve(text.size() + simdjson::SIMDJSON_PADDING);
    Sheet sheet;
    SparseColumns columns;
    try {
        json::parser parser;
        json::document document = parser.iterate(text.data(), text.size(), text.capacity());
        for (json::object record : document.get_array()) {
            read_record(record, sheet.lines.size(), columns);
            sheet.lines.push_back(static_cast<std::uint32_t>(sheet.lines.size() + 1));
        }
        if (document.current_location().error() == simdjson::SUCCESS)
            throw DataError("more follows its array of records; give each array as a file");
    } catch (const simdjson::simdjson_error&) {
        throw DataError("the JSON is cut off, damaged, or not an array of records; fetch it again");
    }
    if (sheet.lines.empty()) throw DataError("it is an empty JSON array");
    columns.finish(sheet);
    return sheet;
}

}  // namespace lnet
