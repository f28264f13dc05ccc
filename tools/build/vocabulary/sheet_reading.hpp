#pragma once

#include <map>
#include <string>
#include <vector>

#include "ingest/sheet.hpp"
#include "vocabulary/meaning.hpp"

namespace lnet::vocab {

/// The values of --severity-values, by code_key. Throws UsageError.
[[nodiscard]] std::map<std::string, Words> parse_severity_values(const std::string& list);

struct ReadingRules {
    bool literal = false;  ///< only what is stated is read
    /// The sheet's columns that --severity names. If it is given, no others are tried, and a value
    /// that is not understood is an error.
    std::optional<std::vector<std::string>> severity_columns;
    std::map<std::string, Words> severity_values;
};

/// Where a reading came from, and what it could not use.
struct Sources {
    std::array<std::vector<std::string>, kinds.size()> columns;
    std::array<std::vector<std::string>, kinds.size()> unclear_values;  ///< as 'Hurt' in 'grade'
    std::vector<std::string> standards;
    std::vector<std::string> coded_severities;  ///< columns that need a code book
    Words users = 0;                            ///< those that the columns can show

    void add(const Sources& other);
    [[nodiscard]] bool has(Kind kind) const { return !columns.at(kind).empty(); }
};

/// What each row of one file means.
struct SheetReading {
    /// A column of severities.
    struct Grades {
        std::vector<Severity> of_row;
        bool names_person = false;  ///< its heading says that the severity is one person's
    };

    std::vector<Meaning> rows;
    Sources sources;
    std::vector<Grades> grades;

    /// The meaning of each of `count` accidents. `accidents` has each row's, or no_row.
    [[nodiscard]] std::vector<Meaning> by_accident(const std::vector<std::size_t>& accidents,
                                                   std::size_t count) const;
};

/// Reads the `rows` from every column of words, standard codes, flags or counts whose meaning is
/// certain. Throws DataError for the stated columns only.
[[nodiscard]] SheetReading read_sheet(const Sheet& sheet, const std::vector<std::size_t>& rows,
                                      const ReadingRules& rules);

}  // namespace lnet::vocab
