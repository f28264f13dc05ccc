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
        records,    ///< a JSON array, in `text`
        dataset,    ///< for GDAL to open at `path`
    };

    Kind kind = Kind::dataset;
    std::string name;       ///< its file name, without folders
    DecodedText text = {};  ///< for a data set, only the encoding that was stated
    std::string path = {};
    std::shared_ptr<MemoryFolder> folder = {};  ///< keeps unpacked files alive
    std::shared_ptr<TemporaryFile> copy = {};   ///< the same, on disk
    bool counts_from_1904 = false;              ///< a workbook whose dates GDAL gives too early
    std::vector<std::string> warnings = {};
};

/// The data sets in a file, a folder, a pipe or "-": several for a folder or a zip archive.
/// The format is told by content. Only what exists on this machine is opened, so a URL or a
/// connection string is just a missing file. The encoding, if given, is that of text tables and
/// shapefiles. Throws DataError.
[[nodiscard]] std::vector<Source> open_sources(const std::string& path,
                                               const std::string& encoding = {});

}  // namespace lnet::gis
