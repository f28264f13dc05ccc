#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace lnet {

/// Worst first, so the worst of several is their minimum. `injury` is of unknown degree.
/// `unknown` stays last.
enum class Severity : std::uint8_t { fatal, serious, slight, injury, damage, unknown };

inline constexpr auto severity_count = static_cast<std::size_t>(Severity::unknown);
/// A number for each known severity.
using BySeverity = std::array<double, severity_count>;

inline constexpr std::array<std::string_view, severity_count> severity_names =
    std::to_array<std::string_view>({"fatal", "serious", "slight", "injury", "damage"});
/// What an accident weighs in a sum of harm, unless the user says otherwise.
inline constexpr BySeverity default_harm = std::to_array({10.0, 10.0, 1.0, 1.0, 0.2});

/// Killed or seriously injured (KSI).
[[nodiscard]] constexpr bool is_severe(Severity severity) { return severity <= Severity::serious; }

[[nodiscard]] constexpr std::string_view severity_name(Severity severity) {
    return severity == Severity::unknown ? "unknown"
                                         : severity_names.at(static_cast<std::size_t>(severity));
}

/// Nothing unless the name is in severity_names.
[[nodiscard]] constexpr std::optional<Severity> severity_named(std::string_view name) {
    const auto* const found = std::ranges::find(severity_names, name);
    if (found == severity_names.end()) return std::nullopt;
    return static_cast<Severity>(found - severity_names.begin());
}

}  // namespace lnet
