#include "methods/rho/log_linear.hpp"

#include <Eigen/Cholesky>
#include <cmath>

namespace lnet::fitting {

std::pair<Vector, double> tilted(const Rows& x, const Vector& weights, const Vector& slopes) {
    Vector shares = x * slopes;
    const double top = shares.maxCoeff();
    shares = weights.array() * (shares.array() - top).exp();
    const double sum = shares.sum();
    return {shares / sum, top + std::log(sum)};
}

Vector fit_slopes(const Rows& x, const Vector& weights, const Vector& mean, Vector& slopes,
                  double ridge) {
    std::pair<Vector, double> fit = tilted(x, weights, slopes);
    for (int round = 0; round < 100; ++round) {
        Moments now(x, fit.first);
        now.covariance.diagonal().array() += 1e-9 + ridge;
        const Vector score = mean - now.mean - ridge * slopes;
        Vector step = now.covariance.llt().solve(score);
        const double decrement = step.dot(score);
        if (!(decrement > 1e-13)) break;
        for (int halving = 0; halving < 60; ++halving, step /= 2.0) {
            std::pair<Vector, double> next = tilted(x, weights, slopes + step);
            const double rise = (mean - ridge * (slopes + step / 2.0)).dot(step);
            if (!std::isfinite(next.second) || next.second - fit.second > rise) continue;
            fit = std::move(next);
            slopes += step;
            break;
        }
        if (decrement < 1e-7) break;  // the next would be about its square
    }
    return fit.first;
}

}  // namespace lnet::fitting
