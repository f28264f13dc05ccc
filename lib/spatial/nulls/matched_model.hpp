#pragma once

#include "nulls/models.hpp"

namespace lnet {

/// A model of lnet-sim as a null. Unless its settings say how many events it makes, it makes as
/// many as the document has, or for models of inhibition nearly so: most statistics depend on that
/// number, and a test would lose its level if it differed or varied. Throws DataError if the model
/// cannot hold so many.
[[nodiscard]] Process matched_model(const Document& document, const std::string& name,
                                    const Parameters& parameters);

}  // namespace lnet
