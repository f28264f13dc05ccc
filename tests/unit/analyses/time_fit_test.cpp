#include "analyses/fit/fit.hpp"
#include "base/calendar.hpp"
#include "columns/changing.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

constexpr int first_day = 18'262, day_count = 731;  // 2020 and 2021
constexpr int opening = first_day + 200;            // of every fifth road

/// A grid whose traffic changes from one year to the next, with rain that matters more on half of
/// its roads. The series lacks every fiftieth day.
struct RainyTown {
    Network network = make_grid(5, 100.0);
    std::array<std::vector<double>, 2> traffic;
    std::vector<double> rain, fast;
    Document document;
    /// The table of every open road on every known day, and its counts.
    Design expanded{{"(Intercept)", "traffic", "rain", "fast", "trend", "rain:fast"}, {}, {}, {}};
    std::vector<double> counts;
    static constexpr std::array truth{-11.0, 0.6, 0.2, 0.3, -0.1, 0.25};

    /// `noise` is the spread of the log rate between runs of three days.
    RainyTown(std::uint64_t seed, double noise) {
        Rng rng(seed);
        Column opened(Column::Kind::text), dates(Column::Kind::text), times(Column::Kind::text);
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
            traffic[0].push_back(200.0 + 2000.0 * rng.uniform());
            traffic[1].push_back(traffic[0].back() * (0.5 + rng.uniform()));
            fast.push_back(edge % 2);
            edge % 5 == 0 ? opened.push_text(date_text(opening)) : opened.push_null();
        }
        std::vector<Location> events;
        std::vector<std::array<double, 6>> rows;
        double wet = 0.0, spell = 0.0;
        for (int day = first_day; day < first_day + day_count; ++day) {
            if (day % 3 == 0) {
                wet = std::floor(3.0 * rng.uniform());
                spell = noise * rng.normal();
            }
            const bool is_known = day % 50 != 0;
            dates.push_text(date_text(day));
            rain.push_back(is_known ? wet : missing);
            for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
                if (edge % 5 == 0 && day < opening) continue;
                const std::array row{1.0,
                                     std::log(traffic.at(day < first_day + 366 ? 0 : 1)[edge]),
                                     wet,
                                     fast[edge],
                                     (day + 0.5 - first_day - day_count / 2.0) / days_per_year,
                                     wet * fast[edge]};
                double log_rate = spell;
                for (std::size_t at = 0; at < row.size(); ++at)
                    log_rate += row.at(at) * truth.at(at);
                const std::size_t count = rng.poisson(100.0 * std::exp(log_rate));
                for (std::size_t event = 0; event < count; ++event) {
                    events.push_back({edge, 1.0 + 98.0 * rng.uniform()});
                    times.push_text(date_text(day));
                }
                if (!is_known) continue;
                rows.push_back(row);
                counts.push_back(as_double(count));
            }
        }
        expanded.offset.assign(rows.size(), 0.0);
        expanded.weights.assign(rows.size(), 100.0);
        for (std::size_t column = 0; column < truth.size(); ++column) {
            for (const auto& row : rows) expanded.values.push_back(row.at(column));
        }
        document = make_document(network, events);
        document.set_column("events", "time", std::move(times));
        document.set_column("edges", "build_opened", std::move(opened));
        document.set_column("edges", "flow_2020", traffic[0]);
        document.set_column("edges", "flow_2021", traffic[1]);
        document.set_column("edges", "fast", fast);
        Table series;
        series.set("date", std::move(dates));
        series.set("rain", rain);
        document.set_table(series_table, std::move(series));
        fit::Options options;
        options.formula = "~ log(flow) + rain * fast + trend";
        Context context;
        document.store(fit::analyse(document, options, context).result);
    }
};

TEST_CASE("a fit in time is that of the table of every road on every day") {
    const RainyTown town(1, 0.0);
    const Basis basis = orthonormal_basis(town.expanded);
    const Fit whole = maximise_counts(basis, town.counts, basis.design.columns());
    const Estimates expected = original_coefficients(basis, whole);
    // A closed road counts for a millionth.
    CHECK(gap(town.document.numbers("coefficients", "estimate"), expected.value) < 1e-6);
    CHECK(gap(town.document.numbers("coefficients", "se"), expected.error) < 1e-6);
    CHECK(town.document.summary("fit").number("loglik") == near(whole.log_likelihood, 1e-7));
    CHECK(accurate_sum(town.document.numbers("edges", "fit_expected")) ==
          near(accurate_sum(town.counts), 1e-9));
}

TEST_CASE("intervals in time cover the truth, though days differ by more than chance") {
    constexpr int runs = 40;
    double covered = 0.0, plainly = 0.0;
    for (std::uint64_t seed = 1; seed <= runs; ++seed) {
        const RainyTown town(seed, 0.6);
        const auto column = [&](const char* name) {
            return town.document.numbers("coefficients", name);
        };
        for (const std::size_t term : {2U, 4U}) {  // rain and the trend
            const double truth = RainyTown::truth.at(term);
            covered += as_double(column("lower")[term] < truth && truth < column("upper")[term]);
            plainly +=
                as_double(std::abs(column("estimate")[term] - truth) < 1.96 * column("se")[term]);
        }
    }
    CHECK(std::abs(binomial_z(covered, 2 * runs, 0.95)) < 2.5);
    CHECK(binomial_z(plainly, 2 * runs, 0.95) < -5.0);
}

}  // namespace
}  // namespace lnet::test
