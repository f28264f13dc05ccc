#pragma once

#include "lisna.hpp"

namespace lnet::lisna {

/// Adds the tables that --set and --hops ask for.
void add_second_order(Context& context, const Document& document, const Options& request,
                      Findings& findings);

}  // namespace lnet::lisna
