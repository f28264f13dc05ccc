#pragma once

#include <span>
#include <string>
#include <vector>

#include "columns/times.hpp"

// The chance that an accident was recorded and placed, by the table `coverage` of lnet-build.
namespace lnet {

class Coverage {
public:
    /// A row of the table.
    struct Change {
        std::string kind, note, column, value;
        int first = 0, last = -1;  ///< the days affected
        double factor = 1.0;       ///< the chance in those days, over that in the others
        std::vector<bool> edges;   ///< those affected; empty if all are

        [[nodiscard]] bool is_on(EdgeId edge) const { return edges.empty() || edges[edge]; }
        /// Whether it alters only how accidents are classified, and not how many there are.
        [[nodiscard]] bool is_of_class() const { return kind == "coding" || kind == "grading"; }
    };
    /// For each change, whether it affects a place.
    using Area = std::vector<bool>;

    /// Of records that miss nothing.
    Coverage() = default;
    /// The changes that touch a span of days; none if the document lacks the table. Throws
    /// DataError for a row that cannot be read.
    Coverage(const Document& document, int first, int last);

    /// Without the changes that leave the number of all accidents as it is.
    [[nodiscard]] Coverage of_all() const;
    /// With also those changes of coding or grading that alter the number in focus, each with its
    /// factor for the focus. Both vectors are by event.
    [[nodiscard]] Coverage of_focus(const Document& document,
                                    const std::vector<std::optional<Moment>>& times,
                                    const std::vector<bool>& in_focus) const;

    [[nodiscard]] const std::vector<Change>& changes() const { return changes_; }
    /// A place is affected if any of its edges is.
    [[nodiscard]] Area area_of(std::span<const EdgeId> edges) const;
    /// It is 1 when records are whole. A grading, or a gain in recording, that lasts to the end of
    /// the span sets the standard.
    [[nodiscard]] double chance(const Area& area, int day) const;
    /// The sum of the chances from one day to another.
    [[nodiscard]] double recorded_days(const Area& area, int first, int last) const;
    /// For each of the edges, the mean chance on some days.
    [[nodiscard]] std::vector<double> shares(std::size_t edges, std::span<const int> days) const;
    /// The first day of the last way of geocoding, if that changed within the span.
    [[nodiscard]] std::optional<int> newer_geocoding() const;
    /// The changes' sentences, one after another.
    [[nodiscard]] std::string notes() const;

private:
    std::vector<Change> changes_;
    int first_ = 0, last_ = -1;
};

}  // namespace lnet
