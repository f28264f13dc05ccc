#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "context/findings.hpp"
#include "montecarlo/envelope.hpp"

namespace lnet {

/// How many simulations, from which seed, of which null model.
struct MonteCarlo {
    ReplicateRange replicates = {};
    std::string null = {};  ///< empty for the analysis's usual one

    [[nodiscard]] std::size_t count() const { return replicates.count; }
};

/// A file of places, put on a document's network.
struct PlacedRows {
    std::vector<Location> locations;
    Table table;  ///< as a table of events
};

/// What an analysis needs of the program around it. As it stands it is silent: it keeps the
/// warnings, shows no progress and runs every replicate. The tools override that.
class Context {
public:
    /// The result is stored under the alias, if there is one.
    explicit Context(std::string alias = {}) : alias_(std::move(alias)) {}
    virtual ~Context() = default;
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;

    /// An empty result of a kind, such as "kfunc". Its views are found from that.
    [[nodiscard]] Result new_result(const std::string& kind) const { return Result(kind, alias_); }

    /// Whether the user wants no inference: the rows as they are, and no remedy that a check of the
    /// data would otherwise apply.
    [[nodiscard]] bool literal() const { return literal_; }
    void set_literal(bool literal) { literal_ = literal; }

    void warn(const std::string& warning) { warnings_.push_back(warning); }
    [[nodiscard]] Warn warner();
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
    [[nodiscard]] virtual Progress progress(const std::string& label) const;

    /// Runs a statistic of `width` values once for each replicate.
    [[nodiscard]] Replicates simulate(const MonteCarlo& plan, std::size_t width,
                                      const Statistic& statistic);
    [[nodiscard]] Replicates simulate(const MonteCarlo& plan, std::size_t width,
                                      std::span<double> totals,
                                      const CountingStatistic& statistic) {
        return replicate(plan.replicates, width, totals, statistic);
    }
    /// Warns if there are too few replicates for any p-value to fall to the level.
    void check_resolution(const MonteCarlo& plan, double alpha);

    /// Reading places takes GDAL, so here it throws UsageError; build::FileContext reads them.
    [[nodiscard]] virtual PlacedRows read_places(const Document& document, const std::string& path);
    /// Another document, such as that of an earlier run.
    [[nodiscard]] virtual Document read_document(const std::string& path);

    /// Throws UsageError if the user gave a length in a unit that does not suit this one.
    virtual void check_units(Unit /*unit*/) const {}
    /// Whether only the main table is wanted, so that Findings::csv may stream it.
    [[nodiscard]] virtual bool streams_main_table() const { return false; }

protected:
    [[nodiscard]] virtual Replicates replicate(const ReplicateRange& range, std::size_t width,
                                               std::span<double> totals,
                                               const CountingStatistic& statistic);

    std::string alias_;
    std::vector<std::string> warnings_;
    bool literal_ = false;
};

}  // namespace lnet
