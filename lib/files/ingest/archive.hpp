#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace lnet {

inline constexpr std::size_t max_archive_members = 10'000;
/// Beyond 100 MB, data may grow by this factor when unpacked. Real exports grow by 5 to 30.
inline constexpr std::size_t max_expansion = 300;

struct ArchiveEntry {
    std::string name;
    std::string bytes;
};

[[nodiscard]] bool is_gzip(std::string_view bytes);
[[nodiscard]] bool is_zip(std::string_view bytes);

/// Both check the checksums, and throw DataError for damage or for data past the limits.
[[nodiscard]] std::string gunzip(std::string_view bytes);
/// Leaves out directories and the hidden files that macOS adds.
[[nodiscard]] std::vector<ArchiveEntry> unzip(std::string_view bytes);

}  // namespace lnet
