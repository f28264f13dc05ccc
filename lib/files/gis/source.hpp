#pragma once

#include <memory>
#include <string>
#include <vector>

#include "gis/session.hpp"
#include "ingest/archive.hpp"
#include "ingest/encoding.hpp"

namespace lnet::gis {

/// One data set of an input, after unpacking.
struct Source {
    enum class Kind {
        delimited,  ///< in `text`
        json,       ///< in `text`
        records,    ///< a JSON array, in `text`
        xlsx,       ///< in `parts`
        dataset,    ///< for GDAL to open at `path`
    };

    Kind kind = Kind::dataset;
    std::string name;  ///< its file name, after the folders that it has in an archive
    DecodedText text = {};
    Encoding encoding = {};  ///< of a data set, as it was stated
    /// Why its text cannot be read. Its ASCII is kept, to tell whether it is the one wanted.
    std::string fault = {};
    std::vector<ArchiveEntry> parts = {};
    std::string path = {};
    std::shared_ptr<MemoryFolder> folder = {};  ///< keeps unpacked files alive
    std::shared_ptr<TemporaryFile> copy = {};   ///< the same, on disk
    std::vector<std::string> warnings = {};
};

/// The data sets in a file, a folder, a pipe or "-": several for a folder or a zip archive.
/// The format is told by content. Only what exists on this machine is opened, so a URL or a
/// connection string is just a missing file. `encodings` are the values of --encoding.
/// Throws DataError.
[[nodiscard]] std::vector<Source> open_sources(const std::string& path,
                                               const std::vector<std::string>& encodings = {});

}  // namespace lnet::gis
