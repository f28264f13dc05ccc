#include "montecarlo/envelope.hpp"

#include "base/error.hpp"
#include "support/checks.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

std::vector<double> random_walk(Rng& rng) {
    std::vector<double> walk(8);
    double position = 0.0;
    for (double& step : walk) step = position += rng.normal();
    return walk;
}

}  // namespace

TEST_CASE("a replicate depends on the seed and its number alone") {
    set_thread_limit(3);
    const Replicates whole = run_replicates({7, 0, 10}, 8, random_walk);
    set_thread_limit(1);
    const Replicates part = run_replicates({7, 6, 4}, 8, random_walk);
    set_thread_limit(0);
    CHECK(whole[6][7] == part[0][7]);
    CHECK(whole[9][0] == part[3][0]);
    CHECK(whole[0][0] != run_replicates({8, 0, 1}, 8, random_walk)[0][0]);
}

TEST_CASE("a p-value counts the observed value and its ties") {
    CHECK(upper_tail_p(5.0, std::vector{1.0, 2.0, 3.0}) == 0.25);
    CHECK(upper_tail_p(0.1 + 0.2, std::vector{0.3, 0.0, 1.0}) == 0.75);
}

TEST_CASE("a curve leaves the global envelope exactly when the test rejects, at its level") {
    double rejected = 0.0;
    for (std::uint64_t run = 0; run < 2000; ++run) {
        Rng rng(run);
        const std::vector<double> observed = random_walk(rng);
        const Envelope envelope =
            envelope_test(observed, run_replicates({run, 0, 99}, 8, random_walk));
        if (!find_departures(observed, envelope).empty()) CHECK(envelope.p_value <= 0.05);
        rejected += envelope.p_value <= 0.05 ? 1 : 0;
    }
    CHECK(std::abs(binomial_z(rejected, 2000, 0.05)) < 3.0);
}

TEST_CASE("a curve beyond all simulations has the least p-value, and one equal to them has 1") {
    const Replicates simulated = run_replicates({1, 0, 99}, 8, random_walk);
    const std::vector<double> high(8, 100.0);
    const Envelope envelope = envelope_test(high, simulated);
    CHECK(envelope.p_value == 0.01);
    CHECK(find_departures(high, envelope).size() == 1);
    CHECK(envelope_test(std::vector(8, 0.0), Replicates(19, 8)).p_value == 1.0);
}

TEST_CASE("more simulated values than memory should hold are refused") {
    CHECK_REFUSED(Replicates(1'000'000, 1000), UsageError, "lower --sim");
}
