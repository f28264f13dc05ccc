#pragma once

#include "positions/readings.hpp"

namespace lnet {

/// For positions that mostly miss the roads: tries exchanged axes, lost signs, Web Mercator and the
/// region's own CRSs, and throws DataError, with the cure, if one of them lands far more rows than
/// `best` does.
void refuse_known_faults(const ReadingTrial& trial, const std::vector<Written>& choices,
                         const ReadingScore& best);

}  // namespace lnet
