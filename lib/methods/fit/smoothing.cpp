#include "methods/fit/smoothing.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <optional>

#include "base/numbers.hpp"
#include "base/parameter_error.hpp"
#include "methods/fit/spline.hpp"
#include "network/scale.hpp"
#include "regression/likelihood.hpp"
#include "regression/negative_binomial.hpp"
#include "regression/newton.hpp"
#include "sparse/vertex_system.hpp"

namespace lnet {
namespace {

using namespace fitting;
using Array = Eigen::ArrayXd;

constexpr double least_k = 1e-7;
/// Cells taken at a time, so that they stay in the cache.
constexpr Index batch = 128;

/// The field's penalty, on the vertices of the cells' graph.
class Roughness {
public:
    explicit Roughness(const Cells& cells)
        : graph(cells.graph()), pattern(graph), level_prior_(graph.vertex_count(), 0.0) {
        for (std::size_t cell = 0; cell < cells.size(); ++cell)
            vertex_of.push_back(cells.vertex_in_graph(cell));
        // Each component's mean level has a prior, with the field's variance over some five blocks.
        // That identifies the intercept, and the rate of a component with no events.
        const Components parts = find_components(cells.network());
        const double reach = default_r_max(cells.network());
        for (std::size_t cell = 0; cell < cells.lixels().size(); ++cell) {
            const Stretch& lixel = cells.lixels()[cell];
            level_prior_[cell] = lixel.length() / parts.length[parts.of_edge[lixel.edge]] / reach;
        }
        for (VertexId vertex = 0; vertex < level_prior_.size(); ++vertex) {
            if (graph.degree(vertex) == 0) level_prior_[vertex] = 1.0;
        }
    }

    [[nodiscard]] Vector times(const Vector& levels) const {
        Vector product = view(level_prior_).cwiseProduct(levels);
        for (const Edge& link : graph.edges()) {
            const double slope = (levels[link.to] - levels[link.from]) / link.length;
            product[link.to] += slope;
            product[link.from] -= slope;
        }
        return product;
    }

    /// With each cell's information added.
    [[nodiscard]] VertexSystem<double> factorised(double penalty, const Array& information) const {
        std::vector<double> diagonal =
            stored(penalty * view(level_prior_) + scattered(information));
        std::vector<double> by_link;
        by_link.reserve(graph.edge_count());
        for (const Edge& link : graph.edges()) {
            by_link.push_back(-penalty / link.length);
            diagonal[link.from] -= by_link.back();
            diagonal[link.to] -= by_link.back();
        }
        return {graph, pattern, diagonal, by_link};
    }

    [[nodiscard]] Vector scattered(const Array& by_cell) const {
        Vector values = Vector::Zero(index(level_prior_.size()));
        for (std::size_t cell = 0; cell < vertex_of.size(); ++cell)
            values[vertex_of[cell]] = by_cell[index(cell)];
        return values;
    }

    [[nodiscard]] Vector gathered(const Eigen::Ref<const Vector>& by_vertex) const {
        Vector values(index(vertex_of.size()));
        for (std::size_t cell = 0; cell < vertex_of.size(); ++cell)
            values[index(cell)] = by_vertex[vertex_of[cell]];
        return values;
    }

    Network graph;
    FactorPattern pattern;
    std::vector<VertexId> vertex_of;

private:
    std::vector<double> level_prior_;
};

/// The coefficients of the basis, and the field's levels if there is one.
struct Unknowns {
    Vector dense, levels;

    [[nodiscard]] double dot(const Unknowns& other) const {
        return dense.dot(other.dense) + levels.dot(other.levels);
    }
    Unknowns operator+(const Unknowns& other) const {
        return {dense + other.dense, levels + other.levels};
    }
    friend Unknowns operator*(double factor, const Unknowns& of) {
        return {factor * of.dense, factor * of.levels};
    }
};

/// Secant search for the log penalty, or log k, at which the Fellner-Schall update is zero.
struct SecantSearch {
    double log = 0.0;
    double update = 0.0, step = 0.0, boost = 1.0;

    void move(double next_update) {
        if (step != 0.0) {
            const double slope = (update - next_update) / step;
            boost =
                std::clamp(slope > 0.0 ? 1.0 / slope : infinity, 0.5, std::min(100.0, 2.5 * boost));
        }
        update = next_update;
        log += step = std::clamp(boost * update, -2.0, 2.0);
    }
};

class PenalisedRegression {
public:
    explicit PenalisedRegression(const SmoothModel& model)
        : model_(model),
          cells_(index(model.counts.size())),
          x_(node_rows(model.basis.design)),
          back_(model.basis.to_original.data(), x_.cols(), x_.cols()),
          counts_(view(model.counts)),
          offset_(node_offsets(model.basis.design)),
          at_{Vector::Zero(x_.cols()), {}},
          penalties_(model.splines.size(), {std::log(0.05)}),
          k_(model.is_overdispersed ? 0.5 : 0.0) {
        const double top = offset_.maxCoeff();
        at_.dense[0] = std::log(counts_.sum() / (offset_ - top).exp().sum()) - top;
        log_k_.log = std::log(0.5);
        if (model.field == nullptr) return;
        at_.levels.setZero(index(roughness_.emplace(*model.field).graph.vertex_count()));
        penalties_.push_back(
            {std::log(10.0 * model.field->network().total_length() / counts_.sum())});
    }

    SmoothFit run() {
        for (int round = 0; round < 150; ++round) {
            find_mode();
            measure();
            if (improve_smoothing()) continue;
            if (k_ == 0.0) return result();
            // Errors come from the expected information, as they do without smooth terms.
            factorise(means_);
            measure();
            return result();
        }
        throw ParameterError(
            "the smoothing does not settle; simplify the formula, or lengthen `lixel`");
    }

private:
    [[nodiscard]] double penalty(std::size_t term) const { return std::exp(penalties_[term].log); }
    [[nodiscard]] auto penalty_root(std::size_t spline) const {
        const Penalised& own = model_.splines[spline];
        return back_.middleRows(index(own.first), index(own.count));
    }

    /// The gradient of half a term's penalty.
    [[nodiscard]] Unknowns penalty_gradient(std::size_t term, const Unknowns& at) const {
        if (term == model_.splines.size())
            return {Vector::Zero(x_.cols()), penalty(term) * roughness_->times(at.levels)};
        return {penalty(term) * (penalty_root(term).transpose() * (penalty_root(term) * at.dense)),
                Vector::Zero(at.levels.size())};
    }

    [[nodiscard]] Array predictor(const Unknowns& at) const {
        Array logs = x_ * at.dense;
        if (roughness_) logs += roughness_->gathered(at.levels).array();
        return logs;
    }

    /// The transpose of predictor().
    [[nodiscard]] Unknowns summed(const Array& by_cell) const {
        return {x_.transpose() * by_cell.matrix(),
                roughness_ ? roughness_->scattered(by_cell) : Vector()};
    }

    /// Sets the means too.
    double objective(const Unknowns& at) {
        const Array logs = (predictor(at) + offset_).min(200.0).max(-200.0);
        means_ = logs.exp();
        double sum =
            (counts_ * logs).sum() -
            (k_ == 0.0 ? means_.sum() : ((counts_ + 1.0 / k_) * (k_ * means_).log1p()).sum());
        for (std::size_t term = 0; term < penalties_.size(); ++term)
            sum -= penalty_gradient(term, at).dot(at) / 2.0;
        return sum;
    }

    /// A batch of rows of the design, with the field projected out.
    [[nodiscard]] Eigen::Ref<const Matrix> free_rows(Index first) const {
        const Index count = std::min(batch, cells_ - first);
        if (roughness_) return free_.middleRows(first, count);
        return x_.middleRows(first, count);
    }

    /// Eliminates the levels, which leaves a dense system as small as the formula.
    void factorise(const Array& counts) {
        information_ = means_ * (1.0 + k_ * counts) / (1.0 + k_ * means_).square();
        if (roughness_) {
            free_ = x_;
            system_ = roughness_->factorised(penalty(model_.splines.size()), information_);
            absorbed_.resize(at_.levels.size(), x_.cols());
            for (Index column = 0; column < x_.cols(); ++column) {
                absorbed_.col(column) =
                    solved(roughness_->scattered(information_ * x_.col(column).array()));
                free_.col(column) -= roughness_->gathered(absorbed_.col(column));
            }
        }
        dense_information_.setZero(x_.cols(), x_.cols());
        Matrix weighted;
        for (Index first = 0; first < cells_; first += batch) {
            const auto rows = free_rows(first);
            weighted = information_.segment(first, rows.rows()).matrix().asDiagonal() *
                       x_.middleRows(first, rows.rows());
            dense_information_.triangularView<Eigen::Lower>() += weighted.transpose() * rows;
        }
        invert();
    }

    void invert() {
        dense_penalty_.setZero(x_.cols(), x_.cols());
        for (std::size_t spline = 0; spline < model_.splines.size(); ++spline)
            dense_penalty_ += penalty(spline) *
                              penalty_root(spline).transpose().lazyProduct(penalty_root(spline));
        const Eigen::LLT<Matrix> factor(dense_information_ + dense_penalty_);
        if (factor.info() != Eigen::Success) refuse();
        covariance_ = inverse(factor);
    }

    [[noreturn]] static void refuse() {
        throw ParameterError(
            "the smooth fit does not converge; simplify the formula, or lengthen `lixel`");
    }

    [[nodiscard]] Vector solved(const Vector& right) const {
        std::vector<double> values = stored(right);
        system_->solve(values);
        return view(values);
    }

    [[nodiscard]] Unknowns solve(const Unknowns& right) const {
        if (!roughness_) return {covariance_ * right.dense, {}};
        const Vector dense = covariance_ * (right.dense - absorbed_.transpose() * right.levels);
        return {dense, solved(right.levels) - absorbed_ * dense};
    }

    void find_mode() {
        double here = objective(at_);
        // If only the splines' penalties have changed, the information is still valid.
        bool is_known = covariance_.size() > 0 && !roughness_ && k_ == 0.0;
        double gain = infinity;
        const auto next_step = [&]() -> std::optional<Unknowns> {
            if (gain < 1e-8) return {};
            std::exchange(is_known, false) ? invert() : factorise(counts_);
            Unknowns gradient = summed((counts_ - means_) / (1.0 + k_ * means_));
            for (std::size_t term = 0; term < penalties_.size(); ++term)
                gradient = gradient + -1.0 * penalty_gradient(term, at_);
            Unknowns step = solve(gradient);
            gain = step.dot(gradient);
            if (!std::isfinite(gain)) refuse();
            return step;
        };
        const auto evaluate = [&](const Unknowns& at) { return objective(at); };
        if (!newton(at_, here, 100, evaluate, next_step)) refuse();
    }

    /// The variance of each cell's logarithm, and each term's degrees of freedom.
    void measure() {
        variances_.resize(cells_);
        for (Index first = 0; first < cells_; first += batch) {
            const auto rows = free_rows(first);
            variances_.segment(first, rows.rows()) =
                (rows * covariance_).cwiseProduct(rows).rowwise().sum();
        }
        if (roughness_)
            variances_ += roughness_->gathered(view(system_->inverse().diagonal)).array();
        total_degrees_ = (variances_ * information_).sum();
        degrees_.clear();
        double dense = as_double(x_.cols());
        for (std::size_t spline = 0; spline < model_.splines.size(); ++spline) {
            const double lost = penalty(spline) * penalised_covariance(spline).trace();
            degrees_.push_back(as_double(model_.splines[spline].count) - lost);
            dense -= lost;
        }
        if (roughness_) degrees_.push_back(total_degrees_ - dense);
    }

    [[nodiscard]] Matrix penalised_covariance(std::size_t spline) const {
        return (penalty_root(spline) * covariance_)
            .eval()
            .lazyProduct(penalty_root(spline).transpose());
    }

    /// The Fellner-Schall update (Wood and Fasiolo 2017), plus the term that they neglect: the
    /// information depends on the mode. Returns false, and changes nothing, once converged.
    bool improve_smoothing() {
        const Unknowns drift =
            solve(summed(variances_ * information_ * (1.0 - k_ * means_) / (1.0 + k_ * means_)));
        std::vector<double> updates;
        double largest = 0.0;
        for (std::size_t term = 0; term < penalties_.size(); ++term) {
            const Unknowns own = penalty_gradient(term, at_);
            const double allowed =
                std::max({degrees_[term] + drift.dot(own), 0.1 * degrees_[term], 1e-12});
            const double used = std::max(own.dot(at_), 1e-12);
            // A term that has all but vanished, and would shrink further, is left as it is.
            const bool is_gone = degrees_[term] < 1e-3 && allowed >= used;
            updates.push_back(is_gone ? 0.0 : std::log(allowed / used));
            largest = std::max(largest, std::abs(updates.back()));
        }
        const double k_update =
            model_.is_overdispersed ? best_log_k(predictor(drift)) - log_k_.log : 0.0;
        largest = std::max(largest, std::abs(k_update) * std::min(1.0, k_ * 1e3));
        if (largest < 1e-4) return false;
        for (std::size_t term = 0; term < penalties_.size(); ++term)
            penalties_[term].move(updates[term]);
        if (!model_.is_overdispersed) return true;
        log_k_.move(k_update);
        log_k_.log = std::max(log_k_.log, std::log(least_k));
        k_ = std::exp(log_k_.log);
        return true;
    }

    /// Maximises, for fixed means, a surrogate with the same gradient as the restricted likelihood.
    [[nodiscard]] double best_log_k(const Array& drift) const {
        const auto loss = [&](double log_k) {
            const double k = std::exp(log_k);
            double sum = 0.0;
            for (Index cell = 0; cell < cells_; ++cell) {
                const double count = counts_[cell];
                const double mean = means_[cell];
                const double spread = 1.0 + k * mean;
                sum += (variances_[cell] * mean * (1.0 + k * count) / spread +
                        drift[cell] * (count - mean)) /
                           spread / 2.0 -
                       shared_count_kernel(count, mean, k);
            }
            return sum;
        };
        const double least = std::max(std::log(least_k), log_k_.log - 2.0);
        const auto [best, value] =
            boost::math::tools::brent_find_minima(loss, least, log_k_.log + 2.0, 20);
        return loss(least) <= value + 1e-7 ? least : best;
    }

    [[nodiscard]] double bending_test(std::size_t spline) const {
        const Eigen::SelfAdjointEigenSolver<Matrix> parts(penalised_covariance(spline));
        const Array precision = parts.eigenvalues().array().inverse();
        const Vector estimates =
            parts.eigenvectors().transpose() * (penalty_root(spline) * at_.dense);
        return bending_p_value(stored(precision - penalty(spline)),
                               stored(precision * estimates.array()));
    }

    [[nodiscard]] SmoothFit result() const {
        SmoothFit found;
        found.means = stored(means_);
        found.overdispersion = k_ > 10.0 * least_k ? k_ : 0.0;
        found.fit = {stored(at_.dense), stored(covariance_),
                     count_log_likelihood(model_.counts, found.means, found.overdispersion)};
        for (std::size_t term = 0; term < penalties_.size(); ++term)
            found.terms.push_back({penalty(term), std::max(0.0, degrees_[term]),
                                   term < model_.splines.size() ? bending_test(term) : missing});
        found.penalty = stored(dense_penalty_);
        found.degrees = total_degrees_;
        if (roughness_) found.field = stored(roughness_->gathered(at_.levels));
        found.errors = stored(variances_.sqrt());
        return found;
    }

    const SmoothModel& model_;
    Index cells_;
    NodeRows x_;
    Eigen::Map<const Matrix> back_;
    Array counts_, offset_;
    std::optional<Roughness> roughness_;

    Unknowns at_;
    std::vector<SecantSearch> penalties_;
    SecantSearch log_k_;
    double k_;

    Array means_, information_, variances_;
    std::optional<VertexSystem<double>> system_;
    Matrix absorbed_, free_;  // each column's projection on the field, and its residual
    Matrix dense_information_, dense_penalty_, covariance_;
    std::vector<double> degrees_;
    double total_degrees_ = 0.0;
};

}  // namespace

SmoothFit fit_smooth(const SmoothModel& model) { return PenalisedRegression(model).run(); }

}  // namespace lnet
