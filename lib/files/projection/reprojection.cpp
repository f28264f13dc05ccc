#include "projection/reprojection.hpp"

#include <proj.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {

void refuse_file_references(const std::string& crs) {
    const std::string lower = to_lower(crs);
    for (const char* key : {"grids", "init", "file"}) {
        for (std::size_t at = 0; (at = lower.find(key, at)) != std::string::npos; ++at) {
            const std::string_view setting =
                std::string_view(lower).substr(at, lower.find_first_of("+]", at) - at);
            if (contains(setting, "/") && setting.find_first_of("=[") < 8) {
                throw DataError(
                    "the CRS refers to a file by its path, which is not followed; state the CRS by "
                    "its code");
            }
        }
    }
}

Reprojection::Reprojection(const std::string& from, const std::string& to)
    : operation_(nullptr, proj_destroy) {
    refuse_file_references(from);
    refuse_file_references(to);
    proj_log_level(nullptr, PJ_LOG_NONE);
    proj_context_set_enable_network(nullptr, 0);
    operation_.reset(proj_create_crs_to_crs(nullptr, from.c_str(), to.c_str(), nullptr));
    if (operation_) operation_.reset(proj_normalize_for_visualization(nullptr, operation_.get()));
    if (!operation_)
        throw DataError("cannot convert from the CRS {} to {}; build again with a known --crs",
                        in_quotes(from), in_quotes(to));
}

void Reprojection::fix_datum_shift(Point at) {
    static_cast<void>((*this)(at));
    if (PJ* used = proj_trans_get_last_used_operation(operation_.get())) operation_.reset(used);
}

Point Reprojection::operator()(Point point) const {
    if (!is_finite(point)) return point;
    const PJ_XY image =
        proj_trans(operation_.get(), PJ_FWD, proj_coord(point.x, point.y, 0.0, HUGE_VAL)).xy;
    return {image.x, image.y};
}

}  // namespace lnet
