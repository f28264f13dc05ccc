#include "assemble/repeats.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "assemble/event_tables.hpp"
#include "assemble/rejects.hpp"
#include "assemble/revisions.hpp"
#include "assemble/row_keys.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

/// Of each accident, the row that stands for it; no_row if --where left none.
std::vector<std::size_t> leading_rows(const EventFile& file) {
    const Accidents& accidents = file.accidents;
    std::vector<std::size_t> leading(accidents.list.size(), no_row);
    for (const std::size_t row : file.rows_with(Fate::kept)) {
        std::size_t& first = leading[accidents.of_row[row]];
        if (first == no_row ||
            (!accidents.occasions[first].has_place() && accidents.occasions[row].has_place()))
            first = row;
    }
    return leading;
}

/// 2.01801E+12, once the column is formatted as a number again, is 2018010000000. Digits after the
/// fifteenth become zeros too.
bool is_rounded(const std::string& key) {
    if (has_exponent(key)) return true;
    if (key.size() < 12 || !std::all_of(key.begin(), key.end(), is_digit)) return false;
    const std::size_t significant = key.find_last_not_of('0') + 1;
    return significant <= 6 || (key.size() > 15 && significant <= 15);
}

}  // namespace

void merge_repeats(std::vector<EventFile>& files, const EventRequest& request, const Warn& warn) {
    if (request.unique_by.empty() && (request.literal || request.are_places)) return;
    const std::vector<std::vector<Version>> versions = newest_versions(files, request, warn);
    std::vector<std::vector<std::size_t>> leading;
    std::ranges::transform(files, std::back_inserter(leading), leading_rows);
    std::vector<std::vector<double>> counts;
    bool has_merged = !request.unique_by.empty();
    for (EventFile& file : files) {
        std::vector<double>& own = counts.emplace_back(file.fates.size(), 1.0);
        file.merged_into.resize(file.fates.size());
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            const Version newest = versions[file.index][file.accidents.of_row[row]];
            const std::size_t kept =
                newest == withdrawn ? no_row : leading[newest.file][newest.accident];
            if (kept == no_row) {
                file.fates[row] = Fate::filtered;
            } else if (newest.file != file.index || kept != row) {
                file.fates[row] = Fate::merged;
                file.merged_into[row] = {newest.file, kept};
                if (newest.file == file.index) ++own[kept];
                has_merged = true;
            }
        }
    }
    if (!has_merged) return;
    for (EventFile& file : files) file.linked.set("build_rows", std::move(counts[file.index]));
}

bool differs_within(const Column& cells, const std::vector<std::size_t>& rows,
                    const std::vector<DetailRows::Range>& ranges) {
    for (const auto [first, count] : ranges) {
        for (std::size_t at = first + 1; at < first + count; ++at) {
            if (cells.is_numeric() ? cells.as_text(rows[at]) != cells.as_text(rows[first])
                                   : cells.text(rows[at]) != cells.text(rows[first]))
                return true;
        }
    }
    return false;
}

DetailRows merged_details(const std::vector<EventFile>& files, const Table& events) {
    DetailRows details;
    std::vector<std::vector<std::size_t>> rows(files.size());
    std::unordered_set<const Column*> differing;
    std::size_t before = 0;
    for (const EventFile& file : files) {
        std::vector<std::vector<std::size_t>> merged(file.fates.size());
        for (const std::size_t row : file.rows_with(Fate::merged)) {
            const RowOfFile kept = file.merged_into[row];
            if (kept.file == file.index) merged[kept.row].push_back(row);
        }
        std::vector<std::size_t>& own = rows[file.index];
        std::vector<DetailRows::Range> ranges;
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            ranges.push_back({own.size(), 1 + merged[row].size()});
            details.ranges.push_back({before + own.size(), 1 + merged[row].size()});
            own.push_back(row);
            own.insert(own.end(), merged[row].begin(), merged[row].end());
        }
        before += own.size();
        for (const Table::Entry& entry : file.layer.sheet.cells.entries()) {
            if (differs_within(entry.column, own, ranges)) differing.insert(&entry.column);
        }
    }
    const auto table = std::make_shared<Table>();
    for (Table::Entry& entry : marks_of_rows(files, rows, differing).release()) {
        const std::string renamed = "src_" + entry.name;
        const bool is_renamed =
            events.has(renamed) &&
            std::none_of(files.begin(), files.end(), [&](const EventFile& file) {
                return file.layer.sheet.cells.has(renamed);
            });
        table->set(is_renamed ? renamed : entry.name, std::move(entry.column));
    }
    details.table = table;
    return details;
}

std::size_t check_repeats(const std::vector<EventFile>& files, const EventRequest& request,
                          const Warn& warn) {
    std::size_t count = 0;
    std::string example;
    for (const EventFile& file : files) {
        Unlinked odd{"unique-by", "other_day_or_place", file.name, {}};
        for (const std::size_t row : file.rows_with(Fate::merged)) {
            const RowOfFile kept = file.merged_into[row];
            const Occasion& own = file.accidents.occasions[row];
            const Occasion& other = files[kept.file].accidents.occasions[kept.row];
            if (!own.may_share_day(other) || !own.may_share_place(other, file.accidents.reach))
                odd.rows.push_back(row);
        }
        if (odd.rows.empty()) continue;
        std::vector<std::size_t> rows = file.rows_with(Fate::kept);
        rows.insert(rows.end(), odd.rows.begin(), odd.rows.end());
        const std::vector<std::string> keys =
            row_keys(file.layer.sheet, rows, request.unique_by, "--unique-by");
        const auto describe = [&](std::size_t row) {
            const RowOfFile kept = file.merged_into[row];
            return fmt::format("{} in row {} of {} and row {} of {}", key_in_quotes(keys[row]),
                               file.layer.sheet.lines[row], file.name,
                               files[kept.file].layer.sheet.lines[kept.row], files[kept.file].name);
        };
        for (const std::size_t row : odd.rows) {
            if (!is_rounded(keys[row])) continue;
            throw DataError(
                "--unique-by: different accidents share the id {}: a spreadsheet has rounded it; "
                "export the file again, with that column as text",
                describe(row));
        }
        if (count == 0) example = describe(odd.rows.front());
        count += odd.rows.size();
        list_unlinked(request, file.layer, odd);
    }
    if (count > 0) {
        warn(fmt::format(
            "{} the key of the row kept, but not its day or place, as {}; if these are different "
            "accidents, add a column such as the date to --unique-by; --rejects lists them",
            count_of(count, "merged row shares", "merged rows share"), example));
    }
    return count;
}

}  // namespace lnet
