#include "nulls/fitted_model.hpp"

#include "analyses/fit/fit.hpp"
#include "columns/intensity.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

/// The mean of the offsets and of their squares, on a line of length 1000 taken as 1.
std::pair<double, double> moments(std::span<const Location> events) {
    std::pair sums{0.0, 0.0};
    for (const Location event : events) {
        sums.first += event.offset / 1000.0 / as_double(events.size());
        sums.second += std::pow(event.offset / 1000.0, 2) / as_double(events.size());
    }
    return sums;
}

Document fitted_slope(std::uint64_t seed) {
    const Network line = make_line(1000);
    Document document = make_document(line, uniform_events(line, 400, seed));
    fit::Options options;
    options.formula = "~ x";
    Context context;
    document.store(fit::analyse(document, options, context).result);
    return document;
}

TEST_CASE("simulations of a fit keep its sufficient statistic, and leave the rest free") {
    const Document document = fitted_slope(1);
    const auto model = FittedModel::of(document, "fit");
    REQUIRE(model != nullptr);
    const Sampler sampler(read_surface(document, "fit"));
    const double mean = moments(document.events()).first;
    Rng rng(1);
    double of_slope = 0.0, of_curve = 0.0;
    for (int run = 0; run < 400; ++run) {
        const auto [first, second] = moments(model->draw_alike(sampler, rng));
        of_slope += std::pow(first - mean, 2);
        of_curve += std::pow(second - first + 1.0 / 6.0, 2);
    }
    // For 400 free events these sums are 1/12 and 1/180.
    CHECK(of_slope < 0.01 / 12.0);
    CHECK(std::abs(of_curve * 180.0 - 1.0) < 0.25);
}

TEST_CASE("a model fitted anew is what lnet-fit makes of those events") {
    const Document first = fitted_slope(1);
    const Document second = fitted_slope(2);
    const Surface again =
        scaled_to(first.network(), FittedModel::of(first, "fit")->refit(second.events()), 400.0);
    const Surface direct = read_surface(second, "fit");
    for (const double offset : {1.0, 500.1, 999.0})
        CHECK(std::abs(again.at({0, offset}) / direct.at({0, offset}) - 1.0) < 1e-3);
}

}  // namespace
}  // namespace lnet::test
