#include "methods/orient/direction_fit.hpp"

#include <Eigen/Cholesky>

#include "base/distributions.hpp"
#include "base/parallel.hpp"
#include "regression/clustered.hpp"
#include "regression/newton.hpp"

namespace lnet {
namespace {

using TermVector = Eigen::Matrix<double, direction_terms, 1>;
using TermMatrix = Eigen::Matrix<double, direction_terms, direction_terms>;

constexpr std::uint32_t blocks_a_side = 5;

struct LogitSums {
    double value = 0.0;
    TermVector score = TermVector::Zero();
    TermMatrix information = TermMatrix::Zero();
};

/// The terms that are not `used` count as zero.
void add_pair(std::span<const PairChoices::Terms> others, const TermVector& used,
              const TermVector& at, LogitSums& sums) {
    double total = 1.0;  // the event's own place, whose terms are zero
    TermVector mean = TermVector::Zero();
    TermMatrix squares = TermMatrix::Zero();
    for (const PairChoices::Terms& other : others) {
        TermVector terms;
        double exponent = 0.0;
        for (Eigen::Index term = 0; term < terms.size(); ++term) {
            terms[term] = used[term] * other[static_cast<std::size_t>(term)];
            exponent += terms[term] * at[term];
        }
        const TermVector weighted = std::exp(exponent) * terms;
        total += std::exp(exponent);
        mean += weighted;
        for (Eigen::Index term = 0; term < terms.size(); ++term)
            squares.col(term) += terms[term] * weighted;
    }
    mean /= total;
    sums.value -= std::log(total);
    sums.score -= mean;
    for (Eigen::Index term = 0; term < mean.size(); ++term)
        sums.information.col(term) += squares.col(term) / total - mean[term] * mean;
}

/// The edge of the region whose shadow on any line is that line's interval.
std::vector<Point> confidence_ellipse(const DirectionFit& fit, double alpha) {
    const auto [xx, xy, yy] = fit.covariance;
    const double t = student_quantile(1.0 - alpha / 2.0, fit.degrees);
    const double shear = xy / std::sqrt(xx);
    const double rest = std::sqrt(std::max(0.0, yy - shear * shear));
    std::vector<Point> edge(3600);
    for (std::size_t at = 0; at < edge.size(); ++at) {
        const double turn = as_double(at) / 10.0 / degrees_per_radian;
        edge[at] = {fit.effect.x + t * std::sqrt(xx) * std::cos(turn),
                    fit.effect.y + t * (shear * std::cos(turn) + rest * std::sin(turn))};
    }
    return edge;
}

}  // namespace

// Hotelling's test. The tail of F has a closed form with two degrees of freedom.
double DirectionFit::p_value() const {
    const auto [xx, xy, yy] = covariance;
    const auto [x, y] = effect;
    const double squared = (x * x * yy - 2.0 * x * y * xy + y * y * xx) / (xx * yy - xy * xy);
    return std::pow(1.0 + squared / degrees, -(degrees - 1.0) / 2.0);
}

Bounded DirectionFit::towards(double angle, double alpha) const {
    const auto [xx, xy, yy] = covariance;
    const double x = std::cos(2.0 * angle / degrees_per_radian);
    const double y = std::sin(2.0 * angle / degrees_per_radian);
    const double value = effect.x * x + effect.y * y;
    const double margin = student_quantile(1.0 - alpha / 2.0, degrees) *
                          std::sqrt(x * x * xx + 2.0 * x * y * xy + y * y * yy);
    return {value, value - margin, value + margin};
}

Bounded DirectionFit::strength(double alpha) const {
    Bounded found{distance({}, effect), p_value() <= alpha ? infinity : 0.0, 0.0};
    for (const Point point : confidence_ellipse(*this, alpha)) {
        found.lower = std::min(found.lower, distance({}, point));
        found.upper = std::max(found.upper, distance({}, point));
    }
    return found;
}

double DirectionFit::angle() const { return angle_between({}, effect) / 2.0; }

// The tangents from the origin to the ellipse, which are Fieller's limits.
Bounded DirectionFit::direction(double alpha) const {
    if (!(p_value() <= alpha)) return {};
    const double doubled = angle_between({}, effect);
    double least = 0.0;
    double most = 0.0;
    for (const Point point : confidence_ellipse(*this, alpha)) {
        const double turn = std::remainder(angle_between({}, point) - doubled, 360.0);
        least = std::min(least, turn);
        most = std::max(most, turn);
    }
    const auto axis = [&](double turn) { return std::fmod(doubled + turn + 360.0, 360.0) / 2.0; };
    return {axis(0.0), axis(least), axis(most)};
}

DirectionFit fit_direction(const PairChoices& choices, std::size_t terms) {
    const std::size_t pairs = choices.ends.size();
    const std::vector<std::uint32_t> block_of =
        equal_blocks(choices.middles, std::vector(pairs, 1.0), blocks_a_side);
    const Groups<std::uint32_t> members(std::size_t{blocks_a_side} * blocks_a_side,
                                        [&](const auto& add) {
                                            for (std::uint32_t pair = 0; pair < pairs; ++pair)
                                                add(block_of[pair], pair);
                                        });
    TermVector used = TermVector::Zero();
    used.head(static_cast<Eigen::Index>(terms)).setOnes();

    TermVector at = TermVector::Zero();
    std::vector<LogitSums> blocks(members.size());
    LogitSums all;
    const auto objective = [&](const TermVector& position) {
        parallel_for(blocks.size(), [&](std::size_t block) {
            blocks[block] = {};
            for (const std::uint32_t pair : members[block]) {
                const std::size_t first = pair > 0 ? choices.ends[pair - 1] : 0;
                add_pair(std::span(choices.others).subspan(first, choices.ends[pair] - first), used,
                         position, blocks[block]);
            }
        });
        all = {-direction_ridge * position.squaredNorm() / 2.0, -direction_ridge * position,
               direction_ridge * TermMatrix::Identity()};
        for (const LogitSums& block : blocks) {
            all.value += block.value;
            all.score += block.score;
            all.information += block.information;
        }
        return all.value;
    };
    double value = objective(at);
    fitting::newton(at, value, 100, objective, [&]() -> std::optional<TermVector> {
        const TermVector step = all.information.llt().solve(all.score);
        if (step.dot(all.score) < 1e-8) return std::nullopt;
        return step;
    });

    // One Newton step stands for each refit. The ridge's own share keeps the variance large for
    // an angle of which the streets say nothing.
    const TermMatrix inverse = all.information.llt().solve(TermMatrix::Identity());
    TermMatrix covariance = direction_ridge * inverse * inverse;
    double filled = 0.0;
    for (std::size_t block = 0; block < blocks.size(); ++block) {
        const TermMatrix rest = all.information - blocks[block].information;
        const TermVector shift = rest.llt().solve(blocks[block].score);
        covariance += shift * shift.transpose();
        filled += as_double(!members[block].empty());
    }
    return {{at[0], at[1]},
            {covariance(0, 0), covariance(0, 1), covariance(1, 1)},
            std::max(1.0, filled - 1.0)};
}

}  // namespace lnet
