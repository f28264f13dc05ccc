#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/severity.hpp"
#include "ingest/sheet.hpp"

namespace lnet {

/// What a word or a letter of the KABCO scale means. Nothing for a number, and for a word such as
/// "injury" that could mean two things.
[[nodiscard]] std::optional<Severity> severity_of_word(std::string_view text);

/// Whether a column's name says that it holds severities.
[[nodiscard]] bool names_severity(std::string_view name);

/// The known words, and before them the values of --severity-values.
class SeverityScale {
public:
    /// From a list such as 1=fatal,2=serious,3=slight, which may be empty. Throws UsageError.
    explicit SeverityScale(const std::string& values);

    [[nodiscard]] std::optional<Severity> find(std::string_view text) const;

    /// One for each row of the sheet; unknown outside `rows`. Throws DataError, listing the values
    /// that are not on the scale: the rarest is often the worst.
    [[nodiscard]] std::vector<Severity> read(const Sheet& sheet, const std::string& column,
                                             const std::vector<std::size_t>& rows) const;

private:
    std::map<std::string, Severity> stated_;
};

/// The names, and null for unknown.
[[nodiscard]] Column severity_column(const std::vector<Severity>& severities);

}  // namespace lnet
