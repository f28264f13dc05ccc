#include "gis/sql_filter.hpp"

#include "base/text.hpp"
#include "support/checks.hpp"

using namespace lnet;

namespace {

/// The rows that pass, as digits.
std::string passing(const std::string& condition) {
    Table events;
    const auto add = [&](const std::string& name, const std::string& cells) {
        Column column(Column::Kind::text);
        for (const std::string& cell : split(cells, ';'))
            cell.empty() ? column.push_null() : column.push_text(cell);
        events.set(name, std::move(column));
    };
    add("time", "2020-12-31T23:59:00;2021-06-30T08:15:00;2021-07-01;");
    add("Date", "31/12/2020;30/06/2021;1/7/2021;");
    add("Time", "23:59;8:15;;");
    add("mode", "Vélo;VÉLO ;Velo;");
    add("hurt", "1;02;10;");
    const std::vector<bool> passes =
        gis::events_where(events, condition, "--focus", [](const std::string&) {});
    std::string rows;
    for (std::size_t row = 0; row < passes.size(); ++row)
        rows += passes[row] ? std::to_string(row) : "";
    return rows;
}

}  // namespace

TEST_CASE("a condition compares dates as dates, and takes their days whole") {
    for (const std::string column : {"time", "Date"}) {
        CAPTURE(column);
        CHECK(passing(column + " BETWEEN '2021/01/01' AND '30 June 2021'") == "1");
        CHECK(passing(column + " <= '2021-06-30'") == "01");
        CHECK(passing(column + " > '2021-06'") == "2");
        CHECK(passing(column + " >= 2021") == "12");
        CHECK(passing("'2021' > " + column) == "0");
        CHECK(passing(column + " NOT IN ('2020', '2021-07-01')") == "1");
        CHECK(passing(column + " = CAST('2021-06-30' AS date)") == "1");
        CHECK_REFUSED(passing(column + " > 'June'"), DataError, "--focus");
    }
    CHECK(passing("Date >= '01/07/2021'") == "2");
    CHECK_REFUSED(passing("time >= '01/07/2021'"), DataError, "YYYY-MM-DD");
    CHECK(passing("time = Date") == "012");
    CHECK(passing("time LIKE '2021-06%'") == "1");
    CHECK(passing("Time >= '18:00'") == "0");
    CHECK_REFUSED(passing("Time >= '2021-01-01'"), DataError, "times of day");
}

TEST_CASE("a null satisfies neither a comparison nor its negation") {
    CHECK(passing("hurt NOT IN (1, 2)") == "2");
    CHECK(passing("NOT (hurt > 1 AND mode LIKE 'V%')") == "0");
    CHECK(passing("NOT (hurt < 2) OR hurt IS NULL") == "123");
    CHECK(passing("hurt IS NOT NULL AND hurt * 2 NOT BETWEEN 3 AND 5") == "02");
    CHECK(passing("hurt > 1 AND hurt LIKE '0%'") == "1");
}

TEST_CASE("texts are equal whatever their case and padding, but not their accents") {
    CHECK(passing("mode = 'vélo'") == "01");
    CHECK(passing("MODE NOT IN (' vélo', 'car')") == "2");
    CHECK_REFUSED(passing("kind = 'vélo'"), DataError, "mode");
    CHECK_REFUSED(passing("mode ="), DataError, "--focus");
}
