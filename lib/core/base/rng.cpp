#include "base/rng.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

// Boost's distributions give the same draws with every standard library; std's do not.
namespace lnet {

void Rng::refill() {
    const r123::Philox4x64::ctr_type counter{
        {blocks_drawn_++, static_cast<std::uint64_t>(purpose_), 0, 0}};
    const r123::Philox4x64::key_type key{{seed_, stream_}};
    const r123::Philox4x64::ctr_type drawn = r123::Philox4x64{}(counter, key);
    std::copy(drawn.begin(), drawn.end(), block_.begin());
    used_ = 0;
}

double Rng::normal() { return boost::random::normal_distribution<double>()(*this); }

std::size_t Rng::poisson(double mean) {
    if (mean <= 0.0) return 0;
    return static_cast<std::size_t>(boost::random::poisson_distribution<std::int64_t>(mean)(*this));
}

std::size_t Rng::binomial(std::size_t trials, double chance) {
    if (trials == 0 || chance <= 0.0) return 0;
    if (chance >= 1.0) return trials;
    return static_cast<std::size_t>(boost::random::binomial_distribution<std::int64_t>(
        static_cast<std::int64_t>(trials), chance)(*this));
}

}  // namespace lnet
