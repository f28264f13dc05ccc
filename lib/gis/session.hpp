#pragma once

#include <string>
#include <string_view>

namespace lnet::gis {

/// Sets GDAL up, once, so that no data file can lead it to the network or to another file: only
/// drivers for self-contained formats stay registered, and every way of fetching is shut.
void start_gdal();

/// Keeps GDAL's messages off the terminal while it lives, and remembers the first failure.
/// GDAL often reports a damaged record and reads on, so every read must end with check().
class ErrorTrap {
public:
    ErrorTrap();
    ~ErrorTrap();
    ErrorTrap(const ErrorTrap&) = delete;
    ErrorTrap& operator=(const ErrorTrap&) = delete;

    [[nodiscard]] const std::string& failure() const { return failure_; }
    void clear() { failure_.clear(); }
    /// Throws DataError, "what: GDAL's reason", if there has been a failure.
    void check(std::string_view what) const;

private:
    std::string failure_;
};

/// A folder in GDAL's in-memory file system, removed with all it holds.
class MemoryFolder {
public:
    MemoryFolder();
    ~MemoryFolder();
    MemoryFolder(const MemoryFolder&) = delete;
    MemoryFolder& operator=(const MemoryFolder&) = delete;

    [[nodiscard]] const std::string& path() const { return path_; }
    /// Returns the file's path.
    std::string add(const std::string& name, std::string_view bytes) const;  // NOLINT(*-nodiscard)

private:
    std::string path_;
};

}  // namespace lnet::gis
