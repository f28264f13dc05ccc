#pragma once

#include "orient.hpp"

namespace lnet::orient {

/// --fit: adds the direction and strength of near pairs, and the model that reproduces them.
/// Throws DataError if there are too few pairs.
void add_fit(const Document& document, const Options& request, bool literal, EventDates dates,
             Findings& findings);

}  // namespace lnet::orient
