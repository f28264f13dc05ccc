#pragma once

#include <ogrsf_frmts.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gis/layer.hpp"

// Which of the layers of an input is meant, for layer.cpp.
namespace lnet::gis {

struct Dataset {
    std::shared_ptr<GDALDataset> handle;
    Encoding encoding;  ///< of its text, as GDAL gives it
    std::vector<std::string> warnings;

    [[nodiscard]] std::string driver() const { return handle->GetDriverName(); }
};

/// A layer that could be meant: already read if it is a table, else waiting in its data set.
struct LayerCandidate {
    std::string name;
    std::string file;
    std::optional<Layer> table = {};
    Dataset dataset = {};
    OGRLayer* layer = nullptr;
    std::string fault = {};  ///< why it cannot be read, if it should be chosen
};

/// Whether a row of a table could be the header that the request is looking for.
[[nodiscard]] IsHeader header_test(const LayerRequest& request);

/// Whether a name is a file's path or the end of it, with or without the extension.
[[nodiscard]] bool names_file(const std::string& name, const std::string& file);

/// The one that the request names, or else the only one that could serve it. Throws DataError.
[[nodiscard]] LayerCandidate& choose(std::vector<LayerCandidate>& candidates,
                                     const LayerRequest& request);

/// What a layer says that it holds, or else the kind of its first geometry.
[[nodiscard]] Geometry geometry_in(const LayerCandidate& candidate);

}  // namespace lnet::gis
