#include "assemble/event_times.hpp"

#include <algorithm>

#include "base/stray_dates.hpp"
#include "base/text.hpp"
#include "conditions/sql_filter.hpp"
#include "ingest/names.hpp"
#include "ingest/time_columns.hpp"
#include "ingest/times.hpp"

namespace lnet {
namespace {

std::vector<std::string> stated_time_columns(const Table& cells, const std::string& list) {
    if (const std::optional<std::string> whole = match_name(cells.names(), list)) return {*whole};
    std::vector<std::string> columns;
    for (const std::string& wanted : split(list, ','))
        columns.push_back(require_column(cells, wanted, "--time"));
    return columns;
}

/// If the times have days but no hours, and another column could give those.
void tell_unused_clocks(const EventFile& file, const std::vector<std::string>& used,
                        const Warn& warn) {
    bool has_days = false;
    for (std::size_t row = 0; row < file.times.size(); ++row) {
        const std::optional<Moment> time = parse_moment(file.times.text(row));
        if (time && time->seconds) return;
        has_days = has_days || (time && time->months == 0);
    }
    const std::vector<std::string> clocks = find_clock_columns(file.layer.sheet.cells);
    if (!has_days || clocks.empty() ||
        std::find_first_of(clocks.begin(), clocks.end(), used.begin(), used.end()) != clocks.end())
        return;
    warn(fmt::format("the times have no hour, though {} may give it; to use that, give --time {}",
                     join(clocks, " or "), in_quotes(join(used, ",") + "," + clocks.front())));
}

}  // namespace

TimeStyle time_style(const EventRequest& request) {
    return {request.day_first     ? DayOrder::day_first
            : request.month_first ? DayOrder::month_first
                                  : DayOrder::unknown,
            request.time_zone, request.literal};
}

void add_times(EventFile& file, const EventRequest& request, const Warn& warn) {
    const Sheet& sheet = file.layer.sheet;
    const bool is_stated = !request.time.empty();
    file.times = Column(Column::Kind::text).select(std::vector(sheet.lines.size(), no_row));
    if (sheet.lines.empty()) return;
    const std::vector<std::string> columns = is_stated
                                                 ? stated_time_columns(sheet.cells, request.time)
                                                 : find_time_columns(sheet.cells, warn);
    if (columns.empty()) return;
    try {
        file.times = read_times(sheet, columns, time_style(request), warn);
        file.time_columns = join(columns, ", ");
        tell_unused_clocks(file, columns, warn);
    } catch (const DataError& error) {
        if (is_stated) throw;
        warn(fmt::format("times were not read, because {}", error.what()));
    }
}

void drop_stray_dates(std::vector<EventFile>& files, const Warn& warn) {
    std::vector<std::optional<Moment>> times;
    std::vector<std::size_t> starts;
    starts.reserve(files.size());
    for (const EventFile& file : files) {
        starts.push_back(times.size());
        for (std::size_t row = 0; row < file.times.size(); ++row)
            times.push_back(parse_moment(file.times.text(row)));
    }
    const StrayDates strays(times);
    if (strays.rows.empty()) return;
    warn(strays.warning([&](std::size_t stray) {
        const auto at = static_cast<std::size_t>(
            std::upper_bound(starts.begin(), starts.end(), stray) - starts.begin() - 1);
        const EventFile& file = files[at];
        return fmt::format("{} in row {} of {}", file.times.text(stray - starts[at]),
                           file.layer.sheet.lines[stray - starts[at]], file.name);
    }));
    for (const std::size_t stray : strays.rows) times[stray].reset();
    for (std::size_t at = 0; at < files.size(); ++at) {
        std::vector<std::size_t> rows(files[at].times.size());
        for (std::size_t row = 0; row < rows.size(); ++row)
            rows[row] = times[starts[at] + row] ? row : no_row;
        files[at].times = files[at].times.select(rows);
    }
}

void apply_filter(EventFile& file, const EventRequest& request, const Warn& warn) {
    if (request.where.empty() || file.fates.empty()) return;
    // The columns have the names that the document will give them.
    Table cells = file.layer.sheet.cells;
    if (!file.time_columns.empty()) {
        if (cells.has("time") && !cells.has("src_time")) cells.set("src_time", cells["time"]);
        cells.set("time", file.times);
    }
    std::vector<DetailRows> details = list_details(cells, file.layer.sheet.lists);
    details.insert(details.end(), file.attached.begin(), file.attached.end());
    const std::vector<bool> passes = rows_where(cells, file.fates.size(), request.where, file.style,
                                                "--where", warn, time_style(request), details);
    for (std::size_t row = 0; row < passes.size(); ++row) {
        if (passes[row] || file.fates[row] != Fate::kept) continue;
        file.fates[row] = Fate::filtered;
        file.unwanted.push_back(row);
    }
}

}  // namespace lnet
