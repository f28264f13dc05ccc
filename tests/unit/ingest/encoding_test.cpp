#include "ingest/encoding.hpp"

#include "base/error.hpp"
#include "ingest/names.hpp"
#include "support/checks.hpp"

using namespace lnet;

TEST_CASE("with no name, only the lines that are not UTF-8 are Windows-1252") {
    const DecodedText decoded = decode_text("Été\n\xC9t\xE9 \x80\x81!\n");
    CHECK(decoded.text == "Été\nÉté €\xEF\xBF\xBD!\n");
    CHECK(decoded.encoding == "Windows-1252");
}

TEST_CASE("a named encoding is obeyed") {
    CHECK(decode_text("\x8A\xED\xF8ka\r\n", "CP1250").text == "Šířka\n");
    CHECK(to_utf8("\xB0\xE6\xB5\xB5", "CP949") == "경도");
    CHECK(to_utf8("é", "latin1") == "Ã©");
    CHECK(to_utf8("Ha", "CP1258") == "Ha");  // whose last letter waits for an accent
    std::string euros;
    for (int count = 0; count < 5000; ++count) euros += "€";
    CHECK(to_utf8(std::string(5000, '\x80'), "CP1252") == euros);
}

TEST_CASE("text that does not fit its encoding is refused") {
    CHECK_REFUSED(decode_text("x\n\xC9t\xE9\n", "UTF-8"), DataError, "line 2");
    CHECK_REFUSED(decode_text("\xFF\xFEx"), DataError, "UTF-16LE text is cut off");
    CHECK_REFUSED(decode_text("x", "Klingon"), UsageError, "iconv -l");
}

TEST_CASE("an accented letter does not end a word of a column's name") {
    CHECK(name_words("ŠířkaLänge_2") == std::vector<std::string>{"sirka", "lange", "2"});
}
