#pragma once

#include <string>

#include "positions/event_request.hpp"

namespace lnet {

/// The columns that --match and --milepost name. Those that were not named are empty.
struct LinkFlags {
    std::string street, cross_street, road_name;  ///< --match STREET[,CROSS]=ROAD_NAME
    std::string milepost, from, to;               ///< --milepost [MILEPOST]=FROM,TO

    /// Throws UsageError if a flag has another form.
    explicit LinkFlags(const EventRequest& request);

    /// Whether rows can be placed with no coordinates.
    [[nodiscard]] bool gives_places() const { return !cross_street.empty() || !milepost.empty(); }
};

}  // namespace lnet
