#include <algorithm>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "regression/likelihood.hpp"
#include "regression/newton.hpp"

namespace lnet {
using namespace fitting;

namespace {

struct ElasticNet {
    double lasso, ridge;

    [[nodiscard]] double of(const Vector& coefficients) const {
        const auto slopes = coefficients.tail(coefficients.size() - 1);
        return lasso * slopes.lpNorm<1>() + ridge / 2.0 * slopes.squaredNorm();
    }
};

/// The maximum of the likelihood's quadratic approximation, less the penalty.
Vector coordinate_descent(const Likelihood::Local& local, Vector coefficients, ElasticNet penalty) {
    Vector gradient = local.gradient;
    if (penalty.lasso == 0.0) {
        Vector ridges = Vector::Constant(coefficients.size(), penalty.ridge);
        ridges[0] = 0.0;
        return coefficients + Eigen::LLT<Matrix>(local.information + Matrix(ridges.asDiagonal()))
                                  .solve(gradient - ridges.cwiseProduct(coefficients));
    }
    for (int sweep = 0; sweep < 5000; ++sweep) {
        double gain = 0.0;
        for (Index at = 0; at < coefficients.size(); ++at) {
            const ElasticNet own = at == 0 ? ElasticNet{0.0, 0.0} : penalty;
            const double curvature = local.information(at, at);
            const double score = gradient[at] + curvature * coefficients[at];
            const double next = std::copysign(std::max(0.0, std::abs(score) - own.lasso), score) /
                                (curvature + own.ridge);
            const double move = next - coefficients[at];
            gradient -= move * local.information.col(at);
            gain += curvature * move * move;
            coefficients[at] = next + 0.0;  // never minus zero
        }
        if (gain < 1e-14) break;
    }
    return coefficients;
}

/// Follows a path of penalties, each fit starting from the last.
struct PathSolver {
    explicit PathSolver(const Likelihood& of)
        : likelihood(of), coefficients(of.constant_fit()), here(of.at(coefficients)) {}

    void move_to(ElasticNet penalty) {
        double value = here.value - penalty.of(coefficients);
        const auto objective = [&](const Vector& at) {
            return (here = likelihood.at(at)).value - penalty.of(at);
        };
        const auto next_step = [&] {
            const Vector step = coordinate_descent(here, coefficients, penalty) - coefficients;
            return step.dot(here.information * step) < 1e-8 ? std::nullopt : std::optional(step);
        };
        if (!newton(coefficients, value, 200, objective, next_step))
            throw DataError("the penalised fit does not converge; simplify the formula");
    }

    [[nodiscard]] double degrees_of_freedom(double ridge) const {
        Matrix active = here.information;
        Vector added = Vector::Constant(coefficients.size(), ridge + 1e-9);
        added[0] = 0.0;
        for (Index at = 1; at < coefficients.size(); ++at) {
            if (coefficients[at] != 0.0) continue;
            active.row(at).setZero();
            active.col(at).setZero();
        }
        return Eigen::LLT<Matrix>(active + Matrix(added.asDiagonal())).solve(active).trace();
    }

    const Likelihood& likelihood;
    Vector coefficients;
    Likelihood::Local here;
};

/// Adds to each penalty's score the deviance of one fold, under the fit to the others.
void score_fold(const Likelihood& whole, const PenaltyOptions& options, std::uint32_t fold,
                PenaltyPath& path) {
    const Design& design = whole.design;
    Likelihood rest = whole;
    for (std::size_t event = 0; event < design.events; ++event) {
        if (options.fold[event] == fold)
            rest.event_sums -= view(design).row(index(design.weights.size() + event));
    }
    const Vector held = whole.event_sums - rest.event_sums;
    const double odds = held[0] / rest.event_sums[0];
    PathSolver solver(rest);
    for (std::size_t at = 0; at < path.penalty.size(); ++at) {
        const double size = path.penalty[at] * rest.event_sums[0];
        solver.move_to({size * options.lasso_share, size * (1.0 - options.lasso_share)});
        path.score[at] -= 2.0 * (held.dot(solver.coefficients) + held[0] * std::log(odds) -
                                 odds * solver.here.information(0, 0));
    }
}

}  // namespace

Fit ridge_fit(const Basis& basis, double ridge) {
    const Likelihood likelihood(basis.design, basis.design.columns());
    PathSolver solver(likelihood);
    solver.move_to({0.0, ridge});
    return {stored(solver.coefficients), {}, solver.here.value};
}

PenaltyPath penalty_path(const Basis& basis, const PenaltyOptions& options) {
    constexpr int steps = 40;
    const Likelihood likelihood(basis.design, basis.design.columns());
    const double events = as_double(basis.design.events);
    PathSolver solver(likelihood);
    const double share = std::max(options.lasso_share, 0.01);
    const double largest =
        std::max(1e-6, 1.000001 * solver.here.gradient.cwiseAbs().maxCoeff() / events / share);
    PenaltyPath path;
    for (int step = 0; step < steps; ++step) {
        path.penalty.push_back(largest * std::pow(1e-3 * share, step / (steps - 1.0)));
        const double size = path.penalty.back() * events;
        const double ridge = size * (1.0 - options.lasso_share);
        solver.move_to({size * options.lasso_share, ridge});
        path.fits.push_back({stored(solver.coefficients), {}, solver.here.value});
        path.degrees_of_freedom.push_back(solver.degrees_of_freedom(ridge));
        path.score.push_back(options.fold.empty()
                                 ? std::log(events) * path.degrees_of_freedom.back() -
                                       2.0 * solver.here.value
                                 : 0.0);
    }
    const std::uint32_t folds =
        options.fold.empty() ? 0 : *std::max_element(options.fold.begin(), options.fold.end()) + 1;
    for (std::uint32_t fold = 0; fold < folds; ++fold) score_fold(likelihood, options, fold, path);
    path.best = static_cast<std::size_t>(std::min_element(path.score.begin(), path.score.end()) -
                                         path.score.begin());
    return path;
}

}  // namespace lnet
