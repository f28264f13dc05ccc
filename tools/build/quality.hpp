#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "assemble/event_file.hpp"
#include "context/findings.hpp"
#include "document/document.hpp"

namespace lnet::build {

/// How many rows met each fate.
class FateCounts {
public:
    explicit FateCounts(const std::vector<EventFile>& files);

    [[nodiscard]] std::size_t operator[](Fate fate) const {
        return counts_[static_cast<std::size_t>(fate)];
    }
    [[nodiscard]] std::size_t rows() const;
    [[nodiscard]] std::size_t dropped() const;
    /// "2 with no position, 1 too far from a road".
    [[nodiscard]] std::string reasons() const;

private:
    std::vector<std::size_t> counts_;
};

/// The data-quality report: figures for the summary, and the same in words.
struct Quality {
    Record summary;
    Report report;
};

/// Adds the summary keys vertices, edges, components and length.
void assess_network(const Document& document, Quality& quality);

/// Adds the account of every row, the snapping distances, repeats and stacks.
void assess_events(const Document& document, const std::vector<EventFile>& files, Quality& quality,
                   const Warn& warn);

/// Says what was inferred: the id, the revisions, and where `applied` differs from `given`. The
/// summary's `inferred` has the flags that would state the same.
void assess_reading(const std::vector<EventFile>& files, const EventRequest& given,
                    const EventRequest& applied, Quality& quality);

}  // namespace lnet::build
