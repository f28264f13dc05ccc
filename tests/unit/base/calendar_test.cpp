#include "base/calendar.hpp"

#include "base/rng.hpp"
#include "base/stray_dates.hpp"
#include "support/checks.hpp"

using namespace lnet;

namespace {

using Times = std::vector<std::optional<Moment>>;
using Rows = std::vector<std::size_t>;

int day(const char* text) { return parse_moment(text).value_or(Moment{}).day; }

void add_steady(Times& times, int count, const char* from, const char* until, Rng& rng) {
    for (int event = 0; event < count; ++event)
        times.emplace_back(Moment{static_cast<int>(rng.uniform(day(from), day(until))), {}});
}

}  // namespace

TEST_CASE("a time covers its whole day, month or year") {
    for (const auto& [text, last, precision] :
         {std::tuple{"2024", "2024-12-31", Precision::year},
          {"2024-02", "2024-02-29", Precision::month},
          {"2024-02-03", "2024-02-03", Precision::day},
          {"2024-02-03T04:05:06", "2024-02-03", Precision::second}}) {
        const Moment time = parse_moment(text).value_or(Moment{});
        CHECK(moment_text(time) == text);
        CHECK(date_text(time.last_day()) == last);
        CHECK(time.precision() == precision);
    }
    CHECK_FALSE(parse_moment("2024-13").has_value());
}

TEST_CASE("mistyped years and placeholders are stray, and nothing else") {
    Rng rng(1);
    for (const int count : {40, 235, 20000}) {
        Times times{parse_moment("2042-05-01"), parse_moment("2032-01-09"),
                    parse_moment("2012-03-04")};
        add_steady(times, count, "2021", "2024", rng);
        CHECK(StrayDates(times).rows == Rows{0, 1, 2});
        times.insert(times.end(), 30000, parse_moment("1900-01-01"));
        CHECK(StrayDates(times).rows.size() == 30003);
    }
    Times next_year{parse_moment("2024-08-01")};
    add_steady(next_year, 900, "2021", "2024", rng);
    CHECK(StrayDates(next_year).rows == Rows{0});
    CHECK(StrayDates(Times{parse_moment("2021-03-04"), parse_moment("1970-01-01")}).rows ==
          Rows{1});

    Times years{parse_moment("2042")};
    for (const char* year : {"2019", "2020", "2022"})
        years.insert(years.end(), 50, parse_moment(year));
    CHECK(StrayDates(years).rows == Rows{0});
}

TEST_CASE("histories that are sparse, seasonal or broken stay whole") {
    Rng rng(2);
    int thinned = 0;
    for (int trial = 0; trial < 200; ++trial) {
        Times sparse, summers, resumed, thin_start;
        add_steady(sparse, 3 + trial, "1975", "2025", rng);
        CHECK(StrayDates(sparse).rows.empty());
        add_steady(summers, 200, "2021-06", "2021-09", rng);
        add_steady(summers, 200, "2022-06", "2022-09", rng);
        add_steady(summers, 1, "2023-06", "2023-07", rng);
        CHECK(StrayDates(summers).rows.empty());
        add_steady(resumed, 3000, "2010", "2020", rng);
        add_steady(resumed, 25, "2024-01", "2024-02", rng);
        CHECK(StrayDates(resumed).rows.empty());
        add_steady(thin_start, 15, "1980", "2015", rng);
        add_steady(thin_start, 3000, "2015", "2025", rng);
        thinned += StrayDates(thin_start).rows.empty() ? 0 : 1;
    }
    // A thin record has long gaps of its own, which a mistyped year cannot always be told from.
    CHECK(thinned <= 30);
}
