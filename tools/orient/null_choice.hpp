#pragma once

#include "nulls/null_model.hpp"
#include "orient.hpp"

namespace lnet::orient {

/// The null that --null names. A cluster repeats its street's angle many times, which a null of
/// independent events takes for a direction. So clustered events get the null "clusters" by
/// default, and a warning if they are given one without clusters.
[[nodiscard]] NullModel choose_null(const Document& document, const Options& request, bool literal,
                                    const Warn& warn);

/// Warns if many of the events' places are junctions, and the null's are not. Stacks do not matter
/// here, as they count once.
void warn_of_junctions(const Document& document, const NullModel& null, const Warn& warn);

}  // namespace lnet::orient
