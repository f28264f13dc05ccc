#include "gis/crs_search.hpp"

#include <proj.h>

#include <algorithm>
#include <memory>
#include <numbers>
#include <string>
#include <tuple>
#include <vector>

namespace lnet::gis {
namespace {

using ProjObject = std::unique_ptr<PJ, decltype(&proj_destroy)>;

ProjObject owned(PJ* object) { return {object, proj_destroy}; }

std::vector<std::string> codes_at(PJ_CONTEXT* context, Point place, PJ_TYPE type) {
    const std::unique_ptr<PROJ_CRS_LIST_PARAMETERS, decltype(&proj_get_crs_list_parameters_destroy)>
        wanted(proj_get_crs_list_parameters_create(), proj_get_crs_list_parameters_destroy);
    wanted->types = &type;
    wanted->typesCount = 1;
    wanted->bbox_valid = 1;
    wanted->crs_area_of_use_contains_bbox = 0;
    // A country often keeps one zone well past that zone's edge.
    wanted->west_lon_degree = std::max(-180.0, place.x - 1.0);
    wanted->east_lon_degree = std::min(180.0, place.x + 1.0);
    wanted->south_lat_degree = std::max(-90.0, place.y - 0.2);
    wanted->north_lat_degree = std::min(90.0, place.y + 0.2);
    int count = 0;
    const std::unique_ptr<PROJ_CRS_INFO*, decltype(&proj_crs_info_list_destroy)> list(
        proj_get_crs_info_list_from_database(context, "EPSG", wanted.get(), &count),
        proj_crs_info_list_destroy);

    // Of the realisations of one datum, the plainest has the shortest name.
    std::vector<std::tuple<double, std::size_t, std::string>> ranked;
    for (const PROJ_CRS_INFO* info : std::span(list.get(), static_cast<std::size_t>(count))) {
        const double width =
            std::fmod(info->east_lon_degree - info->west_lon_degree + 719.9, 360.0);
        if (type != PJ_TYPE_PROJECTED_CRS && width > 180.0) continue;
        ranked.emplace_back(width * (info->north_lat_degree - info->south_lat_degree),
                            std::string_view(info->name).size(), info->code);
    }
    std::sort(ranked.begin(), ranked.end());
    std::vector<std::string> codes;
    codes.reserve(ranked.size());
    for (const auto& entry : ranked) codes.push_back(std::get<std::string>(entry));
    return codes;
}

ProjObject crs_with(PJ_CONTEXT* context, const std::string& code) {
    return owned(
        proj_create_from_database(context, "EPSG", code.c_str(), PJ_CATEGORY_CRS, 0, nullptr));
}

/// Datums on the ellipsoid of WGS 84 or GRS 80 are, with few exceptions, within two metres.
bool has_modern_datum(PJ_CONTEXT* context, const PJ* crs) {
    double radius = 0.0;
    proj_ellipsoid_get_parameters(context, owned(proj_get_ellipsoid(context, crs)).get(), &radius,
                                  nullptr, nullptr, nullptr);
    return std::abs(radius - 6'378'137.0) < 0.5;
}

/// The numbers of the control points in a projected CRS. Leaves out the datum shift, which is small
/// here and slow to look up.
std::vector<Point> images_in(PJ_CONTEXT* context, const PJ* crs,
                             std::span<const ControlPoint> controls) {
    const ProjObject base = owned(proj_crs_get_geodetic_crs(context, crs));
    const ProjObject conversion =
        owned(proj_create_crs_to_crs_from_pj(context, base.get(), crs, nullptr, nullptr));
    if (!conversion) return {};
    const ProjObject east_first =
        owned(proj_normalize_for_visualization(context, conversion.get()));
    if (!east_first) return {};
    // Old grids count from Ferro, Paris or Lisbon, and some in grads.
    double meridian = 0.0, meridian_unit = 0.0, unit = 1.0;
    proj_prime_meridian_get_parameters(context,
                                       owned(proj_get_prime_meridian(context, base.get())).get(),
                                       &meridian, &meridian_unit, nullptr);
    proj_cs_get_axis_info(context, owned(proj_crs_get_coordinate_system(context, base.get())).get(),
                          0, nullptr, nullptr, nullptr, &unit, nullptr, nullptr, nullptr);
    constexpr double degree = std::numbers::pi / 180.0;
    std::vector<Point> images;
    for (const ControlPoint& control : controls) {
        const PJ_XY image =
            proj_trans(east_first.get(), PJ_FWD,
                       proj_coord((control.degrees.x * degree - meridian * meridian_unit) / unit,
                                  control.degrees.y * degree / unit, 0, 0))
                .xy;
        images.push_back({image.x, image.y});
    }
    return images;
}

auto quiet_context() {
    std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)> context(proj_context_create(),
                                                                         proj_context_destroy);
    proj_context_set_enable_network(context.get(), 0);
    proj_log_level(context.get(), PJ_LOG_NONE);
    return context;
}

}  // namespace

void search_local_systems(std::span<const ControlPoint> controls, double tolerance,
                          const std::function<bool(const Crs&)>& is_enough) {
    if (controls.empty()) return;
    const auto context = quiet_context();
    std::vector<Point> modern_images;
    for (const std::string& code :
         codes_at(context.get(), controls[0].degrees, PJ_TYPE_PROJECTED_CRS)) {
        const ProjObject crs = crs_with(context.get(), code);
        if (!crs) continue;
        const std::vector<Point> images = images_in(context.get(), crs.get(), controls);
        bool fits = false;
        for (std::size_t at = 0; at < images.size(); ++at)
            fits = fits || distance(images[at], controls[at].written) <= tolerance;
        if (!fits) continue;
        if (has_modern_datum(context.get(), crs.get())) {
            if (std::any_of(modern_images.begin(), modern_images.end(),
                            [&](Point image) { return distance(image, images[0]) < 0.1; }))
                continue;
            modern_images.push_back(images[0]);
        }
        if (is_enough(Crs::parse(code))) return;
    }
}

void search_old_datums(Point degrees, const std::function<bool(const Crs&)>& is_enough) {
    const auto context = quiet_context();
    for (const std::string& code : codes_at(context.get(), degrees, PJ_TYPE_GEOGRAPHIC_2D_CRS)) {
        const ProjObject crs = crs_with(context.get(), code);
        if (crs && !has_modern_datum(context.get(), crs.get()) && is_enough(Crs::parse(code)))
            return;
    }
}

}  // namespace lnet::gis
