#include "ingest/date_text.hpp"
#include "support/checks.hpp"

TEST_CASE("an hour too large to count in seconds is no time") {
    CHECK(lnet::parse_clock("23h") == 23 * 3600);
    CHECK_FALSE(lnet::parse_clock("800750h").has_value());
    // In 32 bits, this one would wrap round to half past midnight.
    CHECK_FALSE(lnet::parse_clock("1193047:00").has_value());
}
