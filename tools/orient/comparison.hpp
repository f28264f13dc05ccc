#pragma once

#include <optional>
#include <vector>

#include "nulls/dated_null.hpp"
#include "orient.hpp"

namespace lnet::orient {

/// The events' angles beside those under a null, or beside those of a second type.
struct AngleComparison {
    std::vector<double> observed, expected, ratio;
    std::optional<Envelope> envelope;  ///< of the ratio
    double bandwidth = missing;
    double strength = missing, null_strength = missing;
    double distance = missing, null_distance = missing;  ///< the median, to the neighbour
    std::vector<double> angular_k;                       ///< for pairs
};

/// Throws DataError if the events give no angle.
[[nodiscard]] AngleComparison compare_angles(Context& context, const Document& document,
                                             const Options& request, const NullModel& null,
                                             const DatedEvents* dated);

}  // namespace lnet::orient
