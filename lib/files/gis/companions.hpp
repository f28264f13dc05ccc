#pragma once

#include <cstddef>
#include <string>

namespace lnet::gis {

/// A shapefile and a MIF keep geometry and attributes in separate files, and GDAL stops in silence
/// where the shorter ends. Throws DataError if those of the data set at `path` do not agree.
void check_companions(const std::string& path, std::size_t features_read);

/// The encoding that the .cpg file of a shapefile names, as iconv spells it; empty if there is no
/// such file, or if it names none that is known.
[[nodiscard]] std::string declared_encoding(const std::string& path);

}  // namespace lnet::gis
