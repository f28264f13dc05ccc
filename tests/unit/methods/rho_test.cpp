#include "methods/rho/rho.hpp"

#include "base/rng.hpp"
#include "support/checks.hpp"

using namespace lnet;

TEST_CASE("the limiting distributions have their tabulated percentage points") {
    CHECK(std::abs(kolmogorov_tail(1.3580986) - 0.05) < 1e-7);
    CHECK(std::abs(cramer_tail(0.46136) - 0.05) < 1e-5);
    CHECK(std::abs(cramer_tail(0.11888) - 0.5) < 1e-5);
    CHECK(std::abs(anderson_tail(2.4923672) - 0.05) < 1e-6);
    CHECK(std::abs(anderson_tail(3.878125) - 0.01) < 1e-6);
    CHECK(anderson_tail(0.02) > 0.9999);
}

TEST_CASE("the bands of both estimators cover a level rate, at the ends of the range too") {
    const Spread spread({{0.0, 1.0, 1.0}});
    const std::vector<double> z{0.0, 0.05, 0.5, 1.0};
    for (const RhoMethod method : {RhoMethod::ratio, RhoMethod::reweight}) {
        Rng rng(1);
        std::vector<double> covered(z.size(), 0.0);
        for (int run = 0; run < 400; ++run) {
            std::vector<EventValue> values(rng.poisson(500.0));
            for (EventValue& event : values) event.value = rng.uniform();
            const RhoCurve curve = estimate_rho(spread, values, z, 0.08, method);
            for (std::size_t at = 0; at < z.size(); ++at)
                covered[at] += curve.lower[at] <= 500.0 && curve.upper[at] >= 500.0 ? 1.0 : 0.0;
        }
        for (const double count : covered) CHECK(std::abs(count / 400.0 - 0.96) < 0.035);
    }
}
