#include "ingest/times.hpp"

#include "base/text.hpp"
#include "ingest/time_columns.hpp"
#include "support/checks.hpp"

using namespace lnet;

namespace {

/// Reads rows of cells with semicolons between them, the first being the header.
struct Read {
    explicit Read(const std::vector<std::string>& rows, const std::string& stated = "",
                  const std::string& zone = "") {
        SheetBuilder builder(1);
        for (std::size_t row = 0; row < rows.size(); ++row)
            builder.add_row(split(rows[row], ';'), row + 1);
        const Sheet sheet = builder.finish();
        const Warn warn = [&](const std::string& warning) { said += warning; };
        const auto columns =
            stated.empty() ? find_time_columns(sheet.cells, warn) : split(stated, ',');
        if (columns.empty()) return;
        const Column column = read_times(sheet, columns, {DayOrder::unknown, zone}, warn);
        for (std::size_t row = 0; row < column.size(); ++row)
            times += (row == 0 ? "" : " ") + column.as_text(row);
    }

    std::string times, said;
};

std::string clocks(const std::string& cells) {
    std::vector<std::string> rows{"date;clock"};
    for (const std::string& cell : split(cells, ' ')) rows.push_back("2021-03-14;" + cell);
    std::vector<std::string> times = split(Read(rows, "date,clock").times, ' ');
    for (std::string& time : times) time = time.size() == 10 ? "-" : time.substr(11, 5);
    return join(times, " ");
}

}  // namespace

TEST_CASE("a column of clock times has one spelling") {
    CHECK(clocks("5 17 99") == "05:00 17:00 -");
    CHECK(clocks("5 1230 2575 9999 1745.0") == "00:05 12:30 - - 17:45");
    CHECK(clocks("36900 1230 86100") == "10:15 00:20 23:55");
    CHECK(clocks("101500 1230 81500") == "10:15 00:12 08:15");
    CHECK(clocks("0.5 0.25 0.7395833 0") == "12:00 06:00 17:45 00:00");
    CHECK(clocks("17.45 8.5 9") == "17:45 08:50 09:00");
    CHECK(clocks("17.75 8.5 9") == "17:45 08:30 09:00");
    CHECK(clocks("5 75 190 480 615 770 885 1065 1230 1439") ==
          "00:05 01:15 03:10 08:00 10:15 12:50 14:45 17:45 20:30 23:59");
}

TEST_CASE("a time of day that nearly every row has is a placeholder") {
    std::vector<std::string> noon{"date"}, midnight{"date"};
    for (int month = 1; month <= 12; ++month) {
        noon.push_back(fmt::format("2021-{:02}-15 {}", month, month == 12 ? "08:30" : "12:00"));
        midnight.push_back(
            fmt::format("2021-{:02}-14T{}:00:00Z", month, month > 3 && month < 11 ? 22 : 23));
    }
    CHECK(Read(noon).times.ends_with("2021-11-15 2021-12-15T08:30:00"));
    CHECK(contains(Read(noon).said, "12:00:00 in 11 rows"));
    CHECK(contains(Read(midnight).said, "--time-zone"));
    CHECK(Read(midnight).times == Read(midnight, "", "Europe/Paris").times);
    CHECK(contains(Read(midnight, "", "Europe/Paris").times, "2021-03-15 2021-04-15"));
    // Padding is not moved to the evening before.
    CHECK(Read({"date", "1615680000000", "1615766400000"}, "", "America/Denver").times ==
          "2021-03-14 2021-03-15");
}

TEST_CASE("a heap at midnight is told, unless every hour is as round") {
    std::vector<std::string> rounded{"date"}, heaped{"date"};
    for (int row = 0; row < 600; ++row) {
        rounded.push_back(fmt::format("2021-03-{:02} {}:00", 1 + row % 29, row % 24));
        heaped.push_back(row % 5 == 0 ? "2021-03-14 00:00" : rounded.back());
    }
    CHECK(Read(rounded).said.empty());
    CHECK(contains(Read(heaped).said, "140 rows are at exactly midnight"));
}

TEST_CASE("only stamps with a zone are moved to the local clock") {
    const std::vector<std::string> rows{"date", "2020-07-04T22:10:00+05:30",
                                        "2020-01-01 03:30:00.5-0800", "1593900600",
                                        "2020-07-04 08:00-09:00"};
    CHECK(Read(rows, "", "Europe/London").times ==
          "2020-07-04T17:40:00 2020-01-01T11:30:00 2020-07-04T23:10:00 2020-07-04T08:00:00");
    CHECK(Read(rows).times.starts_with("2020-07-04T22:10:00 2020-01-01T03:30:00"));
    CHECK(Read({"date;time of day", "2021-03-14T23:00:00Z;08:15"}, "", "Europe/Paris").times ==
          "2021-03-15T08:15:00");
    CHECK_REFUSED(Read(rows, "", "Europe/Leeds"), UsageError, "Europe/Leeds");
}

TEST_CASE("dates in UTC beside a local clock are on the day that their zone gives") {
    // Of 14 January and 14 July 2021: the zone's hours east of UTC on each.
    const std::vector<std::tuple<std::string, double, double>> zones{
        {"Europe/Berlin", 1, 2},      {"Europe/London", 0, 1},    {"America/Denver", -7, -6},
        {"Australia/Sydney", 11, 10}, {"Asia/Kolkata", 5.5, 5.5}, {"Asia/Shanghai", 8, 8},
        {"Pacific/Auckland", 13, 12}};
    for (const auto& [zone, winter, summer] : zones) {
        for (const bool is_midnight : {true, false}) {
            std::vector<std::string> rows{"date;clock"}, expected;
            for (const auto& [day, east] : {std::pair{18641, winter}, std::pair{18822, summer}}) {
                for (const int hour : {0, 8, 23}) {
                    const double local = 86400.0 * day + (is_midnight ? 0 : 3600 * hour + 600);
                    rows.push_back(fmt::format("{:.0f};{}:10", 1000 * (local - 3600 * east), hour));
                    expected.push_back(moment_text({day, 3600 * hour + 600}));
                }
            }
            CAPTURE(rows[1]);
            CHECK(Read(rows, "date,clock").times == join(expected, " "));
            CHECK(Read(rows, "date,clock", zone).times == join(expected, " "));
        }
    }
    for (const int noon : {12, 17}) {  // of London and New York, in winter
        CHECK(Read({"date;clock", fmt::format("2021-01-14T{}:00:00Z;8:10", noon),
                    fmt::format("2021-07-14T{}:00:00Z;9:10", noon - 1)},
                   "date,clock")
                  .times == "2021-01-14T08:10:00 2021-07-14T09:10:00");
    }
    CHECK_REFUSED(Read({"date;clock", "2021-01-13T11:00:00Z;8:10"}, "date,clock"), DataError,
                  "--time-zone");
}

TEST_CASE("months and years are found, and get no day") {
    CHECK(Read({"CRASH_MONTH;CRASH_YEAR;DAY_OF_WEEK;vehicle_year", "DECEMBER;2022;5;1999"}).times ==
          "2022-12");
    CHECK(Read({"year;month;day", "2022;3;7", "2022;4;1"}).times == "2022-03 2022-04");
    CHECK(Read({"year;month;day;hour;minute", "2022;3;17;5;7"}).times == "2022-03-17T05:07:00");
    CHECK(Read({"month;x", "2021-03;1", "April 2021;1", "05/2021;1", "202106;1"}).times ==
          "2021-03 2021-04 2021-05 2021-06");
    CHECK(Read({"date;time", "2021-03-14;2021"}).times == "2021-03-14");
    CHECK(Read({"year;hour", "2019;5"}).times == "2019");
    CHECK(Read({"vehicle_year;time", "2019;1230"}).times.empty());
    CHECK_REFUSED(Read({"year;month;hour", "2022;3;17"}, "year,month,hour"), DataError,
                  "no day of the month");
}

TEST_CASE("a choice among dates is told") {
    const Read own({"report_date;date;Time (24hr)", "2021-04-01;2021-03-14;0055"});
    CHECK(own.times == "2021-03-14T00:55:00");
    CHECK(contains(own.said, "not from report_date"));
    const Read doubt({"start_date;end_date", "2021-03-14;2021-04-01"});
    CHECK(doubt.times.empty());
    CHECK(contains(doubt.said, "start_date, end_date"));
    CHECK(Read({"date;datetime", "14/03/2021;2021-03-14 08:15"}).times == "2021-03-14T08:15:00");
}
