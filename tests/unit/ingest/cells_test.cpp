#include "ingest/cell_numbers.hpp"
#include "ingest/delimited.hpp"
#include "ingest/directions.hpp"
#include "ingest/encoding.hpp"
#include "ingest/positions.hpp"
#include "ingest/time_columns.hpp"
#include "ingest/times.hpp"
#include "support/checks.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

const Warn ignore = [](const std::string&) {};

Sheet sheet_of(const std::string& bytes) {
    const auto has_position = [](const Row& names) {
        return !find_position_columns(names).empty();
    };
    return read_delimited(decode_text(std::string(bytes)).text, has_position).sheet;
}

std::string time_of(const std::vector<std::string>& cells, DayOrder order = DayOrder::unknown) {
    Sheet sheet;
    sheet.lines = {2};
    for (const std::string& cell : cells)
        sheet.cells.set(sheet.cells.free_name("t"), Column::of_texts({cell}));
    return read_times(sheet, sheet.cells.names(), {order}, ignore).as_text(0);
}

}  // namespace

TEST_CASE("a table reads the same however it was saved") {
    using namespace std::string_literals;
    for (const std::string& bytes : {
             "x,y,street\n1.5,2,Été\n"s,
             "\xEF\xBB\xBFx;y;street\r\n1,5;2;Été\r\n"s,
             "x\ty\tstreet\r1.5\t2\tÉté"s,
             "Accidents, 2025\n\n x | y | street \n\n1.5|2|\"Été\"\n||\n"s,
             "sep=;\nx;y;street;\n1,5;2;Été;\nx;y;street;\n"s,
         }) {
        CAPTURE(bytes);
        const Table cells = sheet_of(bytes).cells;
        REQUIRE(cells.names() == std::vector<std::string>{"x", "y", "street"});
        REQUIRE(cells.rows() == 1);
        CHECK(read_numbers(cells["x"], {})[0] == 1.5);
        CHECK(cells["street"].text(0) == "Été");
    }
}

TEST_CASE("a table that would lose rows is refused") {
    CHECK_REFUSED(sheet_of("x,y,note\n1,2,\"open\n3,4,b\n"), DataError, "never closed");
    CHECK_REFUSED(sheet_of("x,y,note\n1,2,a\n3,4"), DataError, "cut off");
    CHECK_REFUSED(sheet_of("\n \n"), DataError, "empty");
    CHECK_REFUSED(sheet_of("x,y" + std::string(max_columns, ',') + "\n"), DataError, "limit");
}

TEST_CASE("identifiers stay text, and an ambiguous number is not guessed") {
    const auto is_numeric = [](const std::string& name, const std::vector<std::string>& cells) {
        return infer_type(name, Column::of_texts(cells), {}, ignore).is_numeric();
    };
    CHECK(is_numeric("speed", {"50", "NULL", "1 234,5"}));
    CHECK(!is_numeric("case", {"007", "12"}));
    CHECK(!is_numeric("case", {"11250400000000000101"}));
    CHECK(!is_numeric("case", {"12E45"}));
    CHECK(!is_numeric("CrashID", {"12"}));
    CHECK(!is_numeric("cost", {"1,234"}));
}

TEST_CASE("positions are found by name and read in any usual spelling") {
    for (const std::string text : {
             "Longitude,Latitude\n-73.5,45.25\n",
             "start_lat;start_lng\n45,25;\xE2\x88\x92"
             "73,5\n",
             "LOC_LONG,LOC_LAT\n73°30'W,45°15'N\n",
             "id,the_geom\n1,POINT (-73.5 45.25)\n",
         }) {
        CAPTURE(text);
        const Table cells = sheet_of(text).cells;
        CHECK(read_positions(cells, find_position_columns(cells.names()).at(0), {}).points[0] ==
              Point{-73.5, 45.25});
    }
}

TEST_CASE("dates and times are read in their usual spellings") {
    for (const std::vector<std::string>& cells :
         std::vector<std::vector<std::string>>{{"2025-03-14T17:05:00"},
                                               {"14/03/2025 17:05"},
                                               {"03/14/25 5:05:00 PM"},
                                               {"14.03.2025", "17.05"},
                                               {"14 mars 2025", "17h05"},
                                               {"Fri, March 14, 2025 5:05 p.m."},
                                               {"14-MAR-25", "1705"},
                                               {"202503141705"},
                                               {"45730.711805556"},
                                               {"2025", "3", "14", "17", "5"},
                                               {"25", "marzo", "14", "17:05-17:59"}}) {
        CAPTURE(cells[0]);
        CHECK(time_of(cells) == "2025-03-14T17:05:00");
    }
    CHECK(time_of({"2025/03/14", "unknown"}) == "2025-03-14");
    CHECK(time_of({"2024-12-31", "24:00"}) == "2025-01-01T00:00:00");
    CHECK(time_of({"03/04/2025"}, DayOrder::month_first) == "2025-03-04");
    CHECK_REFUSED(time_of({"03/04/2025"}), DataError, "--day-first");
    CHECK_REFUSED(time_of({"2025-02-30"}), DataError, "2025-02-30");
}

TEST_CASE("one-way codes that mean two things are refused") {
    const Column plain = Column::of_texts({"Yes", "-1", "no"});
    CHECK(read_directions(plain, "") ==
          std::vector{Direction::forward, Direction::backward, Direction::both});
    const Column letters = Column::of_texts({"F", "T"});
    CHECK_REFUSED(read_directions(letters, ""), DataError, "--oneway-values");
    CHECK(read_directions(letters, "F=both,T=forward")[1] == Direction::forward);
}

TEST_CASE("full-width digits are digits") {
    CHECK(parse_cell_number("－１２．５", DecimalMark::point) == -12.5);
    CHECK(time_of({"２０２５／３／１４"}) == "2025-03-14");
}

TEST_CASE("a column named date may hold day numbers, but one named data may not") {
    CHECK(find_time_columns(sheet_of("x,y,date\n1,2,45730\n").cells, ignore).size() == 1);
    CHECK(find_time_columns(sheet_of("x,y,data\n1,2,45730\n").cells, ignore).empty());
}
