#include "time_fit.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "clustering.hpp"
#include "columns/open_roads.hpp"
#include "methods/fit/space_time.hpp"
#include "regression/clustered.hpp"

namespace lnet::fit {
namespace {

constexpr std::size_t most_columns_in_time = 200;
constexpr std::size_t most_site_cells = 100'000'000;
/// Runs of time are a week, for the weather and such, and this part of the period, for drifts.
constexpr std::size_t long_runs = 20;
constexpr std::size_t fewest_runs = 8;

using TermEnds = std::vector<std::pair<std::string, std::size_t>>;

/// Multiplies a factor, for which empty is 1, by another.
void multiply(std::vector<double>& factor, const std::vector<double>& by) {
    factor.resize(by.size(), 1.0);
    for (std::size_t at = 0; at < by.size(); ++at) factor[at] *= by[at];
}

/// Evaluates a formula on the sites and the slots.
class TimeDesigner {
public:
    TimeDesigner(const Fitted& fitted, const ChangingCovariates& changing)
        : document_(fitted.document),
          rows_(fitted.rows),
          changing_(changing),
          places_(rows_.places().size()),
          years_(changing.years.size()),
          most_(std::min(most_columns_in_time, most_site_cells / (places_ * years_))),
          has_mass_(fitted.request.rows.junction_mass) {}

    SpaceTimeDesign design(const Formula& formula, TermEnds& ends) {
        design_ = {};
        design_.years = years_;
        design_.weights = rows_.weights();
        design_.site_offset.assign(rows_.size() * years_, 0.0);
        design_.slot_offset.assign(changing_.slots.size(), 0.0);
        for (const Moment& slot : changing_.slots) {
            design_.days.push_back(slot.last_day() - slot.day + 1);
            const auto after = std::ranges::upper_bound(changing_.years, year_of(slot.day));
            design_.year_of_slot.push_back(
                static_cast<std::size_t>(after - changing_.years.begin()) - 1);
        }
        for (const std::size_t event : rows_.events())
            design_.slot_of_event.push_back(changing_.slot_of_event[event]);
        add_exposures();
        if (has_mass_) {
            ProductColumn mass{"(Junction)", {}, {}};
            for (std::size_t row = 0; row < rows_.size(); ++row)
                mass.of_sites.insert(mass.of_sites.end(), years_, as_double(rows_.is_atom(row)));
            add_column("(Junction)", std::move(mass));
            ends.emplace_back("(Junction)", 2);
        }
        for (const Term& term : formula.terms) {
            add_term(formula, term);
            ends.emplace_back(term.name(), design_.columns.size() + 1);
        }
        for (const Expression& offset : formula.offsets) {
            const bool of_time = is_of_time(offset);
            std::vector<double> values =
                finite_values(offset, count(of_time), variables(), namer(of_time));
            if (!of_time) values = by_site(values);
            std::vector<double>& sums = of_time ? design_.slot_offset : design_.site_offset;
            for (std::size_t at = 0; at < sums.size(); ++at) sums[at] += values[at];
        }
        return std::move(design_);
    }

private:
    [[nodiscard]] std::size_t count(bool of_time) const {
        return of_time ? changing_.slots.size() : places_ * years_;
    }

    /// Of the slots, or of the places in one year after another.
    [[nodiscard]] Variables variables() const {
        return [this](const std::string& name) {
            if (changing_.by_slot.contains(name)) return changing_.by_slot.at(name);
            std::vector<std::size_t> places(count(false));
            for (std::size_t at = 0; at < places.size(); ++at) places[at] = at % places_;
            if (!changing_.by_year.contains(name)) return rows_.variable(name).select(places);
            Column values;
            for (const std::vector<double>& of_edges : changing_.by_year.at(name)) {
                for (const Location place : rows_.places())
                    values.push_number(of_edges[place.edge]);
            }
            return values;
        };
    }

    [[nodiscard]] RowNamer namer(bool of_time) const {
        return [this, of_time](std::size_t at) {
            return of_time ? "for " + moment_text(changing_.slots[at])
                           : fmt::format("on edge {}", rows_.places()[at % places_].edge);
        };
    }

    [[nodiscard]] bool is_of_time(const Expression& part) const {
        const std::vector<std::string> names = part.variables();
        const auto of_time = std::ranges::count_if(
            names, [&](const std::string& name) { return changing_.by_slot.contains(name); });
        if (of_time > 0 && of_time < std::ssize(names))
            throw UsageError(
                "{} mixes the day and the road in one calculation; write it as an interaction, "
                "such as rain:log(aadt)",
                in_quotes(part.source));
        return of_time > 0;
    }

    [[nodiscard]] std::vector<double> by_site(const std::vector<double>& of_places) const {
        std::vector<double> values(rows_.size() * years_);
        for (std::size_t year = 0; year < years_; ++year) {
            const auto own = std::span(of_places).subspan(year * places_, places_);
            const std::vector<double> of_rows = rows_.by_row({own.begin(), own.end()});
            for (std::size_t row = 0; row < of_rows.size(); ++row)
                values[row * years_ + year] = of_rows[row];
        }
        return values;
    }

    void add_term(const Formula& formula, const Term& term) {
        std::vector<ProductColumn> columns(1);
        for (const Expression& written : term.parts) {
            const bool of_time = is_of_time(written);
            Expression part = written;
            if (part.kind == Expression::Kind::name && is_calendar_factor(document_, part.word))
                part = {Expression::Kind::call, "factor", 0.0, {written}, written.source};
            const std::vector<Regressor> factors =
                part_regressors(formula, term, part, count(of_time), variables(), namer(of_time),
                                of_time ? most_columns_in_time : most_);
            if (design_.columns.size() + columns.size() * factors.size() > most_columns_in_time)
                refuse_width(term, most_columns_in_time);
            std::vector<ProductColumn> products;
            for (const Regressor& factor : factors) {
                for (ProductColumn product : columns) {
                    product.name += (product.name.empty() ? "" : ":") + factor.name;
                    multiply(of_time ? product.of_slots : product.of_sites, factor.values);
                    if (!product.of_sites.empty() && products.size() >= most_)
                        refuse_width(term, most_);
                    products.push_back(std::move(product));
                }
            }
            columns = std::move(products);
        }
        for (ProductColumn& column : columns) {
            if (!column.of_sites.empty()) {
                if (++of_sites_ > most_) refuse_width(term, most_);
                column.of_sites = by_site(column.of_sites);
            }
            add_column(term.name(), std::move(column));
        }
    }

    [[noreturn]] static void refuse_width(const Term& term, std::size_t most) {
        throw DataError(
            "with the term {} the model has over {} coefficients, the limit for a fit in time of "
            "this size",
            in_quotes(term.name()), most);
    }

    void add_column(const std::string& term, ProductColumn column) {
        const auto is_indicator = [](const std::vector<double>& values) {
            return std::ranges::all_of(values, [](double v) { return v >= 0.0 && v <= 1.0; });
        };
        bool has_events = !is_indicator(column.of_sites) || !is_indicator(column.of_slots);
        for (std::size_t event = 0; event < design_.slot_of_event.size() && !has_events; ++event) {
            const std::size_t slot = design_.slot_of_event[event];
            const std::size_t site = (rows_.nodes() + event) * years_ + design_.year_of_slot[slot];
            has_events = (column.of_sites.empty() || column.of_sites[site] > 0.0) &&
                         (column.of_slots.empty() || column.of_slots[slot] > 0.0);
        }
        if (!has_events)
            throw DataError(
                "the term {}: there are no events where {} holds, so its rate would be zero; merge "
                "it with another level, or leave it out",
                in_quotes(term), in_quotes(column.name));
        design_.columns.push_back(std::move(column));
    }

    /// A vertex takes the mean of its arms.
    void add_exposures() {
        const Network& network = document_.network();
        std::map<std::vector<std::size_t>, std::size_t> kinds;
        std::vector<std::size_t> arms;
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            arms.clear();
            if (const VertexId vertex = network.vertex_at(rows_.place(row)); vertex != no_id) {
                for (const Arc& arc : network.arcs(vertex))
                    arms.push_back(changing_.exposure_of_edge[arc.edge()]);
            }
            std::ranges::sort(arms);
            if (arms.empty() || arms.front() == arms.back())
                arms.assign(1, changing_.exposure_of_edge[rows_.place(row).edge]);
            const auto [kind, is_new] = kinds.try_emplace(arms, kinds.size());
            design_.exposure_of_row.push_back(kind->second);
            if (!is_new) continue;
            std::vector<double>& shares = design_.exposures.emplace_back(count(true), 0.0);
            for (const std::size_t arm : arms) {
                for (std::size_t slot = 0; slot < shares.size(); ++slot)
                    shares[slot] += std::max(hardly_open, changing_.exposures[arm][slot]) /
                                    as_double(arms.size());
            }
        }
    }

    const Document& document_;
    const ModelRows& rows_;
    const ChangingCovariates& changing_;
    std::size_t places_, years_, most_, of_sites_ = 0;
    bool has_mass_;
    SpaceTimeDesign design_;
};

/// The covariances that the likelihood, the blocks of the map and the runs of time give.
struct Covariances {
    std::vector<double> plain, of_map;
    std::vector<std::vector<double>> of_runs = {};

    /// Two-way clustering: the map's variance, plus the most that any runs add to the plain one. A
    /// term that few blocks inform, such as a month, can seem to have less, so none may subtract.
    template <typename Variance>
    [[nodiscard]] double combined(const Variance& variance) const {
        const double least = variance(plain);
        double most = least;
        for (const std::vector<double>& own : of_runs) most = std::max(most, variance(own));
        return std::max(least, variance(of_map)) + most - least;
    }
};

void allow_for_runs(Fitted& fitted, const SpaceTimeModel& model, const std::vector<Moment>& slots,
                    Covariances& covariances) {
    const std::size_t shortest = slots.front().months == 0 && slots.size() >= 7 * long_runs ? 7 : 1;
    std::vector<std::size_t> counts{slots.size() / shortest};
    if (counts.front() < fewest_runs) {
        fitted.findings.report.emplace_back(
            "There are too few periods for intervals to allow for chance differences between "
            "them.");
        return;
    }
    if (counts.front() >= 2 * long_runs) counts.push_back(long_runs);
    std::vector<std::string> texts;
    for (const std::size_t count : counts) {
        std::vector<std::uint32_t> block(slots.size());
        for (std::size_t slot = 0; slot < block.size(); ++slot)
            block[slot] = static_cast<std::uint32_t>(slot * count / slots.size());
        covariances.of_runs.push_back(model.covariance_over_slots(fitted.fit, block));
        texts.push_back(with_commas(count));
    }
    fitted.error_degrees = std::min(fitted.error_degrees, as_double(counts.front() - 1));
    fitted.findings.result.summary.set("runs", counts.front());
    fitted.findings.report.push_back(fmt::format(
        "Intervals and tests allow for dependence within runs of time, with the period cut into "
        "{}.",
        join(texts, " and into ")));
}

void add_tests(Fitted& fitted, const Covariances& covariances,
               const std::vector<double>& deviances) {
    for (std::size_t column = 0; column < fitted.basis.design.columns(); ++column) {
        const std::size_t columns = fitted.basis.design.columns();
        std::vector<double> factors(columns);
        for (std::size_t at = 0; at < columns; ++at)
            factors[at] = fitted.basis.to_original[at * columns + column];
        fitted.errors.push_back(std::sqrt(covariances.combined([&](const std::vector<double>& own) {
            return std::pow(combination({fitted.fit.coefficients, own}, factors).second, 2);
        })));
    }
    add_anova(fitted, deviances, [&](double deviance, std::size_t first, std::size_t end) {
        const auto effect = [&](const std::vector<double>& own) {
            return design_effect(covariances.plain, own, first, end);
        };
        // The map gives the shape of the test only where it adds to the variance.
        const std::vector<double>& shape =
            effect(covariances.of_map) > 2.0 ? covariances.of_map : covariances.plain;
        return ClusteredDeviance(fitted.basis, covariances.plain, shape, fitted.error_degrees)
            .p_value(deviance * effect(shape) / covariances.combined(effect), first, end);
    });
}

void compare_in_time(const Fitted& fitted, const ChangingCovariates& changing,
                     const Formula& other) {
    TermEnds ends;
    const SpaceTimeModel model(TimeDesigner(fitted, changing).design(other, ends));
    const std::size_t columns = ends.empty() ? 1 : ends.back().second;
    const double gain = fitted.fit.log_likelihood - model.maximise(columns).log_likelihood;
    const double degrees = fitted.degrees - as_double(columns), sign = degrees >= 0.0 ? 1.0 : -1.0;
    fitted.findings.result.summary.set("against",
                                       Record()
                                           .set("deviance", 2.0 * sign * gain)
                                           .set("df", sign * degrees)
                                           .set("p_value", missing)
                                           .set("aic_gain", 2.0 * sign * (gain - degrees)));
    fitted.findings.report.push_back(fmt::format(
        "Beside {}, on the same days, this model has an AIC {} by {}. The AIC takes events to be "
        "independent; the table anova has the tests.",
        trim(fitted.request.against), gain >= degrees ? "lower" : "higher",
        rounded_text(2.0 * std::abs(gain - degrees))));
}

}  // namespace

void check_options_in_time(const Options& request, bool is_smooth, const std::string& variable) {
    const std::vector<std::pair<bool, std::string>> others{
        {request.model != "poisson", "--model " + request.model},
        {is_smooth, "a model with s()"},
        {!request.rows.mark.empty(), "--mark"},
        {request.lasso_share.has_value(), "--penalty"},
        {request.checks, "--check"},
        {request.is_local, "--local"},
        {!request.predictions.empty(), "--predict"},
        {request.simulations > 0U, "--sim"}};
    for (const auto& [is_given, name] : others) {
        if (is_given)
            throw UsageError(
                "{} changes in time, which {} cannot take; the plain Poisson model can, and its "
                "intervals allow for overdispersion",
                in_quotes(variable), name);
    }
}

void estimate_in_time(Fitted& fitted, const ChangingCovariates& changing, const Formula& formula,
                      const Formula& other, const std::function<bool()>& needs_map_blocks) {
    const SpaceTimeModel model(TimeDesigner(fitted, changing).design(formula, fitted.term_ends));
    fitted.fit = model.maximise(1);
    std::vector<double> deviances;
    for (const auto& [name, end] : fitted.term_ends) {
        Fit next = model.maximise(end, fitted.fit.coefficients);
        deviances.push_back(std::max(0.0, 2.0 * (next.log_likelihood - fitted.fit.log_likelihood)));
        fitted.fit = std::move(next);
    }
    fitted.basis = model.over_period(fitted.fit);
    fitted.degrees = as_double(fitted.basis.design.columns());
    fitted.means = node_means(fitted.basis, fitted.fit);
    fitted.plain_covariance = fitted.fit.covariance;

    std::vector<std::string>& report = fitted.findings.report;
    std::size_t days = 0;
    for (const Moment& slot : changing.slots)
        days += static_cast<std::size_t>(slot.last_day() - slot.day + 1);
    fitted.findings.result.summary.set("days", days).set("by_year", [&] {
        std::vector<std::string> names;
        names.reserve(changing.by_year.size());
        for (const auto& [name, values] : changing.by_year) names.push_back(name);
        return names;
    }());
    report.push_back(
        fmt::format("It is of the rate per day, on {} from {} to {}; the map is of their sum.",
                    count_of(days, "day"), date_text(changing.slots.front().day),
                    date_text(changing.slots.back().last_day())));
    report.insert(report.end(), changing.notes.begin(), changing.notes.end());
    if (!fitted.request.against.empty()) compare_in_time(fitted, changing, other);
    if (!fitted.has_tests) return fitted.fit.covariance.clear();

    Covariances covariances{fitted.fit.covariance, fitted.fit.covariance};
    if (needs_map_blocks()) {
        covariances.of_map =
            model.covariance_over_places(fitted.fit, fitted.basis, blocks_of_map(fitted));
        declare_blocks(fitted);
        fitted.is_robust = true;
    }
    if (fitted.request.robust || !fitted.context.literal())
        allow_for_runs(fitted, model, changing.slots, covariances);
    fitted.is_robust = fitted.is_robust || !covariances.of_runs.empty();
    add_tests(fitted, covariances, deviances);
    fitted.fit.covariance = std::move(covariances.of_map);
}

}  // namespace lnet::fit
