#include "base/distributions.hpp"

#include <boost/math/special_functions/gamma.hpp>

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

}  // namespace lnet
