#pragma once

#include <string>
#include <vector>

#include "document/document.hpp"
#include "linkage/attached_table.hpp"
#include "projection/reprojection.hpp"
#include "vocabulary/daylight.hpp"
#include "vocabulary/definitions.hpp"

namespace lnet {

/// Fills the columns of lnet's vocabulary, from all the rows of each accident.
class AccidentMeanings {
public:
    /// The request and the roads must outlive this. Throws UsageError.
    AccidentMeanings(const EventRequest& request, const Document& roads, Warn warn);

    /// Tables come before the files, and in the order in which they are attached.
    void read(const AttachedTable& table);

    /// Gives a file, once its tables are attached, those columns for --where to use.
    void read(EventFile& file, const std::vector<AttachedTable>& tables);

    /// Once the events are placed: settles the columns, and says where they came from.
    void settle(std::vector<EventFile>& files, Record& summary, std::vector<std::string>& report);

    /// For each column of the events, and each road user as "user:WORD", the files in which no
    /// event has it.
    [[nodiscard]] Record unrecorded(const std::vector<EventFile>& files, const Table& events) const;

private:
    struct TableReading {
        std::vector<vocab::Meaning> of_group;
        vocab::Sources sources;
    };
    struct FileReading {
        vocab::SheetReading own;
        std::vector<vocab::Meaning> attached;  // for each row

        /// For each row, the meaning of the rows for which it stands in `accidents`.
        [[nodiscard]] std::vector<vocab::Meaning> by_accident(
            const std::vector<std::size_t>& accidents) const;
    };

    [[nodiscard]] vocab::ReadingRules rules_for(const Table& cells,
                                                const std::string& prefix) const;
    /// Fills in the light that is not recorded. `places` has one for each of the kept rows.
    void add_daylight(const EventFile& file, const std::vector<Point>& places,
                      std::vector<vocab::Meaning>& meanings);
    void publish(EventFile& file, const std::vector<vocab::Meaning>& meanings) const;

    const EventRequest& request_;
    const Document& roads_;
    Warn warn_;
    vocab::ReadingRules rules_;
    vocab::Definitions definitions_;
    std::vector<TableReading> tables_;
    std::vector<FileReading> files_;
    std::optional<vocab::Daylight> daylight_;
    std::optional<Reprojection> to_degrees_;
    std::size_t unsure_daylight_ = 0;
};

}  // namespace lnet
