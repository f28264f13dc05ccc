#pragma once

#include <string>
#include <string_view>

namespace lnet {

/// UTF-8 text with the accents of Latin, Greek and Cyrillic letters taken off: "Łódź" gives "Lodz".
/// The marks of other scripts spell vowels and consonants, and stay. So does invalid UTF-8.
[[nodiscard]] std::string without_accents(std::string_view text);

/// The form in which spellings that differ only in case and accents are equal, in any locale:
/// "ŠÍŘKA" and "Šířka" give "sirka". It is for comparing, not for showing.
[[nodiscard]] std::string fold(std::string_view text);

/// The form in which a column's values are compared: those that differ only in case and padding
/// are one level. Accents count.
[[nodiscard]] std::string level_key(std::string_view text);

}  // namespace lnet
