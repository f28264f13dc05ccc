#include "assemble/repeats.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "assemble/event_tables.hpp"
#include "assemble/rejects.hpp"
#include "assemble/row_keys.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

/// Two casualties of one accident may be recorded this many metres apart.
constexpr double same_accident = 50.0;

bool has_position(const EventFile& file, std::size_t row) {
    const Reading& reading = file.reading;
    return row < reading.points.size() && is_finite(reading.points[row]) &&
           !(reading.crs && reading.written[row] == Point{});
}

/// A month or a year agrees with every day in it.
bool on_other_days(std::string_view a, std::string_view b) {
    const std::size_t known = std::min({a.size(), b.size(), std::string_view("YYYY-MM-DD").size()});
    return a.substr(0, known) != b.substr(0, known);
}

bool disagree(const EventFile& file, std::size_t row, const EventFile& other, std::size_t kept,
              double planar_tolerance) {
    if (on_other_days(file.times.text(row), other.times.text(kept))) return true;
    return has_position(file, row) && has_position(other, kept) &&
           distance(file.reading.points[row], other.reading.points[kept]) >
               (file.reading.crs ? same_accident : planar_tolerance);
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

void merge_repeats(std::vector<EventFile>& files, const std::string& key) {
    std::unordered_map<std::string, RowOfFile> first_rows;
    std::unordered_set<std::string> unwanted;  // in a later file
    for (std::size_t index = files.size(); index-- > 0;) {
        EventFile& file = files[index];
        const std::vector<std::size_t> rows = file.rows_with(Fate::kept);
        std::vector<std::string> keys =
            row_keys(file.layer.sheet, rows, key, file.name + ": --unique-by");
        std::vector<double> counts(keys.size(), 1.0);
        file.merged_into.resize(keys.size());
        first_rows.reserve(first_rows.size() + rows.size());
        for (const std::size_t row : rows) {
            if (keys[row].empty()) continue;
            if (unwanted.contains(keys[row]) && !first_rows.contains(keys[row])) {
                file.fates[row] = Fate::filtered;
                continue;
            }
            const auto [first, is_new] =
                first_rows.try_emplace(std::move(keys[row]), RowOfFile{index, row});
            if (is_new) continue;
            file.fates[row] = Fate::merged;
            file.merged_into[row] = first->second;
            if (first->second.file == index) ++counts[first->second.row];
        }
        file.linked.set("build_rows", std::move(counts));
        if (index == 0 || file.unwanted.empty()) continue;
        keys = row_keys(file.layer.sheet, file.unwanted, key, file.name + ": --unique-by");
        for (const std::size_t row : file.unwanted) unwanted.insert(std::move(keys[row]));
    }
}

std::vector<std::size_t> prefer_placed_rows(EventFile& file) {
    std::unordered_map<std::size_t, std::size_t> stand_ins;
    const std::vector<std::size_t> merged = file.rows_with(Fate::merged);
    for (const std::size_t row : merged) {
        const RowOfFile kept = file.merged_into[row];
        if (kept.file == file.index && !has_position(file, kept.row) && has_position(file, row))
            stand_ins.try_emplace(kept.row, row);
    }
    if (stand_ins.empty()) return file.rows_with(Fate::kept);
    for (const std::size_t row : merged) {
        RowOfFile& kept = file.merged_into[row];
        if (kept.file == file.index && stand_ins.contains(kept.row)) kept.row = stand_ins[kept.row];
    }
    std::vector<double> counts = file.linked["build_rows"].numbers();
    for (const auto& [unplaced, placed] : stand_ins) {
        std::swap(file.fates[unplaced], file.fates[placed]);
        file.merged_into[unplaced] = {file.index, placed};
        counts[placed] = counts[unplaced];
    }
    file.linked.set("build_rows", std::move(counts));
    return file.rows_with(Fate::kept);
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
        // Planar numbers have no unit, so the spread of the file's own positions sets the scale.
        Box box;
        for (std::size_t row = 0; !file.reading.crs && row < file.fates.size(); ++row) {
            if (has_position(file, row)) box.cover(file.reading.points[row]);
        }
        const double planar_tolerance = box.extent() / 100.0;
        Unlinked odd{"unique-by", "other_day_or_place", file.name, {}};
        for (const std::size_t row : file.rows_with(Fate::merged)) {
            const RowOfFile kept = file.merged_into[row];
            if (disagree(file, row, files[kept.file], kept.row, planar_tolerance))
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
