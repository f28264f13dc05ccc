#pragma once

#include <string>
#include <string_view>

namespace lnet {

/// A list as JSON or Python writes it, ['Elm St', 'Ash St'], as its values with ; between.
/// Any other text comes back as it is.
[[nodiscard]] std::string unlisted(std::string_view text);

}  // namespace lnet
