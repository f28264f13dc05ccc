#include "methods/effect/mixture.hpp"

#include <Eigen/Core>
#include <cmath>

#include "regression/negative_binomial.hpp"

namespace lnet::effect {

std::vector<Expectation> posterior_means(std::span<const double> counts,
                                         std::span<const double> typical,
                                         std::span<const double> weights) {
    constexpr int below = 11, parts = 24, rounds = 150;
    using Parts = Eigen::Array<double, parts, 1>;
    const auto sites = static_cast<Eigen::Index>(counts.size());
    const Eigen::Map<const Eigen::ArrayXd> count(counts.data(), sites), mean(typical.data(), sites),
        weight(weights.data(), sites);
    // The ratios run from 1/30 to 90 times the usual one. Near it they are close, for large counts.
    const Parts steps = 0.3 * Parts::LinSpaced(-below, parts - 1 - below);
    const Parts ratio = (0.25 * steps.sinh()).exp() * ((weight * count).sum() + 0.5) /
                        ((weight * mean).sum() + 0.5);
    const Parts overdispersion = (0.05 * steps.cosh()).square();

    Eigen::Matrix<double, parts, Eigen::Dynamic> likelihood(parts, sites);
    for (Eigen::Index site = 0; site < sites; ++site) {
        Parts logs;
        for (int part = 0; part < parts; ++part)
            logs[part] = negative_binomial_kernel(count[site], mean[site] * ratio[part],
                                                  overdispersion[part]);
        likelihood.col(site) = (logs - logs.maxCoeff()).max(-300.0).exp();
    }
    // The EM algorithm. Stopping it early keeps the prior smooth.
    Parts share = 1.0 / steps.cosh();
    for (int round = 0; round < rounds; ++round) {
        const Eigen::VectorXd pull = weight / (likelihood.transpose() * share.matrix()).array();
        share = (share * (likelihood * pull).array() / weight.sum()).max(1e-12);
    }

    std::vector<Expectation> posterior;
    posterior.reserve(counts.size());
    for (Eigen::Index site = 0; site < sites; ++site) {
        Parts chance = share * likelihood.col(site).array();
        chance /= chance.sum();
        const Parts shape = 1.0 / overdispersion + count[site];
        const Parts own = shape / (1.0 + 1.0 / (overdispersion * ratio * mean[site]));
        const double centre = (chance * own).sum();
        posterior.push_back(
            {centre, (chance * (own.square() / shape + (own - centre).square())).sum()});
    }
    return posterior;
}

}  // namespace lnet::effect
