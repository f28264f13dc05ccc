#include "columns/changing.hpp"

#include "base/calendar.hpp"
#include "base/rng.hpp"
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
    CHECK(traffic.in_year(2020)[0] == near(500.0, 1e-4));
    CHECK(traffic.in_year(2019)[1] == near(1.8e5, 1e-4));
}

const std::vector<int> ten_years{2010, 2011, 2012, 2013, 2014, 2015, 2016, 2017, 2018, 2019};

/// Of 300 roads that carry 1000 in every year, with errors of a tenth, each in a share of the
/// years.
std::vector<std::vector<double>> noisy_counts(double share) {
    Rng rng(1, Purpose::design);
    std::vector<std::vector<double>> counts(ten_years.size(), std::vector(300, missing));
    for (std::vector<double>& column : counts) {
        for (double& count : column) {
            if (rng.uniform() < share) count = 1000.0 * std::exp(0.1 * rng.normal());
        }
    }
    return counts;
}

double mean_log_change(const YearlyValues& values, int from, int to, double power = 1.0) {
    const std::vector<double> before = values.in_year(from), after = values.in_year(to);
    double sum = 0.0, rows = 0.0;
    for (std::size_t row = 0; row < before.size(); ++row) {
        if (std::isnan(before[row])) continue;
        sum += std::pow(std::log(after[row] / before[row]), power);
        ++rows;
    }
    return sum / rows;
}

TEST_CASE("errors of counting are no change in traffic, even if a few stations share them") {
    std::vector<std::vector<double>> counts = noisy_counts(0.3);
    for (std::size_t row = 0; row < 300; ++row) {
        if (row < 15) counts[8][row] = 1000.0;
        counts[9][row] = row < 15 ? 1200.0 : missing;
    }
    const YearlyValues traffic(ten_years, counts);
    CHECK(std::abs(mean_log_change(traffic, 2018, 2019)) < 0.02);
    CHECK(std::sqrt(mean_log_change(traffic, 2011, 2017, 2.0)) < 0.04);  // two counts: 0.14
}

TEST_CASE("a halving stays, at one station or at all, and so does a series with every year") {
    std::vector<std::vector<double>> counts = noisy_counts(0.3);
    for (std::size_t at = 0; at < counts.size(); ++at) {
        counts[at][0] = at == 2 ? 1000.0 : at == 6 ? 500.0 : missing;
        counts[at][1] = at % 2 == 0 ? 900.0 : 1100.0;
    }
    const YearlyValues one(ten_years, counts);
    CHECK(one.in_year(2016)[0] / one.in_year(2012)[0] == near(0.5, 0.02));
    CHECK(one.in_year(2012)[1] == 900.0);
    CHECK(one.in_year(2013)[1] == 1100.0);
    for (std::size_t at = 5; at < counts.size(); ++at) {
        for (double& count : counts[at]) count /= 2.0;
    }
    CHECK(std::exp(mean_log_change(YearlyValues(ten_years, counts), 2014, 2015)) ==
          near(0.5, 0.03));
}

TEST_CASE("a dip of a quarter that many stations saw is every road's") {
    std::vector<std::vector<double>> counts = noisy_counts(0.3);
    for (double& count : counts[6]) count *= 0.75;
    CHECK(std::exp(mean_log_change(YearlyValues(ten_years, counts), 2015, 2016)) ==
          near(0.75, 0.08));
}

TEST_CASE("exact figures with gaps stay as they are") {
    std::vector<std::vector<double>> counts = noisy_counts(0.8);
    for (std::size_t at = 0; at < counts.size(); ++at) {
        for (std::size_t row = 0; row < 300; ++row) {
            if (!std::isnan(counts[at][row]))
                counts[at][row] = 1000.0 * std::pow(0.95 + as_double(row) / 3000.0, as_double(at));
        }
    }
    const std::vector<double> filled = YearlyValues(ten_years, counts).in_year(2015);
    for (std::size_t row = 0; row < 300; ++row)
        CHECK((std::isnan(counts[5][row]) || filled[row] == counts[5][row]));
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
