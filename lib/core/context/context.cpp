#include "context/context.hpp"

#include <algorithm>

#include "base/file.hpp"
#include "base/text.hpp"

namespace lnet {

Warn Context::warner() {
    // Two steps that read the same column have the same to say of it.
    return [this](const std::string& warning) {
        if (std::find(warnings_.begin(), warnings_.end(), warning) == warnings_.end())
            warn(warning);
    };
}

Progress Context::progress(const std::string& /*label*/) const { return {}; }

Replicates Context::simulate(const MonteCarlo& plan, std::size_t width,
                             const Statistic& statistic) {
    return simulate(plan, width, {},
                    [&](Rng& rng, std::span<double> /*totals*/) { return statistic(rng); });
}

Replicates Context::replicate(const ReplicateRange& range, std::size_t width,
                              std::span<double> totals, const CountingStatistic& statistic) {
    return run_replicates(range, width, totals, statistic, progress("simulating"));
}

void Context::check_resolution(const MonteCarlo& plan, double alpha) {
    if (plan.count() == 0 || 1.0 / as_double(plan.count() + 1) <= alpha) return;
    warn(fmt::format("with {} the p-value cannot fall to {}; raise --sim",
                     count_of(plan.count(), "simulation"), alpha));
}

PlacedRows Context::read_places(const Document& /*document*/, const std::string& path) {
    throw UsageError("this context reads no files of places, such as {}; use build::FileContext",
                     path);
}

Document Context::read_document(const std::string& path) {
    return Document::parse(read_file(path), input_name(path));
}

}  // namespace lnet
