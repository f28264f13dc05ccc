#pragma once

#include <span>
#include <vector>

namespace lnet::risk {

/// A binomial trial: `count` of a site's `total` events were of a type with this share elsewhere.
struct ShareTrial {
    double count = 0.0, total = 0.0, share = 0.0;

    [[nodiscard]] double expected() const { return total * share; }
};

/// The binomial chance of at least each count, adjusted for every trial that could have been as
/// significant (Tarone 1990).
[[nodiscard]] std::vector<double> adjusted_share_tests(std::span<const ShareTrial> trials);

}  // namespace lnet::risk
