#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/shard.hpp"
#include "document/document.hpp"
#include "montecarlo/envelope.hpp"

namespace lnet::cli {

/// What a filter found: for the document, and in words.
struct Findings {
    Result result;
    Report report;
    /// If set, it is all the output: the main table as CSV, written as it is computed.
    std::function<void(const Sink&)> csv = {};
};

/// The values of --sim, --seed and --null.
struct MonteCarlo {
    ReplicateRange replicates;
    std::string null;  ///< empty unless given

    [[nodiscard]] std::size_t count() const { return replicates.count; }
};

/// The shell that every tool shares: input, output, messages and exit status.
class Tool : public Options {
public:
    /// `name` is without "lnet-".
    Tool(const std::string& name, const std::string& about, const std::string& example);

    /// Declares --mark, --from and --to.
    void mark_options(std::string& mark, std::string& from, std::string& to,
                      const std::string& purpose);
    /// Declares --seed.
    const std::uint64_t& seed_option();
    /// Declares --sim, --seed, --null and --shard.
    const MonteCarlo& monte_carlo_options(std::size_t usual_count = 0);
    /// Declares --envelope and --alpha.
    void envelope_options(EnvelopeOptions& options);
    /// Declares --alpha.
    void alpha_option(double& alpha);
    /// Runs a statistic of `width` values once for each of the --sim replicates.
    [[nodiscard]] Replicates simulate(std::size_t width, const Statistic& statistic);
    [[nodiscard]] Replicates simulate(std::size_t width, std::span<double> totals,
                                      const CountingStatistic& statistic);
    /// Warns if there are too few replicates for any p-value to fall to the level.
    void check_resolution(double alpha);

    /// The whole life of a tool that adds one result to a document. Returns the exit status.
    int filter(int argc, char** argv, const std::function<Findings(Document&)>& analyse);

    /// An empty result under this tool's name, or the one given by --as.
    [[nodiscard]] Result new_result() const { return Result(name_, alias_); }
    /// Reaches the user as a caveat of the report, or else on standard error; the summary keeps it.
    void warn(const std::string& warning) { warnings_.push_back(warning); }
    [[nodiscard]] Warn warner();
    [[nodiscard]] Progress progress(const std::string& label) const;
    struct Places {
        std::vector<Location> locations;
        Table table;  ///< as a table of events
    };
    /// Reads a file of places, as lnet-build reads events, onto the document's network.
    [[nodiscard]] Places read_places(const Document& document, const std::string& path);

    // The parts of filter(), for tools whose life is different.

    /// Declares the arguments that name a document, or ROADS and EVENTS.
    void input_arguments();
    /// Declares --as.
    void alias_option();
    /// Declares --csv, --table, --summary and --report.
    void output_options();
    /// Declares the remaining shared options, parses, does the work and reports any failure.
    int run(int argc, char** argv, const std::function<void()>& work);
    /// Refuses at once an output that would overwrite one of these files.
    void protect(const std::vector<std::string>& inputs) const;
    /// Removes the first input and returns it, if it is a word and not a file.
    [[nodiscard]] std::string take_leading_word();

    [[nodiscard]] Document read_input();
    /// Adds the warnings to the summary `name` and this run to the history, then writes whatever
    /// the user asked for.
    void deliver(Document& document, const std::string& name, const std::string& main_table,
                 const Report& report);
    /// A line on standard error, unless the report is shown or the tool is to be quiet.
    void note(const std::string& message) const;
    [[nodiscard]] const std::string& output_path() const { return output_; }
    [[nodiscard]] bool prints_main_table() const { return csv_ && table_.empty(); }
    /// The options of output that were given, for another tool.
    [[nodiscard]] std::vector<std::string> output_arguments() const;

private:
    [[nodiscard]] bool shows_report() const;
    void flush_warnings();
    void open_shard(Document& document);
    void write_shard(Document& document);

    std::string name_;
    std::string program_;
    std::vector<std::string> inputs_;
    std::string output_, table_, alias_;
    bool csv_ = false, summary_ = false, report_ = false, quiet_ = false;
    bool has_report_ = false, uses_seed_ = false;
    std::size_t threads_ = 0;
    MonteCarlo monte_carlo_;
    ShardLabel shard_;  // of this run, or of the joined shards that it finishes
    ShardLog log_;
    std::vector<std::string> warnings_;
};

}  // namespace lnet::cli
