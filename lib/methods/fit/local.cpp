#include "methods/fit/local.hpp"

#include <queue>

#include "base/numbers.hpp"
#include "regression/likelihood.hpp"
#include "regression/newton.hpp"

namespace lnet {

struct WindowCell {
    std::uint32_t cell;
    double distance;
};

namespace {

using namespace fitting;

constexpr std::size_t least_cells = 10;
constexpr double least_events_a_term = 10.0;
/// The weight, in events, of a prior at the global fit. It identifies terms that a window lacks.
constexpr double prior_weight = 0.05;

/// Dijkstra's search, which stops at a number of events rather than at a distance.
class WindowSearch {
public:
    explicit WindowSearch(const LocalData& data)
        : data_(data),
          graph_(data.cells.graph()),
          cell_at_(graph_.vertex_count(), no_id),
          distance_(graph_.vertex_count(), infinity) {
        for (std::uint32_t cell = 0; cell < data.cells.size(); ++cell)
            cell_at_[data.cells.vertex_in_graph(cell)] = cell;
    }

    /// Returns the radius.
    double run(std::uint32_t centre, std::vector<WindowCell>& members) {
        using Entry = std::pair<double, VertexId>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
        const auto offer = [&](VertexId vertex, double distance) {
            if (distance >= distance_[vertex]) return;
            if (std::isinf(distance_[vertex])) touched_.push_back(vertex);
            distance_[vertex] = distance;
            queue.emplace(distance, vertex);
        };
        for (const VertexId vertex : touched_) distance_[vertex] = infinity;
        touched_.clear();
        members.clear();
        double events = 0.0;
        for (offer(data_.cells.vertex_in_graph(centre), 0.0); !queue.empty();) {
            const auto [distance, vertex] = queue.top();
            queue.pop();
            if (distance > distance_[vertex]) continue;
            if (const std::uint32_t cell = cell_at_[vertex]; cell != no_id) {
                members.push_back({cell, distance});
                events += data_.counts[cell];
                if (events >= data_.events - 1e-9 && members.size() >= least_cells) return distance;
            }
            for (const Arc& arc : graph_.arcs(vertex)) offer(arc.head, distance + arc.length);
        }
        return infinity;
    }

private:
    const LocalData& data_;
    Network graph_;
    std::vector<std::uint32_t> cell_at_;
    std::vector<double> distance_;
    std::vector<VertexId> touched_;
};

}  // namespace

/// One window's fit. Each count is divided by its variance-to-mean ratio in the global fit.
class LocalLikelihood::WindowFitter {
public:
    WindowFitter(const LocalData& data, std::span<const WindowCell> members, double radius)
        : data_(data),
          members_(members),
          columns_(index(data.fit.columns)),
          back_(data.to_original.data(), columns_, columns_),
          x_(index(members.size()), columns_),
          weights_(x_.rows()),
          counts_(x_.rows()),
          means_(x_.rows()) {
        for (Index at = 0; at < x_.rows(); ++at) {
            const auto [cell, distance] = members[static_cast<std::size_t>(at)];
            x_.row(at) = view(data.fit.row(cell));
            weights_[at] =
                std::pow(1.0 - std::pow(distance / radius, 2), 2) / data.fit.spread(cell);
            counts_[at] = data.counts[cell];
            means_[at] = data.fit.means[cell];
        }
        level_ = (weights_ * counts_).sum() / (weights_ * means_).sum();
        // The basis is orthonormal over the roads, so one precision suits every slope.
        prior_ = Vector::Constant(columns_, prior_weight);
        prior_[0] = 0.0;
    }

    [[nodiscard]] bool has_enough() const {
        return counts_.sum() >= least_events_a_term * as_double(columns_) && level_ > 0.0 &&
               std::isfinite(level_);
    }

    void maximise(Window& window) const {
        Vector step = Vector::Zero(columns_);
        step[0] = std::log(level_);
        Eigen::ArrayXd means;
        const auto objective = [&](const Vector& at) {
            const Eigen::ArrayXd logs = (x_ * at).array().min(200.0);
            means = means_ * logs.exp();
            return (weights_ * (counts_ * logs - means)).sum() - prior_.dot(at.cwiseAbs2()) / 2.0;
        };
        double here = objective(step);
        Matrix covariance;
        newton(step, here, 100, objective, [&] {
            covariance = inverse_information(means);
            const Vector gradient = x_.transpose() * (weights_ * (counts_ - means)).matrix() -
                                    prior_.cwiseProduct(step);
            const Vector move = covariance * gradient;
            return move.dot(gradient) > 1e-12 ? std::optional(move) : std::nullopt;
        });
        // The sandwich estimator uses the observed squared residuals, to allow for stacked events.
        const Matrix effect = back_ * covariance;
        const Vector variances = sandwich(effect, (weights_ * (counts_ - means)).square());
        window.step = stored(step);
        window.shift = stored(back_ * step);
        window.error = stored(variances.cwiseSqrt());
        const Vector from_prior = effect.cwiseAbs2() * prior_;
        for (Index column = 1; column < columns_; ++column) {
            if (from_prior[column] < 0.1 * effect.row(column).dot(back_.row(column))) continue;
            window.shift[static_cast<std::size_t>(column)] = missing;
            window.error[static_cast<std::size_t>(column)] = missing;
        }
    }

    /// Adds the window's part in the test. Slopes are judged about the window's own rate, which is
    /// free to vary.
    void add_to_test(LocalLikelihood& whole) const {
        const Eigen::ArrayXd means = level_ * means_;
        const Matrix effect = back_ * inverse_information(means);
        const double expected = (weights_ * means_).sum();
        Vector variances = sandwich(effect, weights_.square() * means);
        variances[0] = (weights_.square() * means_).sum() / (expected * expected);
        for (const double variance : variances) whole.weights_.push_back(1.0 / variance);
        Matrix scores = Matrix::Zero(columns_, index(data_.blocks));
        Vector excess = Vector::Zero(scores.cols());
        for (Index at = 0; at < x_.rows(); ++at) {
            const Index block = data_.block[members_[static_cast<std::size_t>(at)].cell];
            scores.col(block) += weights_[at] * (counts_[at] - means[at]) * x_.row(at).transpose();
            excess[block] += weights_[at] * (counts_[at] - means_[at]) / expected;
        }
        for (Index block = 0; block < scores.cols(); ++block) {
            if (excess[block] == 0.0 && scores.col(block).isZero(0.0)) continue;
            Vector parts = effect * scores.col(block);
            parts[0] = excess[block];
            whole.blocks_.push(static_cast<std::uint32_t>(block));
            for (const double part : parts) whole.parts_.push(part);
        }
    }

private:
    /// The variances of `effect` times the score, given the variance of each cell's term in it.
    [[nodiscard]] Vector sandwich(const Matrix& effect, const Eigen::ArrayXd& by_cell) const {
        return (effect * cross_product(x_, by_cell, prior_)).cwiseProduct(effect).rowwise().sum();
    }

    [[nodiscard]] Matrix inverse_information(const Eigen::ArrayXd& means) const {
        return inverse(cross_product(x_, weights_ * means, prior_).llt());
    }

    const LocalData& data_;
    std::span<const WindowCell> members_;
    Index columns_;
    Eigen::Map<const Matrix> back_;
    Matrix x_;
    Eigen::ArrayXd weights_, counts_, means_;
    double level_ = 1.0;  // observed over expected
    Vector prior_;
};

LocalLikelihood::LocalLikelihood(const LocalData& data)
    : columns_(data.fit.columns), nearest_(data.cells.size(), no_id) {
    WindowSearch search(data);
    std::vector<WindowCell> members;
    std::vector<double> remoteness(nearest_.size(), 0.25);
    for (const std::uint32_t centre : data.order) {
        if (nearest_[centre] != no_id) continue;
        const auto id = static_cast<std::uint32_t>(windows_.size());
        Window& window = windows_.emplace_back(Window{centre, search.run(centre, members)});
        for (const auto [cell, distance] : members) {
            if (distance / window.radius >= remoteness[cell]) continue;
            remoteness[cell] = distance / window.radius;
            nearest_[cell] = id;
        }
        if (const WindowFitter fitter(data, members, window.radius); fitter.has_enough()) {
            fitter.maximise(window);
            fitter.add_to_test(*this);
        }
        weights_.resize(windows_.size() * columns_, 0.0);
        blocks_.end_group();
        parts_.end_group();
    }
    std::vector<double> shares(windows_.size(), 0.0);
    const double events = accurate_sum(data.counts);
    for (std::size_t cell = 0; cell < nearest_.size(); ++cell)
        shares[nearest_[cell]] += data.counts[cell] / events;
    for (std::size_t at = 0; at < weights_.size(); ++at) weights_[at] *= shares[at / columns_];
}

std::vector<double> LocalLikelihood::variation(std::span<const double> signs) const {
    std::vector<double> totals(columns_, 0.0), sums = totals, squares = totals, estimates;
    for (std::size_t window = 0; window < windows_.size(); ++window) {
        estimates.assign(columns_, 0.0);
        auto part = parts_[window].begin();
        for (const std::uint32_t block : blocks_[window]) {
            for (double& estimate : estimates) estimate += signs[block] * *part++;
        }
        for (std::size_t column = 0; column < columns_; ++column) {
            const double weight = weights_[window * columns_ + column];
            totals[column] += weight;
            sums[column] += weight * estimates[column];
            squares[column] += weight * estimates[column] * estimates[column];
        }
    }
    for (std::size_t column = 0; column < columns_; ++column)
        squares[column] = totals[column] > 0.0
                              ? squares[column] - sums[column] * sums[column] / totals[column]
                              : 0.0;
    return squares;
}

}  // namespace lnet
