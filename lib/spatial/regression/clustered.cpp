#include "regression/clustered.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <numeric>

#include "base/numbers.hpp"
#include "regression/likelihood.hpp"

namespace lnet {
using namespace fitting;

namespace {

Matrix as_square(std::span<const double> values, const Basis& basis) {
    const Index side = index(basis.design.columns());
    return Eigen::Map<const Matrix>(values.data(), side, side);
}

/// The deviance is a sum of squared normals, weighted by the eigenvalues of `effects`. Matching two
/// moments (Satterthwaite 1946) makes that an F statistic.
double weighted_tail(double deviance, const Matrix& effects, double error_degrees) {
    const double sum = effects.trace();
    if (!(sum > 0.0)) return missing;
    const double degrees = sum * sum / effects.squaredNorm();
    return boost::math::ibeta(error_degrees / 2.0, degrees / 2.0,
                              error_degrees / (error_degrees + degrees * deviance / sum));
}

}  // namespace

std::vector<std::uint32_t> equal_blocks(std::span<const Point> points,
                                        std::span<const double> weights, std::uint32_t side) {
    std::vector<std::pair<std::array<double, 3>, std::size_t>> rows;
    rows.reserve(points.size());
    for (std::size_t row = 0; row < points.size(); ++row)
        rows.push_back({{points[row].x, points[row].y, 0.0}, row});
    std::vector<std::uint32_t> block(rows.size());
    const double total = accurate_sum(weights);
    for (const std::uint32_t parts : {side, side * side}) {
        std::sort(rows.begin(), rows.end());
        double before = 0.0;
        std::array last{missing, missing, missing};
        std::uint32_t own = 0;
        for (auto& [key, row] : rows) {
            // A junction and its events are one point, and must not be parted.
            if (std::exchange(last, key) != key)
                own = std::min(parts - 1, static_cast<std::uint32_t>(before / total * parts));
            block[row] = own;
            if (row < weights.size()) before += weights[row];
            key = {as_double(own), points[row].y, points[row].x};
        }
    }
    return block;
}

ClusteredDeviance::ClusteredDeviance(const Basis& basis, std::span<const double> plain,
                                     std::span<const double> robust, double error_degrees)
    : basis_(basis), error_degrees_(error_degrees) {
    const Matrix information = inverse(as_square(plain, basis).llt());
    const Matrix root = Eigen::LLT<Matrix>(information).matrixL();
    root_ = stored(root);
    effects_ = stored(root.transpose() * as_square(robust, basis) * root);
}

double ClusteredDeviance::p_value(double deviance, std::size_t first, std::size_t end) const {
    const Index size = index(end - first);
    return weighted_tail(deviance,
                         as_square(effects_, basis_).block(index(first), index(first), size, size),
                         error_degrees_);
}

double ClusteredDeviance::p_value(double deviance, const Design& smaller) const {
    const auto weights = view(smaller.weights);
    const Matrix weighted =
        (weights / weights.sum()).asDiagonal() * view(smaller).topRows(weights.size());
    const Matrix coordinates = view(basis_.design).topRows(weights.size()).transpose() * weighted;
    const Matrix kept = as_square(root_, basis_).transpose() * coordinates;
    const Matrix across = kept.transpose();
    const Matrix rest = Matrix::Identity(kept.rows(), kept.rows()) -
                        kept * Eigen::LLT<Matrix>(across * kept).solve(across);
    return weighted_tail(deviance, rest * as_square(effects_, basis_) * rest, error_degrees_);
}

}  // namespace lnet
