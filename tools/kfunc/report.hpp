#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "kfunc.hpp"
#include "nulls/null_model.hpp"

namespace lnet::kfunc {

struct KCurves {
    std::vector<double> r, observed, expected;
    std::vector<double> t;  ///< empty unless the K is in space and time
    std::optional<Envelope> envelope;
    Unit unit = Unit::planar;
};

struct KDeparture {
    double from, to, t;
    bool is_clustered;
};
/// The ranges of r that are outside the envelope, for each t.
[[nodiscard]] std::vector<KDeparture> find_k_departures(const Options& request,
                                                        const KCurves& curves);

/// Completes "more than ... would give".
[[nodiscard]] std::string null_subject(const Options& request, const NullModel& null);

[[nodiscard]] Report describe_k(const Document& document, const Options& request,
                                const KCurves& curves, const NullModel& null,
                                std::size_t simulations);

}  // namespace lnet::kfunc
