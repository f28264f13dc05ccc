#include "estimation/kriging.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <map>

namespace lnet::kriging {
namespace detail {

namespace geometry = boost::geometry;
using Eigen::Index;

constexpr unsigned nearest_on_street = 6, nearest_anywhere = 12;
constexpr int most_neighbours = nearest_on_street + nearest_anywhere;
/// Five parameters are known well enough from so many.
constexpr std::size_t most_likelihood_terms = 1000;

class Neighbourhoods {
public:
    explicit Neighbourhoods(std::vector<Sample> given) : samples(std::move(given)) {
        std::vector<Entry> entries;
        for (std::uint32_t at = 0; at < samples.size(); ++at) {
            const Site& site = samples[at].site;
            entries.emplace_back(Position(site.place.x, site.place.y), at);
            of_street_[site.street].insert(entries.back());
        }
        all_ = Tree(entries);
    }

    /// Among the samples before `end`.
    [[nodiscard]] std::vector<std::uint32_t> near(const Site& site, std::size_t end) const {
        std::vector<std::uint32_t> found;
        const auto add = [&](const Tree& tree, unsigned count) {
            tree.query(
                geometry::index::nearest(Position(site.place.x, site.place.y), count) &&
                    geometry::index::satisfies([&](const Entry& one) { return one.second < end; }),
                boost::make_function_output_iterator(
                    [&](const Entry& one) { found.push_back(one.second); }));
        };
        add(all_, nearest_anywhere);
        if (const auto street = of_street_.find(site.street); street != of_street_.end())
            add(street->second, nearest_on_street);
        std::sort(found.begin(), found.end());
        found.erase(std::unique(found.begin(), found.end()), found.end());
        return found;
    }

    std::vector<Sample> samples;

private:
    using Position = geometry::model::point<double, 2, geometry::cs::cartesian>;
    using Entry = std::pair<Position, std::uint32_t>;
    using Tree = geometry::index::rtree<Entry, geometry::index::linear<16>>;

    Tree all_;
    std::map<std::uint32_t, Tree> of_street_;
};

Eigen::Map<const Eigen::VectorXd> terms_of(const Site& site) {
    return {site.terms.data(), static_cast<Index>(site.terms.size())};
}

/// A site's value, given some samples, has the mean `carried` plus the regression on `terms`.
struct Conditional {
    Conditional(const Site& site, const std::vector<Sample>& samples,
                std::span<const std::uint32_t> given, const Parameters& parameters)
        : terms(terms_of(site)) {
        if (given.empty()) return;
        using Among = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_neighbours,
                                    most_neighbours>;
        using Each = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_neighbours>;
        const auto size = static_cast<Index>(given.size());
        const auto sample = [&](Index at) -> const Sample& {
            return samples[given[static_cast<std::size_t>(at)]];
        };
        Among among = Among::Identity(size, size);
        Each with(size);
        for (Index row = 0; row < size; ++row) {
            with[row] = parameters.correlation(site, sample(row).site);
            for (Index column = 0; column < row; ++column)
                among(row, column) = parameters.correlation(sample(row).site, sample(column).site);
        }
        const Each weights = among.llt().solve(with);
        variance -= weights.dot(with);
        for (Index row = 0; row < size; ++row) {
            terms -= weights[row] * terms_of(sample(row).site);
            carried += weights[row] * sample(row).value;
        }
    }

    Eigen::VectorXd terms;
    double carried = 0.0;
    double variance = 1.0;  ///< as a share of the residuals'
};

/// Generalised least squares, with the likelihood as a product over some samples of each one's
/// density given its neighbours among the earlier ones.
class Regression {
public:
    Regression(const Neighbourhoods& all, std::size_t most) : samples_(all.samples) {
        const std::size_t count = std::min(most, samples_.size());
        for (std::size_t term = 0; term < count; ++term) {
            const std::size_t at = term * samples_.size() / count;
            chosen_.emplace_back(at, all.near(samples_[at].site, at));
        }
    }

    /// Returns minus twice the restricted log likelihood, up to a constant.
    double fit(const Parameters& parameters) {
        const Index size = terms_of(samples_[0].site).size();
        Eigen::MatrixXd products = Eigen::MatrixXd::Identity(size, size);
        products(0, 0) = 0.0;  // the constant's prior is flat
        products.diagonal().tail(static_cast<Index>(parameters.doubtful)) /=
            parameters.width * parameters.width;
        Eigen::VectorXd sums = Eigen::VectorXd::Zero(size);
        double squares = 0.0;
        double log_determinant = 2.0 * as_double(parameters.doubtful) * std::log(parameters.width);
        for (const auto& [at, given] : chosen_) {
            const Conditional one(samples_[at].site, samples_, given, parameters);
            const double rest = samples_[at].value - one.carried;
            products.noalias() += (one.terms / one.variance) * one.terms.transpose();
            sums += one.terms * (rest / one.variance);
            squares += rest * rest / one.variance;
            log_determinant += std::log(one.variance);
        }
        precision.compute(products);
        coefficients = precision.solve(sums);
        const double freedom = as_double(chosen_.size() - 1);
        variance = std::max(1e-12, (squares - coefficients.dot(sums)) / freedom);
        for (Index at = 0; at < size; ++at)
            log_determinant += 2.0 * std::log(precision.matrixLLT()(at, at));
        return freedom * std::log(variance) + log_determinant;
    }

    Eigen::LLT<Eigen::MatrixXd> precision;  ///< of the coefficients, times `variance`
    Eigen::VectorXd coefficients;
    double variance = 0.0;  ///< of the residuals

private:
    const std::vector<Sample>& samples_;
    std::vector<std::pair<std::size_t, std::vector<std::uint32_t>>> chosen_;
};

}  // namespace detail

using namespace detail;

double Parameters::correlation(const Site& a, const Site& b) const {
    const double apart = distance(a.place, b.place);
    // The floor keeps clear of subnormal numbers, which are slow.
    const auto faded = [&](double range) { return std::exp(std::max(-50.0, -apart / range)); };
    return area_share * faded(area_range) +
           (a.street == b.street ? street_share * faded(street_range) : 0.0);
}

struct Model::State {
    State(std::vector<Sample> samples, const Parameters& given)
        : all(std::move(samples)), regression(all, all.samples.size()), parameters(given) {
        regression.fit(parameters);
    }

    Neighbourhoods all;
    Regression regression;
    Parameters parameters;
};

Model::Model(std::vector<Sample> samples, const Parameters& parameters)
    : state_(std::make_unique<State>(std::move(samples), parameters)) {}
Model::~Model() = default;

Prediction Model::at(const Site& site) const {
    const std::vector<Sample>& samples = state_->all.samples;
    const Regression& regression = state_->regression;
    const Conditional one(site, samples, state_->all.near(site, samples.size()),
                          state_->parameters);
    const double of_coefficients = one.terms.dot(regression.precision.solve(one.terms));
    return {one.carried + one.terms.dot(regression.coefficients),
            std::sqrt(regression.variance * (one.variance + of_coefficients))};
}

double Model::trend(const Site& site) const {
    return terms_of(site).dot(state_->regression.coefficients);
}

Parameters fit_parameters(std::vector<Sample> samples, double block, std::size_t doubtful) {
    // The logarithms of the two shares over the nugget's, the two ranges in blocks, and the width.
    using Logs = std::array<double, 5>;
    constexpr Logs lowest{-4.0, -4.0, 0.0, 0.0, -3.0}, highest{4.0, 4.0, 8.0, 8.0, 1.0};
    const auto parameters_of = [&](const Logs& logs) {
        const double whole = 1.0 + std::exp(logs[0]) + std::exp(logs[1]);
        return Parameters{std::exp(logs[0]) / whole,
                          std::exp(logs[1]) / whole,
                          block * std::exp(logs[2]),
                          block * std::exp(logs[3]),
                          doubtful,
                          std::exp(logs[4])};
    };
    const Neighbourhoods all(std::move(samples));
    Regression regression(all, most_likelihood_terms);
    std::map<Logs, double> losses;
    const auto loss = [&](const Logs& logs) {
        const auto [entry, is_new] = losses.try_emplace(logs);
        if (is_new) entry->second = regression.fit(parameters_of(logs));
        return entry->second;
    };
    // A compass search. The estimates hardly change within its last step.
    Logs best{1.0, 0.0, 3.0, 3.0, -1.0};
    for (const double step : {1.0, 0.5}) {
        for (Logs before{missing}; before != best;) {
            before = best;
            for (std::size_t move = 0; move < 2 * best.size(); ++move) {
                const std::size_t axis = move / 2;
                Logs next = best;
                next[axis] = std::clamp(next[axis] + (move % 2 == 0 ? step : -step), lowest[axis],
                                        highest[axis]);
                if (loss(next) < loss(best) - 0.05) best = next;
            }
        }
    }
    return parameters_of(best);
}

}  // namespace lnet::kriging
