#pragma once

#include <memory>
#include <string>
#include <vector>

#include "gis/session.hpp"
#include "ingest/encoding.hpp"

namespace lnet::gis {

/// One data set of an input, after unpacking.
struct Source {
    enum class Kind {
        delimited,  ///< in `text`
        json,       ///< in `text`
        dataset,    ///< for GDAL to open at `path`
    };

    Kind kind = Kind::dataset;
    std::string name;  ///< its file name, without folders
    DecodedText text;
    std::string path;
    std::shared_ptr<MemoryFolder> folder;  ///< keeps unpacked files alive
};

/// The data sets in a file, a folder, a pipe or "-": one, or several if it is a zip archive.
/// The format is told by content. Only what exists on this machine is opened, so a URL or a
/// connection string is just a missing file. Throws DataError.
[[nodiscard]] std::vector<Source> open_sources(const std::string& path);

/// Gives a JSON source a path too. Integers too long for GDAL to keep are turned into strings.
/// Throws DataError if the nesting is past the limit or the brackets do not close.
void stage_json(Source& source);

}  // namespace lnet::gis
