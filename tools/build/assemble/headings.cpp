#include "assemble/headings.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "ingest/names.hpp"
#include "ingest/positions.hpp"

namespace lnet {
namespace {

/// NAME, and then each OTHER.
Row parse_alias(const std::string& alias) {
    const std::size_t sign = std::min(alias.find('='), alias.size());
    Row names = split(alias.substr(std::min(sign + 1, alias.size())), ',');
    names.insert(names.begin(), alias.substr(0, sign));
    for (std::string& name : names) name = std::string(trim(name));
    if (names.size() < 2 || std::ranges::count(names, "") > 0)
        throw UsageError("--alias takes NAME=OTHER[,OTHER], not {}", in_quotes(alias));
    return names;
}

/// Two columns of a file that are one: each fills the other's blanks.
Column merged_column(const Column& one, const Table::Entry& other, const std::string& name,
                     const EventFile& file) {
    Column cells(Column::Kind::text);
    for (std::size_t row = 0; row < one.size(); ++row) {
        const Column& given = one.is_null(row) ? other.column : one;
        if (!other.column.is_null(row) && other.column.as_text(row) != given.as_text(row)) {
            throw DataError(
                "{}: --alias makes {} one column with another under {}, but they differ in row {}; "
                "take it out of the alias",
                file.name, in_quotes(other.name), in_quotes(name), file.layer.sheet.lines[row]);
        }
        given.is_null(row) ? cells.push_null() : cells.push_text(given.as_text(row));
    }
    return one.is_numeric() && other.column.is_numeric() ? Column(read_numbers(cells, {})) : cells;
}

void set_headings(EventFile& file, const Row& headings) {
    Sheet& sheet = file.layer.sheet;
    std::size_t at = 0;
    for (Table::Entry& entry : sheet.cells.release()) {
        const std::string& name = headings[at++];
        std::replace(sheet.lists.begin(), sheet.lists.end(), entry.name, name);
        const Column* const earlier = sheet.cells.find(name);
        sheet.cells.set(name, earlier != nullptr ? merged_column(*earlier, entry, name, file)
                                                 : std::move(entry.column));
    }
}

/// The heading of each file for one column; empty where a file lacks it.
using Spellings = std::vector<std::string>;

std::vector<Spellings> match_headings(const std::vector<EventFile>& files) {
    std::vector<Spellings> columns;
    Row known;
    for (const EventFile& file : files) {
        const Table& cells = file.layer.sheet.cells;
        const Row earlier = known;
        for (const std::string& name : cells.names()) {
            const std::optional<std::string> match = match_name(earlier, name);
            auto at = static_cast<std::size_t>(std::find(known.begin(), known.end(), match) -
                                               known.begin());
            if (!match ||
                (*match != name && (cells.has(*match) || !columns[at][file.index].empty()))) {
                at = known.size();
                known.push_back(name);
                columns.emplace_back(files.size());
            }
            columns[at][file.index] = name;
        }
    }
    return columns;
}

/// The first of those that most files have, counting as one those that differ only in case,
/// accents and spaces.
std::string usual_spelling(const Spellings& spellings) {
    std::string usual;
    std::ptrdiff_t most = 0;
    for (const std::string& name : spellings) {
        const std::string letters = join(name_words(name), "");
        const std::ptrdiff_t count =
            std::ranges::count_if(spellings, [&](const std::string& other) {
                return !other.empty() && join(name_words(other), "") == letters;
            });
        if (name.empty() || count <= most) continue;
        usual = name;
        most = count;
    }
    return usual;
}

}  // namespace

Row with_aliases(Row headings, const std::vector<std::string>& aliases) {
    const Row written = headings;
    for (const std::string& alias : aliases) {
        const Row names = parse_alias(alias);
        for (const std::string& name : names) {
            const auto own = std::find(written.begin(), written.end(), match_name(written, name));
            if (own != written.end())
                headings[static_cast<std::size_t>(own - written.begin())] = names.front();
        }
    }
    return headings;
}

void unify_headings(std::vector<EventFile>& files, const EventRequest& request, const Warn& warn) {
    for (EventFile& file : files)
        set_headings(file, with_aliases(file.layer.sheet.cells.names(), request.aliases));
    for (const std::string& alias : request.aliases) {
        const std::string name = parse_alias(alias).front();
        if (std::ranges::none_of(
                files, [&](const EventFile& file) { return file.layer.sheet.cells.has(name); }))
            warn(fmt::format("--alias {}: no file has any of those columns", in_quotes(alias)));
    }
    if (files.size() < 2) return;
    std::vector<std::map<std::string, std::string>> renamed(files.size());
    for (const Spellings& spellings : match_headings(files)) {
        const std::string usual = usual_spelling(spellings);
        for (const EventFile& file : files) {
            if (!file.layer.sheet.cells.has(usual))
                renamed[file.index][spellings[file.index]] = usual;
        }
    }
    for (EventFile& file : files) {
        Row headings = file.layer.sheet.cells.names();
        for (std::string& name : headings) {
            if (renamed[file.index].contains(name)) name = renamed[file.index][name];
        }
        set_headings(file, headings);
    }
}

void warn_of_lacking_columns(const std::vector<EventFile>& files, const Warn& warn) {
    if (files.size() < 2) return;
    std::set<std::string> names, read;
    for (const EventFile& file : files) {
        const Row own = file.layer.sheet.cells.names();
        names.insert(own.begin(), own.end());
        for (const PositionColumns& pair : find_position_columns(own))
            read.insert({pair.x, pair.y});
        for (const std::string& name : split(file.time_columns, ',')) read.emplace(trim(name));
    }
    std::map<Row, Row> by_files;
    for (const std::string& name : names) {
        if (read.contains(name) || name.starts_with("reject_")) continue;
        Row lacking;
        for (const EventFile& file : files) {
            if (!file.fates.empty() && !file.layer.sheet.cells.has(name))
                lacking.push_back(file.name.substr(file.name.rfind('/') + 1));
        }
        if (!lacking.empty()) by_files[lacking].push_back(name);
    }
    Row parts;
    for (const auto& [lacking, columns] : by_files) {
        parts.push_back(fmt::format(
            "{} in {}", list_names(columns),
            lacking.size() > 2 ? count_of(lacking.size(), "file") : join(lacking, " and ")));
    }
    if (parts.empty()) return;
    warn(fmt::format(
        "columns that some files lack are null there: {}. If two headings are one column, give "
        "--alias NAME=OTHER",
        join(parts, "; ")));
}

}  // namespace lnet
