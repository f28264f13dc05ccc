#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

// The text of a --config file. toml++ reads its quoted values and lists. The lines are taken apart
// here, because values may be bare and keys may repeat, which TOML forbids and CLI11 2.1 misreads.
namespace lnet::cli {

/// Whether several tools have this flag, so that those that lack it pass over it above the
/// sections.
[[nodiscard]] bool is_shared_flag(const std::string& key);

struct Setting {
    std::string tool;  ///< of its section, with "lnet-"; empty before the first section
    std::string key;   ///< the flag without its dashes
    std::vector<std::string> values;
    std::size_t line = 0;
    std::string text;  ///< as written
};

/// Reads lines of KEY = VALUE, as in TOML or an INI file. Throws UsageError, naming the line.
[[nodiscard]] std::vector<Setting> parse_settings(std::string_view text);

}  // namespace lnet::cli
