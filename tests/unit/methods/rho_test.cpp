#include "methods/rho/rho.hpp"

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
