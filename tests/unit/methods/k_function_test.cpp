#include "methods/kfunc/k_function.hpp"

#include "base/error.hpp"
#include "methods/kfunc/expected_k.hpp"
#include "montecarlo/envelope.hpp"
#include "simulate/sampler.hpp"
#include "support/brute_force.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"
#include "support/shared.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

std::vector<double> brute_k(const Pattern& pattern, const KOptions& options,
                            const std::vector<double>& lambda) {
    const BruteForce brute(pattern.network);
    const std::size_t n = pattern.events.size();
    double divisor = lambda.empty() ? as_double(n * (n - 1)) / pattern.network.total_length() : 0.0;
    for (const double value : lambda) divisor += 1.0 / value;
    const std::vector<double> r = options.distances();
    std::vector<double> k(r.size(), 0.0);
    for (std::size_t pair = 0; pair < n * n; ++pair) {
        const std::size_t i = pair / n;
        const std::size_t j = pair % n;
        const double d = brute.distance(pattern.events[i], pattern.events[j]);
        if (i == j || d == infinity) continue;
        if (d <= BruteForce::tie && options.coincident == Coincident::ignore) continue;
        double weight = lambda.empty() ? 1.0 : 1.0 / (lambda[i] * lambda[j]);
        if (options.correction == Correction::ang) weight /= brute.perimeter(pattern.events[i], d);
        for (std::size_t step = 0; step < r.size(); ++step) {
            if (d <= r[step] + BruteForce::tie) k[step] += weight / divisor;
        }
    }
    return k;
}

}  // namespace

TEST_CASE("K divides each pair by the number of places equally far away") {
    const std::vector<Location> events{{0, 10.0}, {1, 50.0}};
    const std::vector<double> k =
        k_function(make_star(3, 100.0), events, {.r_max = 80.0, .steps = 2});
    // At 60 m the first event reaches all three arms; the second overshoots the tip of its own.
    CHECK(k[1] == 0.0);
    CHECK(k[2] == near(300.0 / 2 * (1.0 / 3 + 1.0 / 2), 1e-12));
}

TEST_CASE("a pair on one junction counts from zero, over the directions that leave it") {
    const std::vector<Location> events{{0, 0.0}, {2, 0.0}};
    const Network star = make_star(4, 100.0);
    CHECK(k_function(star, events, {.steps = 1})[0] == near(400.0 / 4, 1e-12));
    CHECK(k_function(star, events, {.steps = 1, .coincident = Coincident::ignore})[1] == 0.0);
}

TEST_CASE("K equals brute force on awkward networks, however they are drawn") {
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        CAPTURE(seed);
        const Pattern pattern = awkward_pattern(seed);
        const KOptions options{
            .r_max = 8.0,
            .steps = 16,
            .correction = seed % 5 == 0 ? Correction::none : Correction::ang,
            .coincident = seed % 7 == 0 ? Coincident::ignore : Coincident::count};
        std::vector<double> lambda(seed % 3 == 0 ? pattern.events.size() : 0);
        Rng rng(seed);
        for (double& value : lambda) value = rng.uniform(0.1, 2.0);

        const std::vector<double> expected = brute_k(pattern, options, lambda);
        CHECK(gap(k_function(pattern.network, pattern.events, options, lambda), expected) < 1e-12);
        const Pattern other = redrawn(pattern, seed);
        CHECK(gap(k_function(other.network, other.events, options, lambda), expected) < 1e-12);
    }
}

TEST_CASE("K equals the reference") {
    if (!have_shared()) return;
    for (const std::string& name : small_data_sets) {
        CAPTURE(name);
        const DataSet data(name);
        const Reference reference(name, "k");
        const std::vector<double> r = reference.numbers("r");
        const std::vector<double> lambda = reference.numbers("lambda");
        const auto k = [&](Correction correction, Normaliser normaliser,
                           std::span<const double> at) {
            return k_function(data.network, data.events,
                              {r.back(), r.size() - 1, correction, Coincident::ignore, normaliser},
                              at);
        };
        CHECK(gap(k(Correction::none, {}, {}), reference.numbers("none/exact")) < 1e-9);
        CHECK(gap(k(Correction::ang, {}, {}), reference.numbers("Ang/exact")) < 1e-9);
        CHECK(gap(k(Correction::ang, Normaliser::length, lambda),
                  reference.numbers("inhom/exact")) < 1e-9);
        CHECK(gap(k(Correction::ang, Normaliser::intensity, lambda),
                  reference.numbers("inhom_normalised/exact")) < 1e-9);
    }
}

TEST_CASE("the expectation of the uncorrected K is the mean length of a disc") {
    CHECK(mean_disc_length(make_line(10.0), {.r_max = 4.0, .steps = 1}).length[1] ==
          near(2.0 * 4.0 - 4.0 * 4.0 / 10.0, 1e-12));
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        const Network network = awkward_pattern(seed).network;
        const BruteForce brute(network);
        double sum = 0.0;
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
            const double width = network.edge(edge).length / 200.0;
            for (int at = 0; at < 200; ++at)
                sum += width * brute.disc_length({edge, (at + 0.5) * width}, 3.3);
        }
        CHECK(mean_disc_length(network, {.r_max = 3.3, .steps = 3}).length[3] ==
              near(sum / network.total_length(), 1e-4));
    }
}

TEST_CASE("past its budget, the mean length of a disc is taken from a sample of edges") {
    const Network grid = make_grid(50, 1.0);
    const KOptions options{.r_max = 5.0, .steps = 5};
    const MeanDiscLength whole = mean_disc_length(grid, options, infinity);
    const MeanDiscLength sampled = mean_disc_length(grid, options, 1e4);
    CHECK(whole.exact);
    CHECK_FALSE(sampled.exact);
    CHECK(gap(sampled.length, whole.length) < 0.01);
}

TEST_CASE("under randomness K is r, and the envelope test rejects one run in twenty") {
    const Network grid = make_grid(4, 100.0);
    const Process random = binomial_process(Sampler(grid), 15);
    const KOptions options{.r_max = 200.0, .steps = 10};
    const Statistic k = [&](Rng& rng) { return k_function(grid, random(rng), options); };
    CHECK(gap(run_replicates({.count = 20000}, 11, k).mean(), options.distances()) < 0.005);

    double rejected = 0.0;
    for (std::uint64_t run = 0; run < 1000; ++run) {
        Rng rng(run);
        rejected +=
            envelope_test(k(rng), run_replicates({run, 0, 39}, 11, k)).p_value <= 0.05 ? 1 : 0;
    }
    CHECK(std::abs(binomial_z(rejected, 1000, 0.05)) < 3.0);
}

TEST_CASE("K refuses too few events and an intensity that is not positive") {
    const Network line = make_line(10.0);
    const std::vector<Location> two{{0, 1.0}, {0, 2.0}};
    CHECK_REFUSED(k_function(line, std::span(two).first(1), {}), DataError, "at least two");
    CHECK_REFUSED(k_function(line, two, {}, std::vector{1.0, 0.0}), DataError, "row 1");
}
