#include "columns/random_walks.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace lnet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double break_evidence = 9.0;  // three standard deviations, squared
constexpr double error_evidence = 4.0;  // with less, the numbers are taken as exact
constexpr std::size_t least_rows_for_trend = 5;
/// Stations are counted in batches, in the same weeks and district. However well a batch agrees, it
/// tells of the other roads about as well as one station does.
constexpr double batch = 20.0;
constexpr int rounds = 8;

/// From one of a row's years to its next.
struct Change {
    std::size_t row = 0;
    Index from = 0, to = 0;
    double years = 0.0, size = 0.0;
    double own = 0.0;  ///< the size, less what the rows share
    bool is_break = false;
};

struct Variances {
    double error = 0.0;  ///< of one number
    double step = 0.0;   ///< of a row's walk, in a year

    [[nodiscard]] double of(const Change& change) const {
        return 2.0 * error + step * change.years;
    }
};

/// Successive changes share an error. `visit(at, carried, variance)` is told of each but the breaks
/// that it becomes independent, with that variance, when `carried` times the one before is added.
template <typename Visit>
void whiten(const std::vector<Change>& changes, Variances variances, const Visit& visit) {
    double variance = 0.0;
    for (std::size_t at = 0; at < changes.size(); ++at) {
        if (changes[at].is_break) continue;
        const bool follows =
            at > 0 && changes[at - 1].row == changes[at].row && !changes[at - 1].is_break;
        const double carried = follows ? variances.error / variance : 0.0;
        variance = variances.of(changes[at]) - carried * variances.error;
        visit(at, carried, variance);
    }
}

/// By maximum likelihood, over a grid of their ratio.
Variances fit_variances(const std::vector<Change>& changes, double least) {
    Variances best;
    double best_loss = infinity;
    for (const double error : {0.0, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 64.0}) {
        double count = 0.0, squares = 0.0, white = 0.0, loss = error > 0.0 ? error_evidence : 0.0;
        whiten(changes, {error, 1.0}, [&](std::size_t at, double carried, double variance) {
            white = changes[at].own + carried * white;
            squares += white * white / variance;
            loss += std::log(variance);
            ++count;
        });
        const double scale = std::max(least, squares / std::max(1.0, count));
        loss += count * std::log(scale);
        if (loss >= best_loss) continue;
        best_loss = loss;
        best = {error * scale, scale};
    }
    return best;
}

/// What the rows share in each year.
struct Shared {
    VectorXd trend, with_errors;
    double loss = infinity;  ///< minus twice the log likelihood, up to a constant
};

class TrendFit {
public:
    /// `doubt` is, by year, the variance of the error that its numbers share, over a change's.
    TrendFit(const std::vector<int>& years, const std::vector<Change>& changes, Variances variances,
             const VectorXd& doubt)
        : years_(years),
          errors_((2.0 * variances.error + variances.step) * doubt),
          precision_(MatrixXd::Zero(doubt.size(), doubt.size())),
          sums_(VectorXd::Zero(doubt.size())) {
        VectorXd terms = sums_;
        double white = 0.0;
        whiten(changes, variances, [&](std::size_t at, double carried, double variance) {
            terms *= carried;
            terms[changes[at].to] += 1.0;
            terms[changes[at].from] -= 1.0;
            white = changes[at].size + carried * white;
            precision_.noalias() += (terms / variance) * terms.transpose();
            sums_ += terms * (white / variance);
        });
    }

    /// The largest steps become breaks, of variance `widest`, for as long as the likelihood gains.
    /// A dip gains only with its second step.
    [[nodiscard]] Shared best(double widest) const {
        std::vector<bool> is_break(years_.size(), false);
        Shared kept = best_with(is_break, widest);
        for (int failures = 0; failures < 2;) {
            std::pair<double, std::size_t> largest{0.0, 0};
            for (std::size_t at = 1; at < years_.size(); ++at) {
                const auto end = static_cast<Index>(at);
                if (!is_break[at])
                    largest =
                        std::max(largest, {std::abs(kept.trend[end] - kept.trend[end - 1]), at});
            }
            is_break[largest.second] = true;
            Shared next = best_with(is_break, widest);
            const bool gains = next.loss < kept.loss - break_evidence;
            failures = gains ? 0 : failures + 1;
            if (gains) kept = std::move(next);
        }
        return kept;
    }

private:
    [[nodiscard]] Shared best_with(const std::vector<bool>& is_break, double widest) const {
        const Index size = sums_.size();
        Shared kept{VectorXd::Zero(size), VectorXd::Zero(size)};
        for (int halvings = 0; halvings <= 24; ++halvings) {
            MatrixXd walk = MatrixXd::Zero(size, size);
            for (std::size_t at = 1; at < years_.size(); ++at) {
                const Index later = size - static_cast<Index>(at);
                walk.bottomRightCorner(later, later).array() +=
                    is_break[at] ? widest
                                 : std::ldexp(widest, -halvings) * (years_[at] - years_[at - 1]);
            }
            MatrixXd prior = walk;
            prior.diagonal() += errors_;
            const Eigen::PartialPivLU<MatrixXd> factors(MatrixXd::Identity(size, size) +
                                                        precision_ * prior);
            const VectorXd weights = factors.solve(sums_);
            const double loss = factors.matrixLU().diagonal().array().abs().log().sum() -
                                sums_.dot(prior * weights);
            if (loss < kept.loss) kept = {walk * weights, prior * weights, loss};
        }
        return kept;
    }

    const std::vector<int>& years_;
    VectorXd errors_;  // variances of what a year's numbers share, beyond the trend
    MatrixXd precision_;
    VectorXd sums_;
};

/// The expected error of each number.
std::vector<std::vector<double>> errors_of(const std::vector<Change>& changes, Variances variances,
                                           const Shared& shared, std::size_t rows) {
    std::vector<std::vector<double>> errors;
    for (Index year = 0; year < shared.trend.size(); ++year)
        errors.emplace_back(rows, shared.with_errors[year] - shared.trend[year]);
    std::vector<double> weights(changes.size() + 1, 0.0), carries = weights;
    double white = 0.0;
    whiten(changes, variances, [&](std::size_t at, double carried, double variance) {
        white = changes[at].own + carried * white;
        weights[at] = white / variance;
        carries[at] = carried;
    });
    for (std::size_t at = changes.size(); at-- > 0;) {
        const Change& change = changes[at];
        weights[at] += carries[at + 1] * weights[at + 1];
        errors[static_cast<std::size_t>(change.to)][change.row] += variances.error * weights[at];
        errors[static_cast<std::size_t>(change.from)][change.row] -= variances.error * weights[at];
    }
    return errors;
}

}  // namespace

RandomWalks fit_random_walks(const std::vector<int>& years,
                             const std::vector<std::vector<double>>& columns) {
    const auto size = static_cast<Index>(years.size());
    std::vector<Change> changes;
    VectorXd counted = VectorXd::Zero(size);
    std::size_t rows = 0, recounted = 0;
    double widest = 0.0;
    for (std::size_t row = 0; row < columns.front().size(); ++row) {
        std::size_t last = 0, seen = 0;
        for (std::size_t at = 0; at < years.size(); ++at) {
            if (std::isnan(columns[at][row])) continue;
            counted[static_cast<Index>(at)] += 1.0;
            if (seen++ > 0) {
                const double change = columns[at][row] - columns[last][row];
                changes.push_back({row, static_cast<Index>(last), static_cast<Index>(at),
                                   as_double(years[at] - years[last]), change, change});
                widest = std::max(widest, change * change);
            }
            last = at;
        }
        rows += seen > 0 ? 1U : 0U;
        recounted += seen > 1 ? 1U : 0U;
    }
    RandomWalks walks{std::vector(years.size(), 0.0), {}};
    if (recounted < least_rows_for_trend || widest == 0.0 || !std::isfinite(widest)) return walks;

    const VectorXd doubt =
        (1.0 - counted.array() / as_double(rows)) / (1.0 + counted.array() / batch);
    Variances variances;
    Shared shared;
    // No change is a break at first, or a fall that all rows share would be one in each.
    for (int round = 0; round < rounds; ++round) {
        variances = fit_variances(changes, 1e-6 * widest);
        shared = TrendFit(years, changes, variances, doubt).best(widest);
        for (Change& change : changes) {
            change.own =
                change.size - (shared.with_errors[change.to] - shared.with_errors[change.from]);
            change.is_break = change.own * change.own > break_evidence * variances.of(change);
        }
    }
    walks.trend.assign(shared.trend.begin(), shared.trend.end());
    if (variances.error > 0.0)
        walks.errors = errors_of(changes, variances, shared, columns.front().size());
    return walks;
}

}  // namespace lnet
