#include "base/distributions.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <numbers>

namespace lnet {
namespace {

namespace policies = boost::math::policies;
/// Long doubles would be ten times slower, and differ from processor to processor.
constexpr policies::policy<policies::promote_double<false>,
                           policies::overflow_error<policies::ignore_error>>
    in_doubles;

}  // namespace

double chi_squared_tail(double value, double degrees_of_freedom) {
    if (value <= 0.0 || degrees_of_freedom <= 0.0) return 1.0;
    if (std::isinf(value)) return 0.0;
    return boost::math::gamma_q(degrees_of_freedom / 2.0, value / 2.0, in_doubles);
}

double student_tail(double t, double degrees_of_freedom) {
    return cdf(complement(boost::math::students_t(degrees_of_freedom), t));
}

double student_quantile(double chance, double degrees_of_freedom) {
    return quantile(boost::math::students_t(degrees_of_freedom), chance);
}

double normal_tail(double z) { return std::erfc(z / std::numbers::sqrt2) / 2.0; }

double binomial_tail(double successes, double trials, double chance) {
    if (successes <= 0.0) return 1.0;
    if (successes > trials) return 0.0;
    return boost::math::ibeta(successes, trials - successes + 1.0, std::clamp(chance, 0.0, 1.0),
                              in_doubles);
}

double binomial_head(double successes, double trials, double chance) {
    if (successes >= trials) return 1.0;
    if (successes == 0.0) return std::exp(trials * std::log1p(-std::min(chance, 1.0)));
    return boost::math::ibetac(successes + 1.0, trials - successes, std::clamp(chance, 0.0, 1.0),
                               in_doubles);
}

}  // namespace lnet
