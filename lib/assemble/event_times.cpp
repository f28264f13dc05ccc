#include "assemble/event_times.hpp"

#include "base/text.hpp"
#include "gis/sql_filter.hpp"
#include "ingest/names.hpp"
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

}  // namespace

void add_times(EventFile& file, const EventRequest& request, const Warn& warn) {
    const Sheet& sheet = file.layer.sheet;
    const DayOrder order = request.day_first     ? DayOrder::day_first
                           : request.month_first ? DayOrder::month_first
                                                 : DayOrder::unknown;
    const bool is_stated = !request.time.empty();
    file.times = Column(Column::Kind::text).select(std::vector(sheet.lines.size(), no_row));
    if (sheet.lines.empty()) return;
    const std::vector<std::string> columns =
        is_stated ? stated_time_columns(sheet.cells, request.time) : find_time_columns(sheet.cells);
    if (columns.empty()) return;
    try {
        file.times = read_times(sheet, columns, order, warn);
        file.time_columns = join(columns, ", ");
    } catch (const DataError& error) {
        if (is_stated) throw;
        warn(fmt::format("times were not read, because {}", error.what()));
    }
}

void apply_filter(EventFile& file, const std::string& condition, const Warn& warn) {
    if (condition.empty() || file.fates.empty()) return;
    Table& cells = file.layer.sheet.cells;
    const bool lends_time = !match_name(cells.names(), "time") && !file.time_columns.empty();
    if (lends_time) cells.set("time", file.times);
    const std::vector<bool> passes =
        gis::rows_where(cells, file.fates.size(), condition, file.style, "--where", warn);
    if (lends_time) cells.remove("time");
    for (std::size_t row = 0; row < passes.size(); ++row) {
        if (!passes[row] && file.fates[row] == Fate::kept) file.fates[row] = Fate::filtered;
    }
}

}  // namespace lnet
