#include "cli/description.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <map>
#include <sstream>
#include <stdexcept>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet::cli {
namespace {

std::string kind_of(const std::string& value_name) {
    const std::map<std::string, std::string> kinds{
        {"COLUMN", "column"},  {"COLUMNS", "columns"},      {"FILE", "file"},
        {"DOCUMENT", "file"},  {"NAME=FILE", "named_file"}, {"LENGTH", "length"},
        {"DATE", "date"},      {"TIME", "duration"},        {"SQL", "condition"},
        {"N", "count"},        {"NUMBER", "number"},        {"SHARE", "number"},
        {"DEGREES", "number"}, {"FORMULA", "formula"},      {"CRS", "crs"}};
    const auto found = kinds.find(value_name);
    return found == kinds.end() ? "text" : found->second;
}

struct DeclaredColumn {
    std::string name, type, unit, meaning;
};

struct DeclaredTable {
    std::string name, meaning;
    std::vector<DeclaredColumn> columns = {};
};

std::vector<DeclaredColumn> columns_by_convention(const std::string& table) {
    std::vector<DeclaredColumn> columns{{"row", "integer", "", "The row that it is part of"},
                                        {"edge", "integer", "", "Its row of edges"},
                                        {"start", "number", "m", "Where it starts along the edge"},
                                        {"end", "number", "m", "Where it ends"}};
    if (table == "lixels") return {columns.begin() + 1, columns.end()};
    if (!table.ends_with("_lines")) columns.clear();
    return columns;
}

/// The lines are "TABLE[,TABLE] MEANING" and, indented, "COLUMN[,COLUMN] TYPE UNIT MEANING".
std::vector<DeclaredTable> read_declared_tables() {
    std::vector<DeclaredTable> tables;
    std::vector<std::size_t> current;
    for (const std::string& line : split(declared_tables, '\n')) {
        std::istringstream words(line);
        std::string names, type, unit, meaning;
        if (!(words >> names)) continue;
        const bool is_column = line.starts_with(' ');
        if (is_column) words >> type >> unit;
        std::getline(words >> std::ws, meaning);
        if (!is_column) current.clear();
        for (const std::string& name : split(names, ',')) {
            if (is_column) {
                for (const std::size_t at : current)
                    tables[at].columns.push_back({name, type, unit == "-" ? "" : unit, meaning});
                continue;
            }
            const auto found = std::ranges::find(tables, name, &DeclaredTable::name);
            current.push_back(static_cast<std::size_t>(found - tables.begin()));
            if (found == tables.end()) tables.push_back({name, "", columns_by_convention(name)});
            if (!meaning.empty()) tables[current.back()].meaning = meaning;
        }
    }
    return tables;
}

}  // namespace

Record Option::describe() const {
    std::vector<std::string> choices, others;
    for (const std::string& word : split(value_name, '|'))
        (word == to_lower(word) ? choices : others).push_back(word);
    if (value_name.empty()) choices.clear();
    const std::string kind = value_name.empty() ? "flag"
                             : others.empty()   ? "choice"
                                                : kind_of(join(others, "|"));
    // Completion relies on the order of the first two keys.
    Record record;
    record.set("flag", flag).set("choices", choices).set("kind", kind).set("value", value_name);
    record.set_or_null("default", default_value);
    if (kind == "flag") record.set_flag("default", false);
    if (const auto number = parse_number(default_value); number && range)
        record.set("default", *number);
    if (range) {
        record.set(range->low_end == Zero::allowed ? "minimum" : "above", range->low);
        if (range->high < Range::unbounded) record.set("maximum", range->high);
    }
    record.set_flag("repeated", is_repeated).set_flag("required", is_required);
    return record.set("group", group).set("help", help);
}

std::vector<Record> describe_tables() {
    std::vector<Record> tables;
    for (const DeclaredTable& table : read_declared_tables()) {
        std::vector<Record> columns;
        for (const DeclaredColumn& column : table.columns) {
            Record& record = columns.emplace_back().set("name", column.name);
            record.set("type", column.type).set_or_null("unit", column.unit);
            record.set("meaning", column.meaning);
        }
        Record& record = tables.emplace_back().set("name", table.name);
        record.set("meaning", table.meaning).set("columns", columns);
    }
    return tables;
}

void check_declared(const Result& result) {
    if (result.name() != result.tool()) return;
    const std::vector<DeclaredTable> tables = read_declared_tables();
    const auto check = [&](const std::string& table, const std::string& name,
                           const Column& column) {
        const auto matches = [&](const DeclaredColumn& declared) {
            return fnmatch(declared.name.c_str(), name.c_str(), 0) == 0 &&
                   (column.is_numeric() || declared.type == "text" || declared.type == "any");
        };
        const auto found = std::ranges::find(tables, table.ends_with("_lixels") ? "lixels" : table,
                                             &DeclaredTable::name);
        if (found == tables.end() || std::ranges::none_of(found->columns, matches))
            throw std::logic_error(fmt::format("tables.txt does not declare {}.{}", table, name));
    };
    for (const Result::NewTable& added : result.tables) {
        for (const Table::Entry& entry : added.table.entries())
            check(added.name, entry.name, entry.column);
    }
    for (const Result::NewColumn& added : result.columns)
        check(added.table, added.name, added.column);
}

}  // namespace lnet::cli
