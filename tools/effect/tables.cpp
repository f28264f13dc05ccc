#include "tables.hpp"

#include <algorithm>

#include "document/network_tables.hpp"

namespace lnet::effect {
namespace {

template <typename Text>
Column texts_of(std::span<const Work> works, const Text& text_of) {
    Column column(Column::Kind::text);
    for (const Work& work : works) {
        const std::string text = text_of(work);
        text.empty() ? column.push_null() : column.push_text(text);
    }
    return column;
}

/// The middle of the cell that is nearest to the mean of them all.
Point centre_of(const Roads& roads, const Work& work) {
    Point mean;
    double count = 0.0;
    for (const std::uint32_t cell : work.cells)
        mean = between(mean, roads.centres[cell], 1.0 / ++count);
    Point best{missing, missing};
    for (const std::uint32_t cell : work.cells) {
        if (!(distance(best, mean) <= distance(roads.centres[cell], mean)))
            best = roads.centres[cell];
    }
    return best;
}

void add_whereabouts(const Roads& roads, std::span<const Work> works, Table& table) {
    std::vector<Point> centres;
    Column lengths, rows;
    centres.reserve(works.size());
    for (const Work& work : works) {
        centres.push_back(centre_of(roads, work));
        lengths.push_number(roads.length_of(work.cells));
        rows.push_number(as_double(work.row));
    }
    table.set("file_row", std::move(rows));
    table.set("length", std::move(lengths));
    const auto add = [&](const char* x, const char* y, const std::vector<Point>& points) {
        Column xs, ys;
        for (const Point point : points) {
            xs.push_number(point.x);
            ys.push_number(point.y);
        }
        table.set(x, std::move(xs));
        table.set(y, std::move(ys));
    };
    add("x", "y", centres);
    for (Point& centre : centres) centre = roads.places.lon_lat(centre);
    add("lon", "lat", centres);
}

}  // namespace

double carried_forward(const Outcome& outcome, const TreatedSite& dates) {
    return outcome.before * dates.recorded(dates.after) / dates.recorded(dates.before);
}

Table place_table(const Roads& roads, std::span<const Work> works,
                  std::span<const Work* const> studied, const Evaluation& found,
                  std::optional<double> cost) {
    const std::array names{"before",  "after", "expected_after", "cmf",         "lower", "upper",
                           "p_value", "naive", "years_before",   "years_after", "cost",  "saving"};
    std::vector columns(names.size(), std::vector(works.size(), missing));
    std::vector<double> by_traffic(works.size(), missing);
    for (std::size_t at = 0; at < studied.size(); ++at) {
        const Outcome& outcome = found.treated[at];
        by_traffic[static_cast<std::size_t>(studied[at] - works.data())] = outcome.by_traffic;
        const Ratio ratio = ratio_of(outcome.after, outcome.corrected);
        const double before =
            roads.recorded_days(*studied[at], studied[at]->before) / days_per_year;
        const double after = roads.recorded_days(*studied[at], studied[at]->after) / days_per_year;
        const double yearly = cost.value_or(missing) / after;
        const std::array values{
            outcome.before,
            outcome.after,
            outcome.corrected.mean,
            ratio.value,
            ratio.lower,
            ratio.upper,
            ratio.p_value,
            outcome.before > 0.0 ? outcome.after / after / (outcome.before / before) : missing,
            before,
            after,
            yearly * outcome.after,
            yearly * (outcome.corrected.mean - outcome.after)};
        for (std::size_t column = 0; column < names.size(); ++column)
            columns[column][static_cast<std::size_t>(studied[at] - works.data())] =
                values.at(column);
    }
    Table table;
    table.set("name", texts_of(works, [](const Work& work) { return work.name; }));
    for (std::size_t column = 0; column < names.size() - (cost ? 0 : 2); ++column)
        table.set(names.at(column), std::move(columns[column]));
    if (roads.study.traffic().is_by_year()) table.set("traffic_factor", std::move(by_traffic));
    table.set("status", texts_of(works, [](const Work& work) {
                  return work.is_studied() ? "studied" : work.left_out;
              }));
    table.set("note", texts_of(works, [](const Work& work) { return work.note; }));
    table.set("date", texts_of(works, [](const Work& work) {
                  return work.start ? moment_text(*work.start) : "";
              }));
    if (!works.front().kinds.empty())
        table.set("group", texts_of(works, [](const Work& work) { return work.group(); }));
    Column prices;
    for (const Work& work : works) prices.push_number(work.price > 0.0 ? work.price : missing);
    if (std::ranges::any_of(works, [](const Work& work) { return work.price > 0.0; }))
        table.set("price", std::move(prices));
    add_whereabouts(roads, works, table);
    return table;
}

Table place_lines(const Units& units, std::span<const Work> works) {
    Zones lines;
    for (std::uint32_t row = 0; row < works.size(); ++row) {
        std::vector<Stretch> stretches;
        for (const std::uint32_t cell : works[row].cells)
            units.add_stretches({cell, cell + 1}, stretches);
        std::sort(stretches.begin(), stretches.end(),
                  [](const Stretch& a, const Stretch& b) { return a.middle() < b.middle(); });
        for (const Stretch& stretch : stretches)
            lines.add(stretch, row, 4.0 * units.network().tolerance());
    }
    return lines_table(lines);
}

}  // namespace lnet::effect
