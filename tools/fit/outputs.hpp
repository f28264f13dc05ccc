#pragma once

#include "columns/lixel_table.hpp"
#include "fit.hpp"
#include "methods/fit/cell_fit.hpp"
#include "methods/fit/cells.hpp"
#include "methods/fit/smoothing.hpp"

namespace lnet::fit {

/// Columns of a design that together are a function of one number.
struct TermCurve {
    std::string name;
    Expression axis;
    std::vector<std::size_t> columns;
};

/// One formula's estimates.
struct Estimated {
    Basis basis = {};
    Fit fit = {};
    double degrees = missing;                 ///< of freedom, theta among them
    std::vector<double> means = {};           ///< the expected counts at the nodes
    double overdispersion = 0.0;              ///< k: a count of mean m has the variance m + k m^2
    double poisson_log_likelihood = missing;  ///< of the counts, if k were 0
    /// Each term's name, and the columns up to its last.
    std::vector<std::pair<std::string, std::size_t>> term_ends = {};
    std::vector<TermCurve> splines = {};  ///< their columns come after all the others
    std::optional<SmoothFit> smooth = {};

    [[nodiscard]] std::size_t plain_columns() const {
        return splines.empty() ? basis.design.columns() : splines.front().columns.front();
    }
    [[nodiscard]] bool has_field() const { return smooth && !smooth->field.empty(); }
};

/// The estimates, with the inputs and the findings that every output needs.
struct Fitted : Estimated {
    Context& context;
    const Document& document;
    const Options& request;
    const ModelRows& rows;
    const LixelTable& lixels;
    Findings& findings;
    std::optional<Cells> cells = {};  ///< if the events are counted, or the fit is examined
    std::vector<double> counts = {};  ///< in the cells
    bool is_counted = false;          ///< whether the model is of those counts
    std::vector<double> plain_covariance = {};  ///< before any allowance for clustering
    std::vector<double> errors = {};  ///< of the coefficients, if not from the fit's covariance
    double error_degrees = infinity;  ///< of Student's t
    bool is_robust = false;           ///< whether the covariance is the jackknife's
    bool has_tests = true;            ///< false if a covariate was made from the same events

    /// Of the events that are rows.
    [[nodiscard]] std::vector<Location> events() const;
    [[nodiscard]] std::vector<std::uint32_t> cell_of_nodes() const;
    [[nodiscard]] CellFit by_cell() const {
        return {basis.design,     means,         cell_of_nodes(), cells->size(),
                plain_covariance, overdispersion};
    }
    /// Adds a column to the lixels, from a value for each cell.
    void add_to_lixels(const std::string& suffix, std::vector<double> values) const;
    [[nodiscard]] MonteCarlo simulations(std::size_t usual) const {
        return {{request.seed, 0, request.simulations.value_or(usual)}};
    }
    [[nodiscard]] bool is_negative_binomial() const { return request.model == "negbin"; }
    [[nodiscard]] bool is_likelihood() const {
        return request.model == "poisson" || is_negative_binomial();
    }
};

/// Builds, row by row, a table whose columns are `term` and then numbers.
struct TermTable {
    std::vector<std::string> names;  ///< of the numbers
    std::vector<std::string> terms = {};
    std::vector<std::vector<double>> columns = std::vector<std::vector<double>>(names.size());

    void add(const std::string& term, const std::vector<double>& numbers) {
        terms.push_back(term);
        for (std::size_t at = 0; at < columns.size(); ++at) columns[at].push_back(numbers.at(at));
    }
    [[nodiscard]] Table table() const {
        Table table;
        table.set("term", Column::of_texts(terms));
        for (std::size_t at = 0; at < columns.size(); ++at) table.set(names[at], columns[at]);
        return table;
    }
};

void add_coefficients(Fitted& fitted);

/// From each term's deviance, and the test of the columns from `first` to `end`.
void add_anova(
    const Fitted& fitted, const std::vector<double>& deviances,
    const std::function<double(double deviance, std::size_t first, std::size_t end)>& p_value);

/// The fitted intensity and its interval, on lixels, events and junctions.
void add_maps(const Fitted& fitted);

/// Whether the counts on edges, and on any masses, differ from their means by more than the model
/// allows.
[[nodiscard]] bool is_overdispersed(const Fitted& fitted);

/// Each edge's count against its mean.
void add_residuals(Fitted& fitted);

/// For a Markov model: the rate of one more event, given those that there are.
void add_conditional_intensity(const Fitted& fitted);

/// What the fit expects after the changes of --predict.
void add_prediction(const Fitted& fitted);

}  // namespace lnet::fit
