#include "linkage/row_links.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "assemble/repeats.hpp"
#include "assemble/row_keys.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "document/event_details.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

void worsen(std::vector<Severity>& severities, const std::vector<Severity>& others) {
    for (std::size_t row = 0; row < others.size(); ++row)
        severities[row] = std::min(severities[row], others[row]);
}

/// Each row gets the worst of its accident's.
std::vector<Severity> worst_of_accidents(std::vector<Severity> severities, const EventFile& file) {
    const std::vector<std::size_t>& accidents = file.accidents.of_row;
    std::vector<Severity> worst(file.accidents.list.size(), Severity::unknown);
    for (std::size_t row = 0; row < accidents.size(); ++row) {
        if (accidents[row] != no_row)
            worst[accidents[row]] = std::min(worst[accidents[row]], severities[row]);
    }
    for (std::size_t row = 0; row < accidents.size(); ++row) {
        if (accidents[row] != no_row) severities[row] = worst[accidents[row]];
    }
    return severities;
}

/// Without --severity an accident has its first casualty's, which is seldom the worst.
void warn_of_lost_severities(const std::vector<EventFile>& files, const Warn& warn) {
    for (const EventFile& file : files) {
        for (const auto& [name, column] : file.layer.sheet.cells.entries()) {
            if (!names_severity(name)) continue;
            for (const std::size_t row : file.rows_with(Fate::merged)) {
                const RowOfFile kept = file.merged_into[row];
                if (kept.file != file.index || column.as_text(row) == column.as_text(kept.row))
                    continue;
                return warn(
                    fmt::format("merged rows differ in {0}, and only the first is kept; "
                                "--severity {0} gives each accident the worst",
                                in_quotes(name)));
            }
        }
    }
}

std::string severity_sentence(const Record& counts) {
    std::vector<std::string> parts;
    for (std::size_t level = 0; level <= severity_count; ++level) {
        const std::string_view name = severity_name(static_cast<Severity>(level));
        const auto count = static_cast<std::size_t>(counts.number(name));
        if (count > 0) parts.push_back(fmt::format("{} {}", with_commas(count), name));
    }
    return fmt::format("Severity: {}.", list_names(parts));
}

}  // namespace

RowLinks::RowLinks(const EventRequest& request, const Document& /*roads*/, const Warn& warn)
    : request_(request), scale_(request.severity_values) {
    const std::vector<Attachment> all = parse_attachments(request);
    for (const Attachment& attachment : all) {
        std::vector<Attachment> parts = all;
        std::erase_if(parts, [&](const Attachment& part) { return part.name != attachment.name; });
        const auto is_read = [&](const AttachedTable& table) {
            return table.name() == attachment.name;
        };
        if (std::none_of(tables_.begin(), tables_.end(), is_read))
            tables_.emplace_back(parts, request, warn);
    }
}

std::vector<Severity> RowLinks::read_severities(const EventFile& file) const {
    const Sheet& sheet = file.layer.sheet;
    std::vector<Severity> severities(file.fates.size(), Severity::unknown);
    if (severities.empty()) return severities;
    std::vector<std::string> names = sheet.cells.names();
    for (const std::string& name : file.linked.names()) {
        if (!sheet.cells.has(name)) names.push_back(name);
    }
    bool is_found = false;
    for (const std::string& wanted : match_name(names, request_.severity)
                                         ? std::vector{request_.severity}
                                         : split(request_.severity, ',')) {
        const std::optional<std::string> name = match_name(names, wanted);
        if (!name) continue;
        if (!file.linked.has(*name)) {
            worsen(severities, scale_.read(sheet, *name, file.rows_with(Fate::kept)));
            is_found = true;
        }
        for (const AttachedTable& table : tables_) {
            const std::vector<std::string> own = table.column_names();
            if (std::find(own.begin(), own.end(), *name) == own.end()) continue;
            worsen(severities, table.worst(*name, scale_, file));
            is_found = true;
        }
    }
    if (is_found) return severities;
    throw DataError(
        "--severity: there is no column {}; if the files name it differently, list every name, "
        "with commas. The columns are: {}",
        in_quotes(request_.severity), list_names(names));
}

void RowLinks::link(EventFile& file) {
    for (AttachedTable& table : tables_) table.attach_to(file);
    if (request_.severity.empty()) return;
    const std::vector<Severity>& own = severities_.emplace_back(read_severities(file));
    // --where sees the accident's severity, or a fatal one with a slight casualty would be slight.
    file.linked.set("build_severity", severity_column(worst_of_accidents(own, file)));
}

Record RowLinks::settle_severities(std::vector<EventFile>& files) {
    std::array<std::size_t, severity_count + 1> counts{};
    for (EventFile& file : files) {
        std::vector<Severity>& severities = severities_[file.index];
        for (const std::size_t row : file.rows_with(Fate::merged)) {
            // A later file replaces an earlier one, for it may correct a severity downwards.
            const RowOfFile kept = file.merged_into[row];
            if (kept.file == file.index)
                severities[kept.row] = std::min(severities[kept.row], severities[row]);
        }
        for (const std::size_t row : file.rows_with(Fate::kept))
            ++counts[static_cast<std::size_t>(severities[row])];
        file.linked.set("build_severity", severity_column(severities));
    }
    Record record;
    for (std::size_t level = 0; level < counts.size(); ++level)
        record.set(severity_name(static_cast<Severity>(level)), counts[level]);
    return record;
}

void RowLinks::store_details(Document& document, const std::vector<EventFile>& files,
                             Record& summary) const {
    std::set<std::string> lists;
    for (const EventFile& file : files)
        lists.insert(file.layer.sheet.lists.begin(), file.layer.sheet.lists.end());
    if (!lists.empty()) summary.set("lists", std::vector(lists.begin(), lists.end()));
    if (!files.empty() && files.front().linked.has("build_rows"))
        store_event_details(document, merged_details(files, document.table("events")));
    for (std::size_t at = 0; at < tables_.size() && !files.empty(); ++at) {
        DetailRows details{files.front().attached[at].table, {}};
        for (const EventFile& file : files) {
            for (const std::size_t row : file.rows_with(Fate::kept))
                details.ranges.push_back(file.attached[at].ranges[row]);
        }
        store_event_details(document, details, tables_[at].name());
    }
}

void RowLinks::finish(std::vector<EventFile>& files, Record& summary,
                      std::vector<std::string>& report, const Warn& warn) {
    if (!request_.unique_by.empty())
        summary.set("merged_unlike", check_repeats(files, request_, warn));
    Record attached;
    for (const AttachedTable& table : tables_) {
        const Record account = table.account(files, request_, warn);
        attached.set(table.name(), account);
        report.push_back(
            fmt::format("Attached {}: {} of {} matched.", table.name(),
                        with_commas(static_cast<std::size_t>(account.number("matched"))),
                        count_of(static_cast<std::size_t>(account.number("rows")), "row")));
    }
    if (!tables_.empty()) summary.set("attached", attached);
    if (request_.severity.empty()) return warn_of_lost_severities(files, warn);
    const Record counts = settle_severities(files);
    summary.set("severity", counts);
    report.push_back(severity_sentence(counts));
}

}  // namespace lnet
