#include "columns/changing.hpp"

#include "base/calendar.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

int day_named(const char* date) { return parse_moment(date).value_or(Moment{}).day; }

TEST_CASE("a row's years are log-linear between its counts, and flat beyond all years") {
    const YearlyValues one({2010, 2014}, {{100.0, missing}, {1600.0, missing}});
    CHECK(one.in_year(2010)[0] == 100.0);
    CHECK(one.in_year(2011)[0] == near(200.0, 1e-9));
    CHECK(one.in_year(1990)[0] == 100.0);
    CHECK(one.in_year(2030)[0] == 1600.0);
    CHECK(std::isnan(one.in_year(2012)[1]));
    CHECK(one.mean_between(day_named("2010-12-31"), day_named("2011-01-03"))[0] ==
          near(175.0, 1e-9));
    CHECK(YearlyValues({2010, 2012}, {{-1.0}, {3.0}}).in_year(2011)[0] == near(1.0, 1e-9));
}

TEST_CASE("the common trend comes from changes within rows, not from which were counted") {
    // 95 rows halve for a year. One is not counted then, and a large one only then.
    std::vector<std::vector<double>> counts{std::vector(97, 1000.0), std::vector(97, 500.0)};
    counts[1][0] = counts[0][1] = missing;
    counts[1][1] = 9e4;
    const YearlyValues traffic({2019, 2020}, counts);
    CHECK(traffic.in_year(2020)[0] == near(1000.0 * std::pow(0.5, 0.95), 1e-9));
    CHECK(traffic.in_year(2019)[1] == near(9e4 / std::pow(0.5, 0.95), 1e-9));
}

TEST_CASE("columns of edges are a covariate by year, and a series is found by date") {
    Document document = make_document(make_line(10), {});
    for (const char* name : {"AADT_2020", "aadt2019", "AADT_12019", "AADT_PM_2018", "lanes_2019"})
        document.set_column("edges", name, std::vector{1.0});
    CHECK(yearly_columns(document, "aadt") == std::vector<std::string>{"aadt2019", "AADT_2020"});
    CHECK(!read_yearly(document, "lanes"));
    Table series;
    series.set("date", Column::of_texts({"2020-03-01", "2020-02-28"}));
    series.set("rain", std::vector{3.0, 1.0});
    document.set_table(series_table, series);
    const int first = day_named("2020-02-28");
    const Column rain = series_on(document, "rain", std::vector{first, first + 1, first + 2});
    CHECK(gap(rain.numbers(), {1.0, missing, 3.0}) == 0.0);
    CHECK(rain.is_null(1));
}

}  // namespace
}  // namespace lnet::test
