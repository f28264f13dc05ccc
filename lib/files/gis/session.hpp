#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace lnet::gis {

/// Sets GDAL up, once, so that no data file can lead it to the network or to another file: only
/// drivers for self-contained formats stay registered, and every way of fetching is shut.
void start_gdal();

/// Keeps GDAL's messages off the terminal while it lives, and remembers its warnings and its
/// first failure.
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
    /// The first of each kind that may mean that a value was misread, with how many there were.
    [[nodiscard]] std::vector<std::string> warnings() const;

    /// For GDAL's handler.
    void remember(std::string_view message, bool is_failure);

private:
    struct Warning {
        std::string kind, first;
        std::size_t count = 0;
    };

    std::string failure_;
    std::vector<Warning> warnings_;
};

/// Bytes of a file on disk or in a MemoryFolder; none of a folder. A negative offset counts from
/// the end.
[[nodiscard]] std::string read_part(const std::string& path, std::int64_t offset = 0,
                                    std::int64_t most = std::numeric_limits<std::int64_t>::max());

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

/// A private copy on disk, for the driver that cannot read from memory; removed with this object.
class TemporaryFile {
public:
    TemporaryFile(std::string_view extension, std::string_view bytes);
    ~TemporaryFile();
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;

    [[nodiscard]] const std::string& path() const { return path_; }

private:
    std::string path_;
};

}  // namespace lnet::gis
