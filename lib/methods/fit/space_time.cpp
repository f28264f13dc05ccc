#include "methods/fit/space_time.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "regression/likelihood.hpp"
#include "regression/newton.hpp"

namespace lnet {
using namespace fitting;

namespace {

constexpr std::size_t max_class_pairs = 50'000'000;

Matrix square_of(std::span<const double> values) {
    const auto side = static_cast<Index>(std::lround(std::sqrt(values.size())));
    return Eigen::Map<const Matrix>(values.data(), side, side);
}

}  // namespace

/// The sites or the slots: an intercept, and the columns that depend on them alone.
struct ProductMargin {
    Basis basis;
    std::vector<Index> set_of;  ///< each one's class or group
    std::vector<std::size_t> first_of_set;
    Matrix factors;  ///< by set, this margin's factor of each column that depends on both

    void begin(std::vector<double> offset, std::vector<double> weights) {
        basis.design = {{"(Intercept)"},
                        std::vector(offset.size(), 1.0),
                        std::move(offset),
                        std::move(weights)};
    }

    void add(const std::string& name, const std::vector<double>& values) {
        basis.design.names.push_back(name);
        basis.design.values.insert(basis.design.values.end(), values.begin(), values.end());
    }

    /// Members of a set agree in their label and their factors.
    template <typename Label>
    void finish(const std::vector<const std::vector<double>*>& mixed, const Label& label) {
        basis = orthonormal_basis(std::move(basis.design));
        std::map<std::vector<double>, Index> sets;
        std::vector<double> key;
        for (std::size_t at = 0; at < basis.design.rows(); ++at) {
            key.assign(1, as_double(label(at)));
            for (const std::vector<double>* column : mixed) key.push_back((*column)[at]);
            const auto [set, is_new] = sets.try_emplace(key, index(sets.size()));
            if (is_new) first_of_set.push_back(at);
            set_of.push_back(set->second);
        }
        factors.resize(index(sets.size()), index(mixed.size()));
        for (const auto& [own, set] : sets) factors.row(set) = view(own).tail(factors.cols());
    }

    [[nodiscard]] Index columns() const { return index(basis.design.columns()); }

    /// The expected counts that this margin's columns alone would give, and their sums by set.
    [[nodiscard]] std::pair<Vector, Matrix> weigh(const Vector& coefficients) const {
        const NodeRows rows = node_rows(basis.design);
        Vector means = (rows * coefficients + node_offsets(basis.design)).array().min(300.0).exp();
        Matrix sums = Matrix::Zero(factors.rows(), columns());
        for (Index column = 0; column < columns(); ++column) {
            for (Index at = 0; at < means.size(); ++at)
                sums(set_of[static_cast<std::size_t>(at)], column) += means[at] * rows(at, column);
        }
        return {std::move(means), std::move(sums)};
    }

    [[nodiscard]] Matrix information(Vector means, const Matrix& across) const {
        for (Index at = 0; at < means.size(); ++at)
            means[at] *= across(set_of[static_cast<std::size_t>(at)], 0);
        return cross_product(node_rows(basis.design), means.array(), Vector::Zero(columns()));
    }
};

// Inside, columns come in the order: the sites', the slots' with a second intercept, the mixed.
struct SpaceTimeModel::State {
    SpaceTimeDesign design;
    ProductMargin sites, slots;
    std::vector<Index> inner{0};  // of each column of the model
    std::vector<std::string> names{"(Intercept)"};
    std::vector<Index> first_group;  // of each year, and then the end
    Vector event_sums;
    double event_offsets = 0.0;

    struct Sums {
        /// For a unit of each class, the integral over time of the slots' and the mixed columns;
        /// for a unit of each group, that over the roads of the sites' and the mixed.
        Matrix by_class, by_group;
        Matrix information;  ///< in the model's order
        Vector slot_means;
    };

    [[nodiscard]] Index mixed() const { return sites.factors.cols(); }
    [[nodiscard]] Index width() const { return sites.columns() + slots.columns() + mixed(); }

    [[nodiscard]] Vector spread(const Vector& coefficients) const {
        Vector all = Vector::Zero(width());
        for (Index at = 0; at < coefficients.size(); ++at)
            all[inner[static_cast<std::size_t>(at)]] = coefficients[at];
        return all;
    }

    [[nodiscard]] std::size_t site_of(std::size_t event) const {
        return (design.weights.size() + event) * design.years +
               design.year_of_slot[design.slot_of_event[event]];
    }

    /// Adds each event's columns to the column of `sums` that it names.
    template <typename Block>
    [[nodiscard]] Matrix sum_events(std::size_t blocks, const Block& block_of) const {
        Matrix sums = Matrix::Zero(width(), index(blocks));
        for (std::size_t event = 0; event < design.slot_of_event.size(); ++event) {
            const std::size_t site = site_of(event), slot = design.slot_of_event[event];
            auto sum = sums.col(block_of(event));
            sum.head(sites.columns()) += view(sites.basis.design).row(index(site));
            sum.segment(sites.columns(), slots.columns()) +=
                view(slots.basis.design).row(index(slot));
            sum.tail(mixed()) += sites.factors.row(sites.set_of[site])
                                     .cwiseProduct(slots.factors.row(slots.set_of[slot]));
        }
        return sums(inner, Eigen::all);
    }

    /// Classes with no node add nothing to the likelihood, and are passed over unless `all`.
    [[nodiscard]] Sums integrate(const Vector& coefficients, bool all) const {
        const Index p = sites.columns(), q = slots.columns(), k = mixed();
        const Vector beta = spread(coefficients);
        const auto [site_means, classes] = sites.weigh(beta.head(p));
        const auto [slot_means, groups] = slots.weigh(beta.segment(p, q));
        Sums sums{Matrix::Zero(classes.rows(), q + k),
                  Matrix::Zero(groups.rows(), p + k),
                  {},
                  slot_means};
        Matrix information = Matrix::Zero(width(), width()), products;
        Vector rates;
        for (Index own = 0; own < classes.rows(); ++own) {
            if (classes(own, 0) == 0.0 && !all) continue;
            const std::size_t site = sites.first_of_set[static_cast<std::size_t>(own)];
            const Index first = first_group[site % design.years];
            const Index count = first_group[site % design.years + 1] - first;
            const std::vector<double>& exposure =
                design.exposures[design.exposure_of_row[site / design.years]];
            products = slots.factors.middleRows(first, count) * sites.factors.row(own).asDiagonal();
            rates = (products * beta.tail(k)).array().min(100.0).exp();
            for (Index at = 0; at < count; ++at)
                rates[at] *= exposure[slots.first_of_set[static_cast<std::size_t>(first + at)]];
            const Vector totals = rates.cwiseProduct(groups.col(0).segment(first, count));
            sums.by_class.row(own).head(q) = rates.transpose() * groups.middleRows(first, count);
            sums.by_class.row(own).tail(k) = totals.transpose() * products;
            sums.by_group.block(first, 0, count, p).noalias() += rates * classes.row(own);
            sums.by_group.block(first, p, count, k) +=
                (classes(own, 0) * rates).asDiagonal() * products;
            information.bottomRightCorner(k, k).noalias() +=
                products.transpose() * (classes(own, 0) * totals).asDiagonal() * products;
        }
        information.topLeftCorner(p, p) = sites.information(site_means, sums.by_class);
        information.block(p, p, q, q) = slots.information(slot_means, sums.by_group);
        information.topRightCorner(p, q + k) = classes.transpose() * sums.by_class;
        information.block(p, p + q, q, k) = groups.transpose() * sums.by_group.rightCols(k);
        sums.information = Matrix(information.selfadjointView<Eigen::Upper>())(inner, inner);
        return sums;
    }

    /// A margin's own columns were checked when it was made orthonormal.
    void refuse_collinear() const {
        Matrix rest = integrate(Vector::Zero(1), false).information;
        const Vector sizes = rest.diagonal();
        for (Index at = 0; at < rest.rows(); ++at) {
            if (!(rest(at, at) > 1e-12 * sizes[at]))
                throw DataError(
                    "the term {} is collinear with those before it, so its effect cannot be told "
                    "apart; leave it out",
                    in_quotes(names[static_cast<std::size_t>(at)]));
            const Vector column = rest.col(at);
            rest -= column * column.transpose() / column[at];
        }
    }

    /// `rows` are each node's or slot's mean columns. What varies within those rows is taken to be
    /// shared among the blocks as the expected events are.
    [[nodiscard]] static std::vector<double> jackknife(const Fit& fit, const Matrix& rows,
                                                       const Vector& means,
                                                       std::span<const std::uint32_t> block,
                                                       const Matrix& event_sums) {
        const Vector none = Vector::Zero(rows.cols());
        const Matrix total = inverse(square_of(fit.covariance).llt());
        const Matrix within = (total - cross_product(rows, means.array(), none)) / means.sum();
        std::vector<std::vector<Index>> members(static_cast<std::size_t>(event_sums.cols()));
        for (Index at = 0; at < means.size(); ++at)
            members[block[static_cast<std::size_t>(at)]].push_back(at);
        Matrix covariance = Matrix::Zero(rows.cols(), rows.cols());
        for (std::size_t at = 0; at < members.size(); ++at) {
            const Matrix own = rows(members[at], Eigen::all);
            const Vector weights = means(members[at]);
            const Matrix part = cross_product(own, weights.array(), none) + weights.sum() * within;
            // 1% of the block stays, or a term confined to it would make the matrix singular.
            const Vector step = Matrix(total - 0.99 * part)
                                    .llt()
                                    .solve(event_sums.col(index(at)) - own.transpose() * weights);
            covariance.noalias() += step * step.transpose();
        }
        return stored(covariance * (1.0 - 1.0 / as_double(members.size())));
    }
};

SpaceTimeModel::SpaceTimeModel(SpaceTimeDesign design) : state_(std::make_unique<State>()) {
    State& state = *state_;
    state.design = std::move(design);
    SpaceTimeDesign& own = state.design;
    std::vector<double> weights;
    for (const double weight : own.weights) weights.insert(weights.end(), own.years, weight);
    state.sites.begin(own.site_offset, std::move(weights));
    state.slots.begin(own.slot_offset, own.days);
    const auto lacking = [&](std::vector<double> ProductColumn::*factor) {
        return 1 + std::ranges::count_if(own.columns, [&](const ProductColumn& column) {
                   return (column.*factor).empty();
               });
    };
    const Index p = lacking(&ProductColumn::of_slots), q = lacking(&ProductColumn::of_sites);
    std::vector<const std::vector<double>*> of_sites, of_slots;
    for (ProductColumn& column : own.columns) {
        state.names.push_back(column.name);
        if (column.of_slots.empty()) {
            state.inner.push_back(state.sites.columns());
            state.sites.add(column.name, column.of_sites);
        } else if (column.of_sites.empty()) {
            state.inner.push_back(p + state.slots.columns());
            state.slots.add(column.name, column.of_slots);
        } else {
            state.inner.push_back(p + q + index(of_sites.size()));
            of_sites.push_back(&column.of_sites);
            of_slots.push_back(&column.of_slots);
        }
    }
    state.sites.finish(of_sites, [&](std::size_t site) {
        return own.exposure_of_row[site / own.years] * own.years + site % own.years;
    });
    std::size_t epoch = 0;  // it ends with the year, or when any exposure changes
    state.slots.finish(of_slots, [&](std::size_t slot) {
        const auto changes = [&](const auto& values) { return values[slot] != values[slot - 1]; };
        if (slot > 0 && (changes(own.year_of_slot) || std::ranges::any_of(own.exposures, changes)))
            ++epoch;
        return epoch;
    });
    own.columns.clear();
    state.first_group.assign(own.years + 1, 0);
    for (const std::size_t slot : state.slots.first_of_set) {
        for (std::size_t year = own.year_of_slot[slot]; year < own.years; ++year)
            ++state.first_group[year + 1];
    }
    const std::size_t pairs =
        state.sites.first_of_set.size() * state.slots.first_of_set.size() / own.years;
    if (pairs > max_class_pairs)
        throw DataError(
            "the model has {} combinations of a kind of road and a kind of day, and the limit is "
            "{}; give one side of each interaction fewer values, as in I(rain > 1):class",
            with_commas(pairs), with_commas(max_class_pairs));
    state.event_sums = state.sum_events(1, [](std::size_t /*event*/) { return 0; });
    for (std::size_t event = 0; event < own.slot_of_event.size(); ++event) {
        const std::size_t site = state.site_of(event), slot = own.slot_of_event[event];
        state.event_offsets += own.site_offset[site] + own.slot_offset[slot] +
                               std::log(own.exposures[own.exposure_of_row[site / own.years]][slot]);
    }
    state.refuse_collinear();
}

SpaceTimeModel::~SpaceTimeModel() = default;

Fit SpaceTimeModel::maximise(std::size_t columns, std::span<const double> start) const {
    const State& state = *state_;
    const Index size = index(columns);
    Matrix information;
    // The first column is all ones, so the information holds the integral and its gradient too.
    const auto objective = [&](const Vector& at) {
        information = state.integrate(at, false).information.topLeftCorner(size, size);
        return state.event_sums.head(size).dot(at) + state.event_offsets - information(0, 0);
    };
    Vector coefficients = Vector::Zero(size);
    coefficients.head(index(start.size())) = view(start);
    if (start.empty()) {
        objective(coefficients);
        coefficients[0] = std::log(state.event_sums[0] / information(0, 0));
    }
    double value = objective(coefficients);
    const Vector origin = coefficients;
    const Vector scale = (information.diagonal() / information(0, 0)).cwiseSqrt();
    std::optional<Fit> fit;
    newton(coefficients, value, 40, objective, [&]() -> std::optional<Vector> {
        const Eigen::LLT<Matrix> factor(information);
        const Vector gradient = state.event_sums.head(size) - information.col(0);
        Vector step = factor.solve(gradient);
        if (factor.info() != Eigen::Success || !step.allFinite()) return {};
        // The gain alone is no test: it also vanishes when a coefficient diverges.
        if (step.dot(gradient) >= 1e-11 || step.cwiseProduct(scale).norm() >= 1e-4) return step;
        fit = {stored(coefficients + step), stored(inverse(factor)), value};
        return {};
    });
    if (fit) return *fit;
    Index worst = 0;
    if (size > 1)
        (coefficients - origin).cwiseProduct(scale).tail(size - 1).cwiseAbs().maxCoeff(&worst);
    throw DataError(
        "the fit does not converge: the coefficient of {} grows without end, as when a level has "
        "no events; simplify the term",
        in_quotes(state.names[static_cast<std::size_t>(std::min(worst + 1, size - 1))]));
}

Basis SpaceTimeModel::over_period(const Fit& fit) const {
    const State& state = *state_;
    const SpaceTimeDesign& design = state.design;
    const Index p = state.sites.columns(), q = state.slots.columns();
    const Index rows = index(design.exposure_of_row.size()), years = index(design.years);
    const Vector coefficients = view(fit.coefficients);
    const Matrix by_class = state.integrate(coefficients, true).by_class;
    const auto sites = view(state.sites.basis.design);
    const Vector rates =
        (sites * state.spread(coefficients).head(p) + view(design.site_offset)).array().exp();
    Basis period{{state.names, {}, {}, design.weights, design.slot_of_event.size()}, {}};
    period.design.values.resize(design.exposure_of_row.size() * state.names.size());
    Eigen::Map<Matrix> means(period.design.values.data(), rows, coefficients.size());
    Vector sum(state.width());
    for (Index row = 0; row < rows; ++row) {
        sum.setZero();
        for (Index site = row * years; site < (row + 1) * years; ++site) {
            const auto over_time = by_class.row(state.sites.set_of[static_cast<std::size_t>(site)]);
            sum.head(p) += rates[site] * over_time[0] * sites.row(site);
            sum.tail(over_time.size()) += rates[site] * over_time;
        }
        const double rate = std::max(sum[0], 1e-300);
        for (Index column = 0; column < means.cols(); ++column)
            means(row, column) = sum[state.inner[static_cast<std::size_t>(column)]] / rate;
        period.design.offset.push_back(std::log(rate) - means.row(row).dot(coefficients));
    }
    Matrix back = Matrix::Identity(state.width(), state.width());
    back.topLeftCorner(p, p) = square_of(state.sites.basis.to_original);
    back.block(p, p, q, q) = square_of(state.slots.basis.to_original);
    back.row(0) += back.row(p);
    period.to_original = stored(back(state.inner, state.inner));
    return period;
}

std::vector<double> SpaceTimeModel::covariance_over_places(
    const Fit& fit, const Basis& period, std::span<const std::uint32_t> block) const {
    const std::size_t nodes = period.design.weights.size();
    return State::jackknife(
        fit, node_rows(period.design), view(node_means(period, fit)), block,
        state_->sum_events(std::size_t{std::ranges::max(block)} + 1,
                           [&](std::size_t event) { return block[nodes + event]; }));
}

std::vector<double> SpaceTimeModel::covariance_over_slots(
    const Fit& fit, std::span<const std::uint32_t> block) const {
    const State& state = *state_;
    const State::Sums sums = state.integrate(view(fit.coefficients), false);
    const Matrix over_roads = sums.by_group(state.slots.set_of, Eigen::all);
    const Vector totals = over_roads.col(0);
    Matrix rows(over_roads.rows(), state.width());
    rows.leftCols(state.sites.columns()) =
        totals.cwiseInverse().asDiagonal() * over_roads.leftCols(state.sites.columns());
    rows.middleCols(state.sites.columns(), state.slots.columns()) = view(state.slots.basis.design);
    rows.rightCols(state.mixed()) =
        totals.cwiseInverse().asDiagonal() * over_roads.rightCols(state.mixed());
    return State::jackknife(
        fit, rows(Eigen::all, state.inner), sums.slot_means.cwiseProduct(totals), block,
        state.sum_events(std::size_t{std::ranges::max(block)} + 1, [&](std::size_t event) {
            return block[state.design.slot_of_event[event]];
        }));
}

double design_effect(std::span<const double> plain, std::span<const double> robust,
                     std::size_t first, std::size_t end) {
    const Matrix root = inverse(square_of(plain).llt()).llt().matrixL();
    const Matrix own = root.middleCols(index(first), index(end - first));
    return (square_of(robust) * own).cwiseProduct(own).sum() / as_double(end - first);
}

}  // namespace lnet
