#include "methods/risk/share_tests.hpp"

#include <algorithm>
#include <cmath>

#include "base/distributions.hpp"
#include "base/numbers.hpp"

namespace lnet::risk {

std::vector<double> adjusted_share_tests(std::span<const ShareTrial> trials) {
    std::vector<double> least;  // the p-value that each could reach at best
    least.reserve(trials.size());
    for (const ShareTrial& trial : trials) least.push_back(std::pow(trial.share, trial.total));
    std::sort(least.begin(), least.end());
    std::vector<double> adjusted;
    adjusted.reserve(trials.size());
    for (const ShareTrial& trial : trials) {
        const bool is_raised = trial.count > trial.expected() && trial.share > 0.0;
        const double own = is_raised ? binomial_tail(trial.count, trial.total, trial.share) : 1.0;
        const auto rivals =
            std::upper_bound(least.begin(), least.end(), own * (1.0 + 1e-9)) - least.begin();
        adjusted.push_back(std::min(1.0, own * std::max(1.0, as_double(rivals))));
    }
    return adjusted;
}

}  // namespace lnet::risk
