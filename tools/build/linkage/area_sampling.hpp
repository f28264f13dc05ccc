#pragma once

#include "linkage/covariates.hpp"

namespace lnet {

/// A covariate's new columns.
struct Sampled {
    Column edges, events;
};

/// An edge gets a raster's mean along it, or its commonest class; an event, the value under it.
[[nodiscard]] Sampled sample_raster(const Roads& roads, const gis::Source& source,
                                    const std::string& band, const Warn& warn);

/// The same for polygons in the given CRS, of which each row has the attribute.
[[nodiscard]] Sampled sample_polygons(const Roads& roads, const gis::Layer& layer,
                                      const std::optional<gis::Crs>& crs, const Column& attribute);

}  // namespace lnet
