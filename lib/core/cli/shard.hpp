#pragma once

#include <string>
#include <vector>

#include "document/document.hpp"
#include "montecarlo/replicates.hpp"

// A shard is a tool's input, with the raw values of its share of the replicates. Joined shards go
// back to the same tool, which does its work again but takes the replicates from them. So every
// tool's result is exactly that of a single run, and no tool has code of its own for it.
// A region is a shard with no replicates, whose totals are what its events add to some sums.
namespace lnet::cli {

/// Which run a shard is of. A document keeps it as the summary "shard".
struct ShardLabel {
    std::string tool, version;
    Record options;
    std::size_t index = 0;  ///< from 1; 0 once all are joined
    std::size_t count = 0;
    std::vector<std::string> arguments = {};  ///< such as a covariate
    std::vector<std::string> read = {};       ///< digests of the run's inputs
    bool is_region = false;                   ///< a share of the events, not of the replicates

    /// The count is 0 if the document is no shard.
    [[nodiscard]] static ShardLabel of(const Document& document);
    /// Also the name of its flag.
    [[nodiscard]] const char* kind() const { return is_region ? "region" : "shard"; }
    void put_in(Document& document) const;
    [[nodiscard]] ReplicateRange share_of(const ReplicateRange& all) const;
};

/// What a run needs again: its replicates and totals, and the files of places that it read.
class ShardLog {
public:
    ShardLog() = default;
    /// Takes the log and the label out of a shard.
    explicit ShardLog(Document& document);
    void put_in(Document& document) const;

    void add(const Replicates& replicates, std::span<const double> totals);
    void add(const Table& places) { places_.push_back(places); }
    /// These give back what was added, in order. They throw DataError if it does not fit.
    [[nodiscard]] Replicates next_replicates(std::size_t count, std::size_t width,
                                             std::span<double> totals);
    [[nodiscard]] Table next_places();

    /// Appends the next shard's replicates, and adds its totals. False if the two do not match.
    [[nodiscard]] bool join(const ShardLog& next);

private:
    std::vector<std::vector<double>> values_, totals_;
    std::vector<Table> places_;
    std::size_t stages_read_ = 0, places_read_ = 0;
};

/// A hash of a table's contents, whatever the order of its columns.
[[nodiscard]] std::uint64_t fingerprint(const Table& table);

}  // namespace lnet::cli
