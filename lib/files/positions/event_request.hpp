#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/table.hpp"
#include "ingest/cell_numbers.hpp"

namespace lnet {

struct EventRequest {
    std::vector<std::string> paths;
    std::string layer, crs, x, y, time, where, unique_by;
    std::string time_zone;
    bool day_first = false, month_first = false;
    std::vector<std::string> encodings;  ///< each NAME or GLOB=NAME; for every file of the build
    DecimalMark decimal = DecimalMark::unknown;
    std::string severity, severity_values;
    std::vector<std::string> aliases;      ///< each NAME=OTHER[,OTHER]
    std::string labels;                    ///< a file of column,code,label
    std::vector<std::string> definitions;  ///< each KIND:WORD=SQL
    std::vector<std::string> attach, attach_by;
    std::optional<double> snap, vertex_snap;
    bool keep_beyond_end = false;
    bool literal = false;         ///< see Context::literal
    std::string match, milepost;  ///< see link_flags.hpp
    /// Is given the dropped rows with their reasons, even if the build then fails, and the rows
    /// that each link could not match; see rejects.hpp.
    std::function<void(const Table&)> take_rejects;
    double max_dropped = 1.0;
    /// The rows are places that another tool asked for, so its user cannot give lnet-build's flags.
    bool are_places = false;

    /// The part of a message that names a flag of lnet-build; empty for places.
    [[nodiscard]] std::string advice(const std::string& text) const {
        return are_places ? "" : text;
    }
};

}  // namespace lnet
