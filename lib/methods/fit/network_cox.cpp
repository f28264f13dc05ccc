#include "methods/fit/network_cox.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <deque>
#include <optional>

#include "base/numbers.hpp"
#include "base/parallel.hpp"
#include "base/parameter_error.hpp"
#include "methods/fit/tilted.hpp"
#include "network/scale.hpp"
#include "regression/likelihood.hpp"

namespace lnet {
namespace {

using namespace fitting;
using Logs = Eigen::Vector4d;
using Curvature = Eigen::Matrix4d;
using ByCell = Eigen::ArrayXd;

constexpr double prior_precision = 1.0 / 9.0;  // of each parameter's logarithm
constexpr double barrier = 1000.0;
constexpr double longest_step = 2.0;
/// Tolerances of the propagation, in units of log-likelihood for each 10,000 cells.
constexpr double while_searching = 1e-1, for_errors = 2e-3;

/// The prior only keeps finite a parameter of which the events say nothing.
Logs prior_centre(const Network& network) {
    const double reach = default_r_max(network);
    return Logs(reach / 2.0, 1.0, 0.1, 0.3).array().log();
}

[[noreturn]] void refuse_field() {
    throw ParameterError("the fit of the field does not converge; simplify the formula");
}

/// A normal factor, exp(shift * level - weight * level^2 / 2), stands in for each cell's count. A
/// level is the cell's terms plus its field.
struct Factors {
    ByCell weight, shift;
};

/// Anderson's acceleration: mixes the last few updates so that their residuals cancel.
class UpdateMixer {
public:
    [[nodiscard]] Factors mixed(Factors update, Vector residual) {
        if (!residuals_.empty() && residual.squaredNorm() > 10.0 * residuals_.front().squaredNorm())
            residuals_.clear();
        residuals_.push_front(std::move(residual));
        updates_.push_front(std::move(update));
        residuals_.resize(std::min<std::size_t>(residuals_.size(), 5));
        updates_.resize(residuals_.size());
        const Index count = index(residuals_.size());
        Matrix products(count, count);
        for (std::size_t a = 0; a < residuals_.size(); ++a) {
            for (std::size_t b = 0; b <= a; ++b)
                products(index(a), index(b)) = residuals_[a].dot(residuals_[b]);
        }
        products.diagonal() *= 1.0 + 1e-6;
        Vector shares = Eigen::LLT<Matrix>(products).solve(Vector::Ones(count));
        shares /= shares.sum();
        const Factors& last = updates_.front();
        Factors mix{shares[0] * last.weight, shares[0] * last.shift};
        for (std::size_t at = 1; at < updates_.size(); ++at) {
            mix.weight += shares[index(at)] * updates_[at].weight;
            mix.shift += shares[index(at)] * updates_[at].shift;
        }
        const auto is_sound = mix.weight > last.weight / 3.0;
        return {is_sound.select(mix.weight, last.weight), is_sound.select(mix.shift, last.shift)};
    }

private:
    std::deque<Factors> updates_;
    std::deque<Vector> residuals_;
};

class Propagation {
public:
    /// The logarithm of the marginal likelihood times the parameters' prior.
    struct Score {
        Logs at;
        double likelihood = 0.0, value = 0.0;
        Logs gradient = Logs::Zero();
        Vector coefficients = {};
    };

    Propagation(const NetworkCoxModel& model, const NetworkCoxParameters& start)
        : model_(model),
          graph_(model.cells.graph()),
          pattern_(graph_),
          x_(node_rows(model.basis.design)),
          offset_(node_offsets(model.basis.design)),
          prior_centre_(prior_centre(model.cells.network())) {
        for (std::size_t cell = 0; cell < model.cells.size(); ++cell)
            vertex_of_.push_back(model.cells.vertex_in_graph(cell));
        for (const Stretch& lixel : model.cells.lixels())
            longest_ = std::max(longest_, lixel.length());
        if (start.weights.size() == vertex_of_.size()) {
            factors = {view(start.weights), view(start.shifts)};
            return;
        }
        set_excesses(Logs(start.logs.data()));
        const ByCell guess = (view(model.counts) + view(model.baseline)).array() / 2.0 + 1e-100;
        factors.weight = guess;
        for (Index cell = 0; cell < guess.size(); ++cell)
            factors.weight[cell] /= unit_of(cell) * (1.0 + count_in(cell).stacking.excess);
        factors.shift = factors.weight * (guess.log() - offset_);
    }

    /// Updates all the factors at once until the levels settle, starting from the last ones.
    Score score(const Logs& at, double tolerance) {
        const WhittleMatern field{std::exp(at[0]), std::exp(at[1])};
        const WhittleMatern::Entries precision = field.precision(graph_);
        set_excesses(at);
        // A cell with events may have no weight, as its likelihood need not be log-concave.
        const ByCell least_weight = view(model_.counts).array().min(0.5) + 1e-9;
        UpdateMixer mixer;
        for (int round = 0;; ++round) {
            condition(precision);
            const Factors matched = match_moments();
            const ByCell more_weight = matched.weight - factors.weight;
            const ByCell more_shift = matched.shift - factors.shift;
            Vector residual(2 * level_.size());
            residual << more_shift - level_ * more_weight, more_weight;
            residual.array() *=
                (matched.weight.max(factors.weight) + least_weight).rsqrt().replicate(2, 1);
            const double size = residual.squaredNorm();
            if (size < tolerance * std::max(1.0, as_double(level_.size()) / 1e4)) break;
            if (round == 500 || !std::isfinite(size)) refuse_field();
            // Cells that share an uncertain level overshoot together, so their updates are damped,
            // the more so the longer they take to settle.
            const ByCell share =
                (1.0 + round / 30.0 + variance_ / std::max(5.0, 50.0 - 3.0 * round)).inverse();
            factors = mixer.mixed(
                {factors.weight + share * more_weight, factors.shift + share * more_shift},
                std::move(residual));
        }
        Score found{at, 0.0, 0.0, Logs::Zero(), coefficients_};
        add_counts(found);
        add_field(found, field, precision);
        found.value = found.likelihood - prior_precision * (at - prior_centre_).squaredNorm() / 2.0;
        found.gradient -= prior_precision * (at - prior_centre_);
        // A field that changes from one cell to the next would only stand in for the site effects.
        const double short_by = std::max(0.0, std::log(2.0 * longest_) - at[0]);
        found.value -= barrier * short_by * short_by / 2.0;
        found.gradient[0] += barrier * short_by;
        return found;
    }

    /// As of the last score.
    [[nodiscard]] NetworkCoxPosterior posterior(std::span<const Stretch> mapped) const {
        const Cells& cells = model_.cells;
        NetworkCoxPosterior found{{stored(coefficients_), stored(covariance_)}, {}, {}, {}};
        found.means = stored(expected_);
        for (const Stretch& stretch : mapped) {
            const std::size_t first = cells.lixel_at({stretch.edge, stretch.start});
            std::vector<double> shares;
            for (std::size_t cell = first; cell < cells.lixels().size(); ++cell) {
                const Stretch& own = cells.lixels()[cell];
                if (own.edge != stretch.edge || own.start >= stretch.end) break;
                shares.push_back(std::max(0.0, std::min(own.end, stretch.end) -
                                                   std::max(own.start, stretch.start)) /
                                 stretch.length());
            }
            found.rates.push_back(averaged(first, shares));
        }
        for (std::size_t cell = cells.lixels().size(); cell < cells.size(); ++cell)
            found.rates.push_back(averaged(cell, std::array{1.0}));
        found.mean_variance = mean_variance_;
        return found;
    }

    [[nodiscard]] bool depends_on(const Logs& step) const {
        return !model_.cells.junctions().empty() || step.head<3>().norm() > 1e-9;
    }

    Factors factors;

private:
    void set_excesses(const Logs& at) {
        on_roads_ = CellCount::Stacking(std::exp(at[NetworkCoxParameters::site_excess]));
        on_junctions_ = CellCount::Stacking(std::exp(at[NetworkCoxParameters::junction_excess]));
    }

    [[nodiscard]] bool is_road(Index cell) const {
        return cell < index(model_.cells.lixels().size());
    }
    [[nodiscard]] double unit_of(Index cell) const {
        return is_road(cell) ? model_.units.on_roads : model_.units.on_junctions;
    }
    [[nodiscard]] CellCount count_in(Index cell) const {
        const double unit = unit_of(cell);
        return {model_.counts[static_cast<std::size_t>(cell)] / unit,
                unit == 1.0 ? offset_[cell] : offset_[cell] - std::log(unit),
                is_road(cell) ? on_roads_ : on_junctions_};
    }

    /// The field that some values in the cells pull on, by vertex.
    [[nodiscard]] Vector solved(const VertexSystem<double>& system, const ByCell& by_cell) const {
        std::vector<double> values(graph_.vertex_count(), 0.0);
        for (std::size_t cell = 0; cell < vertex_of_.size(); ++cell)
            values[vertex_of_[cell]] = by_cell[index(cell)];
        system.solve(values);
        return view(values);
    }

    [[nodiscard]] double log_determinant(const VertexSystem<double>& system) const {
        double sum = 0.0;
        for (std::size_t column = 0; column < graph_.vertex_count(); ++column)
            sum -= std::log(system.reciprocal_pivot(column));
        return sum;
    }

    /// The normal posterior that the factors give. The coefficients have a flat prior.
    void condition(const WhittleMatern::Entries& precision) {
        std::vector<double> diagonal = precision.diagonal;
        for (std::size_t cell = 0; cell < vertex_of_.size(); ++cell)
            diagonal[vertex_of_[cell]] += factors.weight[index(cell)];
        const VertexSystem<double>& system =
            system_.emplace(graph_, pattern_, diagonal, precision.by_edge);
        absorbed_.resize(index(diagonal.size()), x_.cols());
        parallel_for(static_cast<std::size_t>(x_.cols()) + 2, [&](std::size_t task) {
            if (task == 0) {
                given_ = system.inverse();
            } else if (task == 1) {
                field_ = solved(system, factors.shift);
            } else {
                const Index column = index(task - 2);
                absorbed_.col(column) = solved(system, factors.weight * x_.col(column).array());
            }
        });
        free_ = x_ - absorbed_(vertex_of_, Eigen::all);
        const Eigen::LLT<Matrix> factor(x_.transpose() *
                                        (factors.weight.matrix().asDiagonal() * free_));
        if (factor.info() != Eigen::Success) refuse_field();
        covariance_ = inverse(factor);
        dense_log_determinant_ = 2.0 * factor.matrixLLT().diagonal().array().log().sum();
        coefficients_ = covariance_ * (free_.transpose() * factors.shift.matrix());
        field_ -= absorbed_ * coefficients_;
        level_ = x_ * coefficients_ + field_(vertex_of_);
        variance_ = (free_ * covariance_).cwiseProduct(free_).rowwise().sum() +
                    view(given_.diagonal)(vertex_of_);
    }

    /// The factors that would give each level the mean and variance that its own count gives it.
    Factors match_moments() {
        Factors matched = factors;
        for (ByCell* values : {&expected_, &log_chance_, &excess_slope_}) values->resize(x_.rows());
        const Chunks chunks(vertex_of_.size());
        parallel_for(chunks.size(), [&](std::size_t chunk) {
            for (Index cell = index(chunks.begin(chunk)); cell < index(chunks.end(chunk)); ++cell) {
                // What the other cells say of this level.
                const double level = level_[cell], precision = 1.0 / variance_[cell];
                const double others = std::max(precision - factors.weight[cell], 1e-9 * precision);
                const double centre = (level * precision - factors.shift[cell]) / others;
                const Tilted tilted(count_in(cell), centre, 1.0 / others, level);
                const double weight = std::max(1.0 / tilted.variance - others, 0.0);
                matched.weight[cell] = weight;
                matched.shift[cell] = tilted.mean * weight + (tilted.mean - centre) * others;
                expected_[cell] = tilted.expected * unit_of(cell);
                excess_slope_[cell] = tilted.excess_slope;
                log_chance_[cell] = tilted.log_chance +
                                    (std::log(precision / others) + factors.shift[cell] * level +
                                     centre * centre * others - level * level * precision) /
                                        2.0;
            }
        });
        return matched;
    }

    void add_counts(Score& score) const {
        for (Index cell = 0; cell < x_.rows(); ++cell) {
            const double count = count_in(cell).count;
            score.likelihood += log_chance_[cell] - (count > 0.0 ? std::lgamma(count + 1.0) : 0.0);
            score.gradient[is_road(cell) ? NetworkCoxParameters::site_excess
                                         : NetworkCoxParameters::junction_excess] +=
                excess_slope_[cell];
        }
    }

    /// A parameter's gradient is half the trace of the precision's derivative times the field's
    /// second moments, those before the events less those after.
    void add_field(Score& score, const WhittleMatern& field,
                   const WhittleMatern::Entries& precision) {
        const VertexSystem<double> prior(graph_, pattern_, precision.diagonal, precision.by_edge);
        const VertexSystem<double>::Inverse before = prior.inverse();
        const WhittleMatern::Entries slope = field.precision_slope(graph_);
        const Matrix spread = absorbed_ * covariance_;
        const auto add = [&](VertexId a, VertexId b, double fall, double entry, double its_slope) {
            fall -= field_[a] * field_[b] + spread.row(a).dot(absorbed_.row(b));
            score.gradient[NetworkCoxParameters::radius] += its_slope * fall;
            score.gradient[NetworkCoxParameters::variance] -= entry * fall;
        };
        for (VertexId at = 0; at < graph_.vertex_count(); ++at)
            add(at, at, before.diagonal[at] - given_.diagonal[at], precision.diagonal[at] / 2.0,
                slope.diagonal[at] / 2.0);
        for (EdgeId at = 0; at < graph_.edge_count(); ++at)
            add(graph_.edge(at).from, graph_.edge(at).to, before.by_edge[at] - given_.by_edge[at],
                precision.by_edge[at], slope.by_edge[at]);
        if (system_)
            score.likelihood +=
                (log_determinant(prior) - log_determinant(*system_) - dense_log_determinant_) / 2.0;
        mean_variance_ = 0.0;
        for (std::size_t cell = 0; cell < model_.cells.lixels().size(); ++cell)
            mean_variance_ += before.diagonal[cell] * model_.cells.extent(cell) /
                              model_.cells.network().total_length();
    }

    /// Over cells that follow each other on an edge. The logarithm's variance is to first order;
    /// the field is a Markov chain there, so neighbours' covariances give all the others.
    [[nodiscard]] NetworkCoxPosterior::Rate averaged(std::size_t first,
                                                     std::span<const double> shares) const {
        NetworkCoxPosterior::Rate rate;
        Vector terms = Vector::Zero(x_.cols());
        double variance = 0.0, carried = 0.0, total = 0.0, own_variances = 0.0;
        for (std::size_t cell = first; cell < first + shares.size(); ++cell) {
            const double share = shares[cell - first], extent = model_.cells.extent(cell);
            const Index row = index(cell);
            rate.mean += share * expected_[row] / extent;
            rate.baseline += share * model_.baseline[cell] / extent;
            rate.field += share * field_[vertex_of_[cell]];
            const double weight = share * std::exp(offset_[row] + level_[row]) / extent;
            const double own = given_.diagonal[vertex_of_[cell]];
            if (cell > first)
                carried *= given_.by_edge[cell + model_.cells.lixels()[cell].edge] /
                           given_.diagonal[cell - 1];
            variance += weight * (weight * own + 2.0 * carried);
            carried += weight * own;
            terms += weight * free_.row(row).transpose();
            own_variances += weight * variance_[row];
            total += weight;
        }
        variance = (variance + terms.dot(covariance_ * terms)) / total / total;
        rate.error = std::sqrt(variance);
        rate.log = std::log(total) + (own_variances / total - variance) / 2.0;
        return rate;
    }

    const NetworkCoxModel& model_;
    Network graph_;
    FactorPattern pattern_;
    std::vector<VertexId> vertex_of_;
    NodeRows x_;
    ByCell offset_;
    CellCount::Stacking on_roads_{1.0}, on_junctions_{1.0};
    Logs prior_centre_;
    double longest_ = 0.0;  // of the lixels

    std::optional<VertexSystem<double>> system_;
    VertexSystem<double>::Inverse given_;  // the field's covariance, given the coefficients
    Matrix absorbed_, free_;  // each column's projection on the field, and its residual
    Matrix covariance_;
    Vector coefficients_, field_;
    ByCell level_, variance_, expected_, log_chance_, excess_slope_;
    double dense_log_determinant_ = 0.0, mean_variance_ = 0.0;
};

/// By differences of the gradient from the last score, along the columns of `steps`, which are
/// orthogonal. `drift` receives the coefficients' slopes.
Curvature measured_information(Propagation& propagation, const Propagation::Score& here,
                               const Curvature& steps, double tolerance, Matrix& drift) {
    const Factors settled = propagation.factors;
    Curvature information = Curvature::Zero();
    drift.setZero(here.coefficients.size(), 4);
    for (Index at = 0; at < 4; ++at) {
        const Logs step = steps.col(at);
        const Eigen::RowVector4d per_step = step.transpose() / step.squaredNorm();
        if (!propagation.depends_on(step)) continue;
        const Propagation::Score there = propagation.score(here.at + step, tolerance);
        information += (here.gradient - there.gradient) * per_step;
        drift += (there.coefficients - here.coefficients) * per_step;
        propagation.factors = settled;
    }
    const Eigen::SelfAdjointEigenSolver<Matrix> parts((information + information.transpose()) /
                                                      2.0);
    return parts.eigenvectors() *
           parts.eigenvalues().cwiseAbs().cwiseMax(prior_precision).asDiagonal() *
           parts.eigenvectors().transpose();
}

}  // namespace

NetworkCoxParameters usual_parameters(const NetworkCoxModel& model) {
    const Network& network = model.cells.network();
    const double reach = default_r_max(network);
    const double spacing =
        network.total_length() * model.units.on_roads / accurate_sum(model.counts);
    return {{std::log(std::clamp(5.0 * spacing, reach / 2.0, 20.0 * reach)), std::log(3.0),
             std::log(0.3), 0.0}};
}

// Quasi-Newton steps (BFGS), each of a bounded length.
NetworkCoxParameters best_parameters(const NetworkCoxModel& model,
                                     const NetworkCoxParameters& start) {
    Propagation propagation(model, start);
    Propagation::Score here = propagation.score(Logs(start.logs.data()), 10.0 * while_searching);
    Matrix drift;
    Curvature information =
        start.information.empty()
            ? measured_information(propagation, here, 0.3 * Curvature::Identity(),
                                   10.0 * while_searching, drift)
            : Curvature(start.information.data());
    double reach = longest_step;
    for (int round = 0; round < 200; ++round) {
        Logs step = information.inverse() * here.gradient;
        const double promise = step.dot(here.gradient);
        if (promise < 0.03 || reach < 1e-3) {
            NetworkCoxParameters best{{},
                                      stored(information),
                                      stored(propagation.factors.weight),
                                      stored(propagation.factors.shift)};
            Eigen::Map<Logs>(best.logs.data()) = here.at;
            return best;
        }
        for (double ridge = 0.01; step.norm() > reach; ridge *= 1.5)
            step = (information + ridge * Curvature::Identity()).inverse() * here.gradient;
        // Far from the top, a rough gradient serves.
        Propagation::Score there = propagation.score(
            here.at + step,
            std::clamp(step.dot(here.gradient) / 30.0, while_searching / 4.0, 10.0));
        const Logs fall = here.gradient - there.gradient, foreseen = information * step;
        if (fall.dot(step) > 0.0)
            information += fall * fall.transpose() / fall.dot(step) -
                           foreseen * foreseen.transpose() / foreseen.dot(step);
        // The gradients are more precise than the values, so a gain by either will do.
        if (there.value > here.value || step.dot(here.gradient + there.gradient) > 0.0) {
            here = std::move(there);
            reach = std::min(longest_step, 2.0 * reach);
        } else {
            reach = step.norm() / 3.0;
        }
    }
    refuse_field();
}

NetworkCoxPosterior network_cox_posterior(const NetworkCoxModel& model,
                                          const NetworkCoxParameters& parameters,
                                          std::span<const Stretch> mapped) {
    const Logs at(parameters.logs.data());
    Propagation propagation(model, parameters);
    const Propagation::Score here = propagation.score(at, for_errors);
    NetworkCoxPosterior found = propagation.posterior(mapped);
    found.fit.log_likelihood = here.likelihood;
    // The radius and the variance lie on a ridge, so steps follow the axes that the search found.
    const Eigen::SelfAdjointEigenSolver<Matrix> axes(
        parameters.information.empty() ? Curvature::Identity().eval()
                                       : Curvature(parameters.information.data()));
    const Curvature steps =
        axes.eigenvectors() * axes.eigenvalues().array().rsqrt().min(0.15).matrix().asDiagonal();
    Matrix drift;
    const Curvature covariance =
        measured_information(propagation, here, steps, for_errors, drift).inverse();
    Eigen::Map<Logs>(found.errors.data()) = covariance.diagonal().cwiseSqrt();
    Eigen::Map<Matrix>(found.fit.covariance.data(), drift.rows(), drift.rows()) +=
        drift * covariance * drift.transpose();
    return found;
}

}  // namespace lnet
