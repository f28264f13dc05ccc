#include "gis/crs_search.hpp"

#include <proj.h>

#include <algorithm>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

namespace lnet::gis {
namespace {

using ProjObject = std::unique_ptr<PJ, decltype(&proj_destroy)>;

ProjObject owned(PJ* object) { return {object, proj_destroy}; }

std::vector<std::string> codes_at(PJ_CONTEXT* context, Point place) {
    const std::unique_ptr<PROJ_CRS_LIST_PARAMETERS, decltype(&proj_get_crs_list_parameters_destroy)>
        wanted(proj_get_crs_list_parameters_create(), proj_get_crs_list_parameters_destroy);
    const PJ_TYPE type = PJ_TYPE_PROJECTED_CRS;
    wanted->types = &type;
    wanted->typesCount = 1;
    wanted->bbox_valid = 1;
    wanted->crs_area_of_use_contains_bbox = 0;
    // A country often keeps one zone well past that zone's edge.
    wanted->west_lon_degree = std::max(-180.0, place.x - 1.0);
    wanted->east_lon_degree = std::min(180.0, place.x + 1.0);
    wanted->south_lat_degree = place.y - 0.01;
    wanted->north_lat_degree = place.y + 0.01;
    int count = 0;
    const std::unique_ptr<PROJ_CRS_INFO*, decltype(&proj_crs_info_list_destroy)> list(
        proj_get_crs_info_list_from_database(context, "EPSG", wanted.get(), &count),
        proj_crs_info_list_destroy);

    // Of the realisations of one datum, the plainest has the shortest name.
    std::vector<std::tuple<double, std::size_t, std::string>> ranked;
    for (const PROJ_CRS_INFO* info : std::span(list.get(), static_cast<std::size_t>(count))) {
        const double width =
            std::fmod(info->east_lon_degree - info->west_lon_degree + 719.9, 360.0);
        ranked.emplace_back(width * (info->north_lat_degree - info->south_lat_degree),
                            std::string_view(info->name).size(), info->code);
    }
    std::sort(ranked.begin(), ranked.end());
    std::vector<std::string> codes;
    codes.reserve(ranked.size());
    for (const auto& entry : ranked) codes.push_back(std::get<std::string>(entry));
    return codes;
}

/// Leaves out the datum shift, which is small here and slow to look up.
bool fits(PJ_CONTEXT* context, const std::string& code, std::span<const ControlPoint> controls,
          double tolerance) {
    const ProjObject crs = owned(
        proj_create_from_database(context, "EPSG", code.c_str(), PJ_CATEGORY_CRS, 0, nullptr));
    if (!crs) return false;
    const ProjObject base = owned(proj_crs_get_geodetic_crs(context, crs.get()));
    const ProjObject conversion =
        owned(proj_create_crs_to_crs_from_pj(context, base.get(), crs.get(), nullptr, nullptr));
    if (!conversion) return false;
    const ProjObject east_first =
        owned(proj_normalize_for_visualization(context, conversion.get()));
    return east_first && std::any_of(controls.begin(), controls.end(), [&](ControlPoint control) {
               const PJ_COORD image =
                   proj_trans(east_first.get(), PJ_FWD,
                              proj_coord(control.degrees.x, control.degrees.y, 0, 0));
               return distance({image.xy.x, image.xy.y}, control.written) <= tolerance;
           });
}

}  // namespace

void search_local_systems(std::span<const ControlPoint> controls, double tolerance,
                          const std::function<bool(const Crs&)>& is_enough) {
    if (controls.empty()) return;
    const std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context(
        proj_context_create(), proj_context_destroy);
    proj_context_set_enable_network(context.get(), 0);
    proj_log_level(context.get(), PJ_LOG_NONE);
    for (const std::string& code : codes_at(context.get(), controls[0].degrees)) {
        if (fits(context.get(), code, controls, tolerance) && is_enough(Crs::parse(code))) return;
    }
}

}  // namespace lnet::gis
