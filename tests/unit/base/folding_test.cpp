#include "base/folding.hpp"

#include "support/checks.hpp"

using namespace lnet;

TEST_CASE("spellings that differ in case and accents fold to one") {
    CHECK(fold("ŠÍŘKA") == "sirka");
    CHECK(fold("E\xCC\x81te\xCC\x81") == "ete");  // as macOS writes accents
    CHECK(fold("Łódź Øst") == "lodz ost");
    CHECK(fold("Straße") == "strasse");
    CHECK(fold("İSTANBUL Kadıköy") == "istanbul kadikoy");
    CHECK(fold("Đường") == "duong");
    CHECK(fold("Οδός") == fold("ΟΔΟΣ"));
    CHECK(fold("ШИРОТА") == "широта");
    CHECK(without_accents("DélkaÚseku") == "DelkaUseku");
}

TEST_CASE("folding keeps the marks that spell a word, and bytes that are not UTF-8") {
    for (const char* word : {"경도", "がいろ", "सड़क मार्ग", "ที่ตั้ง", "45°31′", ""})
        CHECK(fold(word) == word);
    CHECK(fold("CAF\xC9") == "caf\xC9");
}
