#include "ingest/encoding.hpp"

#include "base/error.hpp"
#include "ingest/names.hpp"
#include "support/checks.hpp"

using namespace lnet;

TEST_CASE("a named encoding is obeyed") {
    using namespace std::string_literals;
    CHECK(decode_text("\x8A\xED\xF8ka\r\n", {"CP1250"}).text == "Šířka\n");
    CHECK(decode_text("\xFF\xFE\xC9\0t\0"s, {"UTF-16"}).text == "Ét");
    CHECK(to_utf8("\xB0\xE6\xB5\xB5", {"CP949"}) == "경도");
    CHECK(to_utf8("é", {"latin1"}) == "Ã©");
    CHECK(to_utf8("\xE0 Ha", {"CP1258"}) == "à Ha");  // whose last letter waits for an accent
    CHECK(to_utf8("Caf\xC3", {"UTF-8"}, true) == "Caf");
    CHECK(!to_utf8("Caf\xC3", {"UTF-8"}));
}

TEST_CASE("text that does not fit its encoding is refused, with the line and the likely flag") {
    using namespace std::string_literals;
    CHECK_REFUSED(decode_text("Été\r\n\r\n\xC9t\xE9\r\n"), DataError, "line 3 is not UTF-8");
    CHECK_REFUSED(decode_text("x\rCaf\xE9"), DataError, "line 2 is not UTF-8");
    CHECK_REFUSED(decode_text("\xC9t\xE9"), DataError, "--encoding windows-1252");
    CHECK_REFUSED(decode_text("\xFF\xFEx\0"s), DataError, "--encoding UTF-16,");
    CHECK_REFUSED(decode_text("\0x\0,"s), DataError, "--encoding UTF-16BE");
    CHECK_REFUSED(decode_text("\xFF\xFEx\0\n\0y"s, {"UTF-16"}), DataError, "line 2 is not UTF-16");
    CHECK_REFUSED(decode_text("a\n\x81", {"CP1252"}), DataError, "line 2 is not CP1252");
    for (const char* value : {"Klingon", "*.csv=", "UTF-8//IGNORE"})
        CHECK_REFUSED(check_encodings({value}), UsageError, "iconv -l");
}

TEST_CASE("a pattern comes before a bare name, and a later value before an earlier one") {
    const std::vector<std::string> stated{"*.csv=CP1250", "*2015*=CP1251", "a[1].txt=CP1253",
                                          "CP1252"};
    CHECK(encoding_of(stated, {"data/2014.csv"}).name == "CP1250");
    CHECK(encoding_of(stated, {"2015.zip", "all.csv"}).name == "CP1251");
    CHECK(encoding_of(stated, {"data/a[1].txt"}).name == "CP1253");
    CHECK(encoding_of(stated, {"roads.shp"}).name == "CP1252");
    CHECK(encoding_of({"*.csv=CP1250"}, {"roads.shp"}).name.empty());
}
