#include "methods/rho/reduction.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/distributions.hpp"
#include "base/error.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "methods/rho/single_index.hpp"
#include "regression/clustered.hpp"

namespace lnet {
namespace {

using fitting::fit_slopes;
using fitting::Index;
using fitting::Matrix;
using fitting::Moments;
using fitting::Rows;
using fitting::tilted;
using fitting::Vector;

constexpr std::uint32_t blocks_across = 7, block_count = blocks_across * blocks_across;
constexpr std::uint32_t fold_count = 10;

/// The covariates, centred and uncorrelated with variance 1 on the roads.
struct Whitened {
    explicit Whitened(const CovariateSample& sample)
        : z(Eigen::Map<const Matrix>(sample.values.data(), fitting::index(sample.weights.size()),
                                     fitting::index(sample.names.size()))),
          exposure(fitting::view(sample.weights).head(fitting::index(sample.road_rows))),
          counts(fitting::view(sample.weights).tail(z.rows() - exposure.size())),
          mean(roads().transpose() * exposure / exposure.sum()),
          root(Matrix::Zero(z.cols(), z.cols())) {
        z.rowwise() -= mean.transpose();
        const Vector shares = exposure / exposure.sum();
        for (Index column = 0; column < z.cols(); ++column) {
            const std::string& name = sample.names[static_cast<std::size_t>(column)];
            const auto product = [&](Index other) {
                return roads().col(column).cwiseProduct(roads().col(other)).dot(shares);
            };
            const double deviation = std::sqrt(product(column));
            if (!(deviation > 1e-10 * std::abs(mean[column])))
                throw DataError("the term {} is the same everywhere; leave it out",
                                in_quotes(name));
            for (Index before = 0; before < column; ++before) {
                root(column, before) = product(before);
                z.col(column) -= root(column, before) * z.col(before);
            }
            root(column, column) = std::sqrt(product(column));
            if (root(column, column) < 1e-6 * deviation)
                throw DataError("the term {} is a combination of those before it; leave one out",
                                in_quotes(name));
            z.col(column) /= root(column, column);
        }
        leverages = roads().rowwise().squaredNorm();
    }

    /// Those rows of `all`, of which the first are roads with the given exposure.
    Whitened(const Whitened& all, const std::vector<Index>& rows, Vector weights)
        : z(all.z(rows, Eigen::all)),
          exposure(std::move(weights)),
          counts(all.counts),
          leverages(roads().rowwise().squaredNorm()) {}

    [[nodiscard]] Rows roads() const { return z.topRows(exposure.size()); }
    [[nodiscard]] Rows events() const { return z.bottomRows(counts.size()); }

    Matrix z;
    Vector exposure, counts, mean, leverages;
    Matrix root;  ///< the lower Cholesky factor of the covariance
};

/// Half an event for each covariate, spread over the roads by their leverage.
Moments padding(const Whitened& data, const Vector& exposure) {
    Moments added(data.roads(), exposure.cwiseProduct(data.leverages));
    added.total = as_double(data.z.cols()) / 2.0;
    return added;
}

/// With the padding, a rare kind of road with no events has a moderate slope, not an infinite one.
Moments padded(Moments events, const Moments& added) {
    const double share = added.total / (events.total + added.total);
    const Vector gap = added.mean - events.mean;
    events.mean += share * gap;
    events.covariance +=
        share * (added.covariance - events.covariance + (1.0 - share) * gap * gap.transpose());
    return events;
}

struct Directions {
    Matrix vectors;  ///< of length 1, the strongest first
    Vector eigenvalues;
};

/// `slopes` is where the log-linear fit starts.
Directions directions(const Whitened& data, const Vector& exposure, const Vector& counts,
                      Reduction method, Vector slopes) {
    const bool is_adjusted = method == Reduction::adjusted;
    const Moments added = padding(data, exposure), plain(data.events(), counts);
    const Moments events = is_adjusted ? padded(plain, added) : plain;
    Moments roads(data.roads(),
                  is_adjusted ? fit_slopes(data.roads(), exposure, events.mean, slopes) : exposure);
    if (is_adjusted) roads.mean -= roads.covariance * slopes;
    const Matrix identity = Matrix::Identity(slopes.size(), slopes.size());
    const Matrix whiten = roads.covariance.llt().matrixL().solve(identity);
    const Vector shift = whiten * (events.mean - roads.mean);
    const Matrix spread = whiten * events.covariance * whiten.transpose();
    Matrix kernel = shift * shift.transpose();
    if (method == Reduction::save) {
        const Matrix excess = spread * (events.total / (events.total - 1.0)) - identity;
        kernel = excess * excess;
    } else if (is_adjusted) {
        // Its trace is the Kullback-Leibler divergence between the two normal distributions.
        const Eigen::SelfAdjointEigenSolver<Matrix> axes(spread);
        const Eigen::ArrayXd ratios = axes.eigenvalues().cwiseMax(1e-12);
        const Vector parts = ratios - 1.0 - ratios.log();
        kernel += axes.eigenvectors() * parts.asDiagonal() * axes.eigenvectors().transpose();
        kernel /= 2.0;
    } else if (method == Reduction::dr) {
        const Matrix excess = spread + kernel - identity;
        kernel = (excess * excess + 2.0 * shift.squaredNorm() * kernel) / 3.0;
    }
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(kernel);
    Matrix vectors = whiten.transpose() * solver.eigenvectors().rowwise().reverse();
    vectors.colwise().normalize();
    if (is_adjusted) {
        // Moments give a biased index if the terms are skewed and the rate is not log-linear.
        const Vector first = vectors.col(0);
        const Vector refined = fitting::fit_single_index(
            {data.z, exposure, counts}, first,
            added.total * (added.covariance + added.mean * added.mean.transpose()));
        // All turn with the first, so that they stay as distinct as they were.
        const Vector sum = first + refined;
        vectors = (identity - sum * sum.transpose() / sum.dot(first) +
                   2.0 * refined * first.transpose()) *
                  vectors;
    }
    return {std::move(vectors), solver.eigenvalues().reverse().cwiseMax(0.0)};
}

/// In each row, the logarithm of the factor by which a smooth function of an index corrects the
/// expected counts. It is a line in the index plus cosines of its rank, fitted on a fine grid.
Vector log_correction(const Vector& values, const Vector& expected, const Vector& counts) {
    constexpr Index cells = 1024;
    // Beyond the events the function is level, so that a far-out road cannot be given thousands.
    double low = infinity, high = -infinity;
    for (Index event = 0; event < counts.size(); ++event) {
        if (counts[event] == 0.0) continue;
        low = std::min(low, values[expected.size() + event]);
        high = std::max(high, values[expected.size() + event]);
    }
    const double width = std::max(high - low, 1e-3) / (cells - 3);
    const auto cell_of = [&](Index row) {
        return static_cast<Index>(std::clamp((values[row] - low) / width + 1.5, 0.0, cells - 1.0));
    };
    Vector roads = Vector::Zero(cells), events = Vector::Zero(cells);
    for (Index row = 0; row < expected.size(); ++row) roads[cell_of(row)] += expected[row];
    for (Index row = 0; row < counts.size(); ++row)
        events[cell_of(expected.size() + row)] += counts[row];
    const double n = events.sum(), total = roads.sum();
    // Two more events come just as expected. One is spread over the roads, and one over the grid,
    // which restrains the function at values that only the roads left out have.
    roads /= total;
    events = ((events + roads).array() + 1.0 / cells) / (n + 2.0);
    roads = (roads.array() * (n + 1.0) + 1.0 / cells) / (n + 2.0);
    Matrix basis(cells, static_cast<Index>(std::clamp(std::cbrt(n) / 2.0, 2.0, 12.0)) + 1);
    double below = 0.0;
    for (Index cell = 0; cell < cells; ++cell) {
        const double share = (roads[cell] + events[cell]) / 2.0;
        basis(cell, 0) = low + as_double(cell) * width;
        for (Index wave = 1; wave < basis.cols(); ++wave)
            basis(cell, wave) = std::cos(std::numbers::pi * as_double(wave) * (below + share / 2));
        below += share;
    }
    Vector slopes = Vector::Zero(basis.cols());
    fit_slopes(basis, roads, basis.transpose() * events, slopes);
    const Vector logs =
        (basis * slopes).array() - tilted(basis, roads, slopes).second + std::log(n / total);
    return Vector::NullaryExpr(values.size(), [&](Index row) { return logs[cell_of(row)]; });
}

/// What is found with one fold of blocks left out.
struct Refit {
    Matrix vectors;
    Matrix gains;  ///< of each index, in each of those blocks
};

Refit refit(const Whitened& data, const std::vector<std::uint32_t>& blocks, std::size_t fold,
            Reduction method, const Vector& slopes, Index count) {
    const Index roads = data.exposure.size(), events = data.counts.size();
    const auto block_of = [&](Index row) { return blocks[static_cast<std::size_t>(row)]; };
    const Vector kept = Vector::NullaryExpr(
        roads + events, [&](Index row) { return block_of(row) % fold_count == fold ? 0.0 : 1.0; });
    const Vector counts = data.counts.cwiseProduct(kept.tail(events));
    // A trace of the roads stays, lest a covariate that varies only there become constant.
    const Vector weights = kept.head(roads).cwiseMax(1e-4);
    const Vector exposure = data.exposure.cwiseProduct(weights);
    Refit found{directions(data, exposure, counts, method, slopes).vectors,
                Matrix::Zero(block_count, count)};
    Vector expected = data.exposure * (counts.sum() / exposure.sum());
    for (Index at = 0; at < count; ++at) {
        const Vector logs =
            log_correction(data.z * found.vectors.col(at), expected.cwiseProduct(weights), counts);
        const Vector next = expected.array() * logs.head(roads).array().exp();
        for (Index row = 0; row < kept.size(); ++row) {
            if (kept[row] > 0.0) continue;
            found.gains(block_of(row), at) +=
                row < roads ? expected[row] - next[row] : data.counts[row - roads] * logs[row];
        }
        expected = next;
    }
    return found;
}

/// The data for the refits, and their blocks. Roads that far outnumber the events add little but
/// time, so those with the least weight are sampled evenly, and stand for the rest.
Whitened thinned(const Whitened& data, const Vector& fitted, std::vector<std::uint32_t>& blocks) {
    const double most = 50'000.0 + 4.0 * data.counts.sum();
    const Vector reach = data.exposure.cwiseProduct(data.leverages);
    const Vector chances = most * (0.6 * fitted + 0.4 * reach / reach.sum());
    const bool keeps_all = as_double(chances.size()) <= most;
    std::vector<Index> rows;
    std::vector<double> exposure;
    double due = 0.5;
    for (Index row = 0; row < data.z.rows(); ++row) {
        if (row < chances.size()) {
            const double chance = keeps_all ? 1.0 : std::min(1.0, chances[row]);
            due += chance;
            if (due < 1.0) continue;
            due -= 1.0;
            exposure.push_back(data.exposure[row] / chance);
        }
        blocks[rows.size()] = blocks[static_cast<std::size_t>(row)];
        rows.push_back(row);
    }
    blocks.resize(rows.size());
    return {data, rows, fitting::view(exposure)};
}

/// The gains, and the jackknife's intervals. `to_loadings` turns a direction into loadings.
void add_validation(const std::vector<Refit>& refits, const Matrix& vectors,
                    const Matrix& to_loadings, double n, std::vector<CovariateIndex>& indices) {
    constexpr double folds = fold_count, blocks = block_count;
    for (std::size_t at = 0; at < indices.size(); ++at) {
        const Index column = fitting::index(at);
        Vector gains = Vector::Zero(block_count);
        Matrix loadings(vectors.rows(), fold_count);
        for (std::uint32_t fold = 0; fold < fold_count; ++fold) {
            gains += refits[fold].gains.col(column) / n;
            const Vector own = refits[fold].vectors.col(column);
            loadings.col(fold) =
                to_loadings * own * std::copysign(1.0, own.dot(vectors.col(column)));
        }
        CovariateIndex& found = indices[at];
        for (Index term = 0; term < loadings.rows(); ++term) {
            const double squares =
                (loadings.row(term).array() - loadings.row(term).mean()).square().sum();
            const double reach =
                student_quantile(0.975, folds - 1.0) * std::sqrt(squares * (folds - 1.0) / folds);
            CovariateIndex::Loading& loading = found.loadings[static_cast<std::size_t>(term)];
            loading.lower = loading.loading - reach;
            loading.upper = loading.loading + reach;
        }
        const double error =
            std::sqrt((gains.array() - gains.mean()).square().sum() * blocks / (blocks - 1.0));
        // The blocks' variances differ, which leaves about half their degrees of freedom.
        const double degrees = blocks / 2.0;
        found.gain = gains.sum();
        found.gain_lower = found.gain - student_quantile(0.975, degrees) * error;
        found.gain_upper = found.gain + student_quantile(0.975, degrees) * error;
        // One event's worth of gain is the least that counts; less may be only rounding.
        found.p_value = student_tail(found.gain / std::max(error, 1.0 / n), degrees);
    }
}

}  // namespace

std::vector<CovariateIndex> find_indices(const CovariateSample& sample, Reduction method,
                                         std::size_t count, bool validates) {
    const Whitened data(sample);
    const Index terms = data.z.cols();
    const double n = data.counts.sum();
    const Moments events(data.events(), data.counts);
    Vector slopes = Vector::Zero(terms);
    const Vector fitted = fit_slopes(data.roads(), data.exposure,
                                     padded(events, padding(data, data.exposure)).mean, slopes);
    const Directions found = directions(data, data.exposure, data.counts, method, slopes);
    const Vector deviations = data.root.rowwise().norm();
    const Matrix to_loadings =
        deviations.asDiagonal() *
        data.root.transpose().triangularView<Eigen::Upper>().solve(Matrix::Identity(terms, terms));

    std::vector<CovariateIndex> indices(
        method == Reduction::sir ? 1 : std::min(count, sample.names.size()));
    Matrix vectors = found.vectors;
    for (std::size_t at = 0; at < indices.size(); ++at) {
        auto vector = vectors.col(fitting::index(at));
        if (vector.dot(events.mean) < 0.0) vector = -vector;
        const Vector loadings = to_loadings * vector, covariances = data.root * vector;
        CovariateIndex& index = indices[at];
        index.eigenvalue = found.eigenvalues[fitting::index(at)];
        index.values = fitting::stored(data.z * vector);
        for (Index term = 0; term < terms; ++term) {
            index.loadings.push_back({.coefficient = loadings[term] / deviations[term],
                                      .loading = loadings[term],
                                      .correlation = covariances[term] / deviations[term]});
            index.constant -= index.loadings.back().coefficient * data.mean[term];
        }
    }
    if (!validates || n < 19.5) return indices;

    std::vector<std::uint32_t> blocks =
        equal_blocks(sample.points, fitting::stored(fitted), blocks_across);
    std::vector<bool> has_events(block_count, false);
    for (std::size_t row = sample.road_rows; row < blocks.size(); ++row)
        has_events[blocks[row]] = true;
    if (std::count(has_events.begin(), has_events.end(), true) < fold_count) return indices;
    const Whitened fewer = thinned(data, fitted, blocks);
    std::vector<Refit> refits(fold_count);
    parallel_for(fold_count, [&](std::size_t fold) {
        refits[fold] = refit(fewer, blocks, fold, method, slopes, fitting::index(indices.size()));
    });
    add_validation(refits, vectors, to_loadings, n, indices);
    return indices;
}

}  // namespace lnet
