#include "methods/rho/single_index.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace lnet::fitting {
namespace {

constexpr Index nodes = 256;
/// Of the link's squared coefficients. It keeps the link finite where there are no events.
constexpr double link_ridge = 0.25;

/// Evenly spaced values of the index. A row is shared between the two on either side of it, so
/// that the likelihood changes smoothly with the index.
struct Grid {
    double low, step;

    /// The node below a value, and the share of the one above.
    [[nodiscard]] std::pair<Index, double> locate(double value) const {
        const double place = std::clamp((value - low) / step, 0.0, nodes - 1.000001);
        const auto node = static_cast<Index>(place);
        return {node, place - static_cast<double>(node)};
    }

    [[nodiscard]] Vector sums(const Eigen::Ref<const Vector>& values, const Vector& weights) const {
        Vector found = Vector::Zero(nodes);
        for (Index row = 0; row < weights.size(); ++row) {
            const auto [node, above] = locate(values[row]);
            found[node] += weights[row] * (1.0 - above);
            found[node + 1] += weights[row] * above;
        }
        return found;
    }
};

/// At each node: a line, and rounded corners at quantiles of the events.
Matrix link_basis(const Vector& events) {
    const double n = events.sum();
    Eigen::ArrayXd place = Eigen::ArrayXd::LinSpaced(nodes, 0.0, nodes - 1.0);
    place -= (place * events.array()).sum() / n;
    place /= std::sqrt((place.square() * events.array()).sum() / n);
    const double corners = std::floor(std::clamp(std::cbrt(n) / 2.0, 2.0, 8.0));
    Matrix basis(nodes, static_cast<Index>(corners) + 1);
    basis.col(0) = place;
    Index node = 0;
    double below = events[0];
    for (Index corner = 1; corner < basis.cols(); ++corner) {
        while (below < n * (static_cast<double>(corner) - 0.5) / corners) below += events[++node];
        basis.col(corner) = ((place - place[node]).square() + 9.0 / corners / corners).sqrt();
    }
    return basis;
}

/// The best link for one direction.
struct Profile {
    Profile(const IndexData& data, const Grid& grid, const Matrix& basis, const Vector& direction,
            Vector start)
        : values(data.z * direction), link(std::move(start)) {
        const Vector roads = grid.sums(values.head(data.exposure.size()), data.exposure);
        const Vector events = grid.sums(values.tail(data.counts.size()), data.counts);
        const double n = events.sum();
        expected =
            n * fit_slopes(basis, roads, basis.transpose() * events / n, link, link_ridge / n);
        logs = (basis * link).array() - tilted(basis, roads, link).second + std::log(n);
        likelihood = events.dot(logs) - link_ridge * link.squaredNorm() / 2.0;
    }

    Vector values;          ///< of the index, in each row
    Vector link;            ///< the coefficients of the basis
    Vector logs, expected;  ///< at each node, the log of the rate and the number of events
    double likelihood = 0.0;
};

/// The derivative of the likelihood by the direction.
Vector score_of(const IndexData& data, const Grid& grid, const Profile& fit) {
    const Vector rates = fit.logs.array().exp();
    const Index roads = data.exposure.size();
    Vector parts(data.z.rows());
    for (Index row = 0; row < parts.size(); ++row) {
        const Index node = grid.locate(fit.values[row]).first;
        parts[row] = row < roads ? data.exposure[row] * (rates[node] - rates[node + 1])
                                 : data.counts[row - roads] * (fit.logs[node + 1] - fit.logs[node]);
    }
    return data.z.transpose() * parts / grid.step;
}

/// Fisher's information on the direction, less what a change of the link could mimic.
Matrix information_of(const IndexData& data, const Grid& grid, const Matrix& basis,
                      const Profile& fit) {
    const Vector rates = fit.logs.array().exp();
    const Rows roads = data.z.topRows(data.exposure.size());
    Eigen::ArrayXd weights(roads.rows());
    Matrix sums = Matrix::Zero(roads.cols(), nodes);
    for (Index row = 0; row < roads.rows(); ++row) {
        const auto [node, above] = grid.locate(fit.values[row]);
        const double slope = (fit.logs[node + 1] - fit.logs[node]) / grid.step;
        const double below = data.exposure[row] * rates[node] * (1.0 - above) * slope;
        const double beyond = data.exposure[row] * rates[node + 1] * above * slope;
        weights[row] = (below + beyond) * slope;
        sums.col(node) += below * roads.row(row).transpose();
        sums.col(node + 1) += beyond * roads.row(row).transpose();
    }
    Matrix terms(nodes, basis.cols() + 1);
    terms << basis, Vector::Ones(nodes);
    Vector ridge = Vector::Constant(terms.cols(), link_ridge);
    ridge[basis.cols()] = 0.0;
    const Matrix shared = sums * terms;
    return cross_product(roads, weights, Vector::Zero(roads.cols())) -
           shared *
               cross_product(terms, fit.expected.array(), ridge).llt().solve(shared.transpose());
}

}  // namespace

Vector fit_single_index(const IndexData& data, const Vector& start, Matrix restraint) {
    const Vector at_events = data.z.bottomRows(data.counts.size()) * start;
    const auto is_counted = data.counts.array() > 0.0;
    const double low = is_counted.select(at_events, infinity).minCoeff();
    const double range = is_counted.select(at_events, -infinity).maxCoeff() - low;
    if (!(range > 1e-6)) return start;
    const Grid grid{low - range / 4.0, 1.5 * range / (nodes - 1)};
    const Matrix basis = link_basis(grid.sums(at_events, data.counts));
    // The link can undo a change of length, so that is ruled out.
    restraint += 1e3 * data.counts.sum() * start * start.transpose();

    Profile fit(data, grid, basis, start, Vector::Zero(basis.cols()));
    Matrix curvature = information_of(data, grid, basis, fit) + restraint;
    Vector move = Vector::Zero(start.size()), score = score_of(data, grid, fit);
    for (int round = 0; round < 30; ++round) {
        Vector step = curvature.llt().solve(score);
        if (!(step.dot(score) > 0.003)) break;  // about a twentieth of a standard error
        bool is_better = false;
        for (int halving = 0; halving < 6 && !is_better; ++halving) {
            if (halving > 0) step /= 2.0;
            Profile next(data, grid, basis, start + move + step, fit.link);
            is_better =
                next.likelihood - fit.likelihood > (move + step / 2.0).dot(restraint * step);
            if (is_better) fit = std::move(next);
        }
        if (!is_better) break;
        move += step;
        // The update of Broyden, Fletcher, Goldfarb and Shanno.
        const Vector fall = score - (score_of(data, grid, fit) - restraint * move);
        const Vector foreseen = curvature * step;
        score -= fall;
        if (fall.dot(step) > 0.0) {
            curvature += fall * fall.transpose() / fall.dot(step) -
                         foreseen * foreseen.transpose() / foreseen.dot(step);
        }
    }
    return (start + move).normalized();
}

}  // namespace lnet::fitting
