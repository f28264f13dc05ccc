#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "document/document.hpp"

namespace lnet::cli {

using Writer = std::function<void(const Sink&)>;

/// Files in the making. They are written in a hidden directory beside their destination, and
/// moved there only when whole. An error or a signal removes the directory.
class Staging {
public:
    /// Throws DataError if the destination's directory cannot be written.
    explicit Staging(const std::string& destination);
    ~Staging();
    Staging(const Staging&) = delete;
    Staging& operator=(const Staging&) = delete;

    /// Where to write. It has the destination's file name.
    [[nodiscard]] std::string path() const { return directory_ / destination_.filename(); }

    /// Writes a file there; errors name its destination.
    void write(const std::filesystem::path& file, const Writer& writer) const;

    /// Moves every file written there into place; a shapefile is several.
    void commit();

private:
    std::filesystem::path destination_;
    std::filesystem::path directory_;
};

/// Writes to the file, whole or not at all, or to standard output if the path is empty or "-".
/// Throws DataError if any byte could not be written.
void write_output(const std::string& path, const Writer& write);

/// Fails early, before any work: UsageError if the output is one of the inputs (by any name, as
/// standard input, or as part of a shapefile) or lies in one, DataError if it cannot be written.
void check_output(const std::string& path, const std::vector<std::string>& inputs);

/// A file and, for a shapefile or MapInfo table, all that could be its companions.
[[nodiscard]] std::vector<std::string> parts_of(const std::string& path);

[[noreturn]] void refuse_input_folder(const std::string& path);

}  // namespace lnet::cli
