#pragma once

#include <string>
#include <vector>

#include "assemble/event_file.hpp"
#include "vocabulary/sheet_reading.hpp"

namespace lnet::vocab {

/// The flags --define KIND:WORD=SQL.
class Definitions {
public:
    /// Throws UsageError.
    explicit Definitions(const std::vector<std::string>& texts);

    /// Applies those whose columns the file has. A word that is defined comes from nothing else, so
    /// it is taken out of the `reading` and of `attached`, the meanings of the attached rows.
    void apply(const EventFile& file, SheetReading& reading, std::vector<Meaning>& attached,
               const Warn& warn);

    /// Throws DataError if one was of use in no file, and warns of files that a word passed over.
    void check_used(const Warn& warn) const;

private:
    struct Definition {
        std::string name;  // KIND:WORD
        Kind kind = severity;
        Words word = 0;
        std::string condition;
        std::string problem = {};  // with the last file that it did not fit
        bool is_used = false;
    };

    std::vector<Definition> definitions_;
    std::vector<std::string> gaps_;
};

}  // namespace lnet::vocab
