#include "linkage/attached_table.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <unordered_set>
#include <utility>

#include "assemble/event_tables.hpp"
#include "assemble/rejects.hpp"
#include "assemble/repeats.hpp"
#include "assemble/row_keys.hpp"
#include "base/file.hpp"
#include "base/folding.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

Attachment parse_attachment(const std::string& text, const std::string& keys) {
    const std::size_t equals = text.find('=');
    Attachment attachment{text.substr(0, equals), text.substr(equals + 1), {}, keys, keys};
    const std::string& name = attachment.name;
    if (equals == std::string::npos || name.empty() || attachment.path.empty() || name == "build" ||
        !std::all_of(name.begin(), name.end(),
                     [](char c) { return is_letter(c) || is_digit(c) || c == '_'; })) {
        throw UsageError("--attach: {} is not NAME=FILE, as in casualty=casualties.csv",
                         in_quotes(text));
    }
    std::error_code error;
    const std::size_t colon = attachment.path.rfind(':');
    if (colon != std::string::npos && !std::filesystem::exists(attachment.path, error)) {
        attachment.layer = attachment.path.substr(colon + 1);
        attachment.path.resize(colon);
    }
    if (const std::vector<std::string> sides = split(keys, '='); sides.size() == 2) {
        attachment.event_key = sides[0];
        attachment.own_key = sides[1];
    }
    return attachment;
}

/// The rows whose cells are under the right names.
std::vector<std::size_t> whole_rows(const Sheet& sheet) {
    std::vector<std::size_t> rows(sheet.lines.size());
    std::iota(rows.begin(), rows.end(), 0U);
    std::erase_if(rows, [&](std::size_t row) {
        return std::binary_search(sheet.overlong.begin(), sheet.overlong.end(), row);
    });
    return rows;
}

void drop_other_cases(std::vector<std::string_view>& values) {
    std::unordered_set<std::string> seen;
    std::vector<std::string_view> kept;
    for (const std::string_view value : values) {
        if (seen.insert(fold(value)).second) kept.push_back(value);
    }
    values = std::move(kept);
}

/// For each group, the distinct values of its rows. They are sorted, so that the order of the file
/// does not matter. `rows` are in order of group.
Column distinct_values(const Column& cells, const std::vector<std::size_t>& rows,
                       const std::vector<double>& sizes) {
    Column joined(Column::Kind::text);
    std::vector<std::string_view> values;
    std::string text;
    auto row = rows.begin();
    for (const double size : sizes) {
        values.clear();
        for (const auto end = row + static_cast<std::ptrdiff_t>(size); row != end; ++row) {
            if (!cells.text(*row).empty()) values.push_back(cells.text(*row));
        }
        std::sort(values.begin(), values.end());
        values.erase(std::unique(values.begin(), values.end()), values.end());
        if (values.size() > 1) drop_other_cases(values);
        text.clear();
        for (const std::string_view value : values)
            text.append(text.empty() ? "" : ";").append(value);
        if (text.empty()) {
            joined.push_null();
        } else {
            joined.push_text(text);
        }
    }
    return joined;
}

}  // namespace

std::vector<Attachment> parse_attachments(const EventRequest& request) {
    const std::vector<std::string>& keys = request.attach_by;
    if (request.attach.empty() && !keys.empty()) throw UsageError("--attach-by needs --attach");
    if (!request.attach.empty() && keys.empty() && request.unique_by.empty())
        throw UsageError(
            "--attach needs --attach-by, the column by which its rows name an accident");
    if (keys.size() > 1 && keys.size() != request.attach.size())
        throw UsageError("give --attach-by once for all tables, or once for each --attach");
    std::vector<Attachment> attachments;
    attachments.reserve(request.attach.size());
    for (std::size_t at = 0; at < request.attach.size(); ++at) {
        attachments.push_back(parse_attachment(
            request.attach[at], keys.empty() ? request.unique_by : keys[keys.size() > 1 ? at : 0]));
    }
    return attachments;
}

AttachedTable::AttachedTable(const std::vector<Attachment>& parts, const EventRequest& request,
                             vocab::CodeBook& labels, const Warn& warn)
    : name_(parts.front().name), event_key_(parts.front().event_key) {
    for (const Attachment& part : parts) read_part(part, request, labels, warn);
    has_event_.resize(sizes_.size());
    summarise();
}

void AttachedTable::read_part(const Attachment& attachment, const EventRequest& request,
                              vocab::CodeBook& labels, const Warn& warn) {
    const auto is_header = [&](const Row& names) {
        return match_name(names, attachment.own_key) ||
               match_name(names, split(attachment.own_key, ',').front());
    };
    AttachedFile part{input_name(attachment.path), {}, {}, {}};
    std::vector<gis::Source> sources = gis::open_sources(attachment.path, request.encodings);
    try {
        part.layer = gis::read_layer(
            std::move(sources),
            {gis::Geometry::points, attachment.layer, "--attach NAME=FILE:LAYER", is_header},
            [&](const std::string& warning) { warn(part.file + ": " + warning); });
    } catch (const DataError& error) {
        throw DataError("{}: {}", part.file, error.what());
    }
    labels.apply(part.layer.sheet.cells, name_ + "_");
    const Sheet& sheet = part.layer.sheet;
    std::vector<std::string> keys =
        row_keys(sheet, whole_rows(sheet), attachment.own_key, part.file + ": --attach-by");
    part.groups.assign(keys.size(), no_row);
    groups_.reserve(groups_.size() + keys.size());
    for (std::size_t row = 0; row < keys.size(); ++row) {
        if (keys[row].empty()) continue;
        if (own_example_.empty()) own_example_ = keys[row];
        const auto [group, is_new] = groups_.try_emplace(std::move(keys[row]), sizes_.size());
        if (is_new) sizes_.push_back(0.0);
        part.groups[row] = group->second;
        ++sizes_[group->second];
    }
    const NumberStyle style{request.decimal, evident_mark(sheet.cells)};
    for (const auto& [name, cells] : sheet.cells.entries())
        part.typed.set(name, part.layer.is_typed ? cells : infer_type(name, cells, style, warn));
    parts_.push_back(std::move(part));
}

void AttachedTable::summarise() {
    std::vector<const Table*> tables;
    std::vector<std::size_t> groups;
    for (const AttachedFile& part : parts_) {
        tables.push_back(&part.typed);
        groups.insert(groups.end(), part.groups.begin(), part.groups.end());
    }
    std::vector<std::size_t> rows(groups.size());
    std::iota(rows.begin(), rows.end(), 0U);
    std::stable_sort(rows.begin(), rows.end(),
                     [&](std::size_t a, std::size_t b) { return groups[a] < groups[b]; });
    std::vector<Table::Entry> columns = stack_as_text(tables).release();
    details_.ranges.reserve(sizes_.size());
    std::size_t first = 0;
    for (const double size : sizes_) {
        details_.ranges.push_back({first, static_cast<std::size_t>(size)});
        first += static_cast<std::size_t>(size);
    }
    rows.resize(first);
    std::vector<std::optional<Column>> by_row(columns.size());
    parallel_for(columns.size(), [&](std::size_t at) {
        Column& column = columns[at].column;
        if (differs_within(column, rows, details_.ranges)) by_row[at] = column.select(rows);
        column = distinct_values(column, rows, sizes_);
        const auto has_numbers = [&](const Table* table) {
            const Column* const own = table->find(columns[at].name);
            return own == nullptr || own->is_numeric();
        };
        if (!std::all_of(tables.begin(), tables.end(), has_numbers)) return;
        // They are numbers again, unless some accident has a list of them.
        const NumberStyle plain{DecimalMark::point, DecimalMark::point};
        column = infer_type({}, column, plain, {});
        if (std::optional<Column>& cells = by_row[at]) cells = read_numbers(*cells, plain);
    });
    const auto details = std::make_shared<Table>();
    for (std::size_t at = 0; at < columns.size(); ++at) {
        const std::string& own = columns[at].name;
        const std::string name = values_.free_name(name_ + (own == "rows" ? "_src_" : "_") + own);
        values_.set(name, std::move(columns[at].column));
        if (std::optional<Column>& cells = by_row[at]) details->set(name, std::move(*cells));
    }
    details_.table = details;
}

std::size_t AttachedTable::find_group(const std::string& key) {
    if (key.empty()) return no_row;
    if (event_example_.empty()) event_example_ = key;
    if (const auto exact = groups_.find(key); exact != groups_.end()) return exact->second;
    if (loose_groups_.empty()) {
        for (const auto& [own, group] : groups_) {
            const auto [entry, is_new] = loose_groups_.try_emplace(loose_key(own), group);
            if (!is_new) entry->second = no_row;
        }
    }
    const auto loose = loose_groups_.find(loose_key(key));
    return loose == loose_groups_.end() ? no_row : loose->second;
}

void AttachedTable::attach_to(EventFile& file) {
    const std::vector<std::string> keys =
        row_keys(file.layer.sheet, file.rows_with(Fate::kept), event_key_, "--attach-by");
    std::vector<std::size_t>& groups = groups_of_events_.emplace_back(keys.size());
    std::vector<double> counts(keys.size(), 0.0);
    DetailRows& details = file.attached.emplace_back(DetailRows{details_.table, {}});
    details.ranges.resize(keys.size());
    for (std::size_t row = 0; row < keys.size(); ++row) {
        groups[row] = find_group(keys[row]);
        if (groups[row] == no_row) continue;
        has_event_[groups[row]] = true;
        counts[row] = sizes_[groups[row]];
        details.ranges[row] = details_.ranges[groups[row]];
    }
    file.linked.set(name_ + "_rows", std::move(counts));
    for (Table::Entry& entry : values_.select(groups).release())
        file.linked.set(file.linked.free_name(entry.name), std::move(entry.column));
}

std::size_t AttachedTable::list_orphans(const EventRequest& request) const {
    std::size_t count = 0;
    for (const AttachedFile& part : parts_) {
        const std::vector<std::size_t>& overlong = part.layer.sheet.overlong;
        Unlinked orphans{"attach " + name_, "no_event", part.file, whole_rows(part.layer.sheet)};
        std::erase_if(orphans.rows, [&](std::size_t row) {
            return part.groups[row] != no_row && has_event_[part.groups[row]];
        });
        list_unlinked(request, part.layer, orphans);
        list_unlinked(request, part.layer, {orphans.link, "malformed", part.file, overlong});
        count += orphans.rows.size() + overlong.size();
    }
    return count;
}

Record AttachedTable::account(const std::vector<EventFile>& files, const EventRequest& request,
                              const Warn& warn) const {
    std::size_t rows = 0, lonely = 0, sharing = 0;
    for (const AttachedFile& part : parts_) rows += part.groups.size();
    const std::size_t orphans = list_orphans(request);
    std::vector<bool> is_taken(sizes_.size());
    for (const EventFile& file : files) {
        Unlinked alone{"attach " + name_, "no_attached_row", file.name, {}};
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            const std::size_t group = groups_of_events_[file.index][row];
            if (group == no_row) {
                alone.rows.push_back(row);
                continue;
            }
            sharing += is_taken[group] ? 1U : 0U;
            is_taken[group] = true;
        }
        list_unlinked(request, file.layer, alone);
        lonely += alone.rows.size();
    }
    if (orphans == rows && lonely > 0 && rows > 0) {
        throw DataError(
            "--attach {}: none of its rows names an event: its keys are like {}, and the events' "
            "like {}; name the right columns with --attach-by COLUMN=ITS_COLUMN",
            name_, key_in_quotes(own_example_), key_in_quotes(event_example_));
    }
    if (orphans + lonely > 0) {
        warn(fmt::format("--attach {}: {} no event, and {} no row; --rejects lists them", name_,
                         count_of(orphans, "row has", "rows have"),
                         count_of(lonely, "event has", "events have")));
    }
    if (sharing > 0) {
        warn(fmt::format(
            "--attach {}: {} the key of an earlier one, and so the same rows; merge them with "
            "--unique-by, or add a column to --attach-by",
            name_, count_of(sharing, "event has", "events have")));
    }
    return Record()
        .set("rows", rows)
        .set("matched", rows - orphans)
        .set("rows_without_event", orphans)
        .set("events_without_row", lonely);
}

}  // namespace lnet
