#pragma once

#include <string>
#include <vector>

#include "assemble/event_file.hpp"
#include "check_columns.hpp"

namespace lnet::build {

/// What is kept of a file that a trial build has read.
struct FileSketch {
    std::string path;
    Table cells;
    std::vector<Table> attached;  ///< each a column of --attach, with a row for each value
    std::string time_columns;
    std::vector<std::string> days, places;  ///< of each row, as written
    bool has_positions = false;

    explicit FileSketch(const EventFile& file);
};

/// A newcomer names every file that they have. Only some hold accidents.
struct SortedFiles {
    std::vector<const FileSketch*> accidents;
    std::vector<const FileSketch*> details;  ///< with no positions, as of casualties
    std::vector<const FileSketch*> places;   ///< with no dates, as of count stations

    /// There must be a file.
    explicit SortedFiles(const std::vector<FileSketch>& files);

    [[nodiscard]] Rows accident_rows() const;
};

}  // namespace lnet::build
