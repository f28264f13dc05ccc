#include "report.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "columns/place_names.hpp"
#include "columns/times.hpp"
#include "streets/links.hpp"

namespace lnet::density {

void DensityMap::survey(std::span<const Stretch> lixels, std::span<const double> density) {
    long double total = 0.0L;
    double length = 0.0;
    for (std::size_t row = 0; row < lixels.size(); ++row) {
        const Stretch& lixel = lixels[row];
        total += density[row] * lixel.length();
        length += lixel.length();
        longest_lixel = std::max(longest_lixel, lixel.length());
        if (density[row] > peak) {
            peak = density[row];
            peak_at = {lixel.edge, (lixel.start + lixel.end) / 2.0};
        }
    }
    mass = static_cast<double>(total);
    const double high = 2.0 * mass / length;
    for (std::size_t row = 0; row < lixels.size(); ++row) {
        if (density[row] <= high) continue;
        high_length += lixels[row].length();
        high_mass += density[row] * lixels[row].length();
    }
}

Report describe_density(const Document& document, const Options& request, const DensityMap& map,
                        const std::string& rule, const Warn& warn) {
    const Unit unit = document.unit();
    const double length = document.network().total_length();
    const Smoothing& smoothing = request.smoothing;
    const std::string amount =
        smoothing.method == DensityMethod::fused
            ? ", with a penalty of " + rounded_text(smoothing.penalty)
        : has_bandwidth(smoothing.method)
            ? fmt::format(", with {} bandwidth of {}", request.adaptive ? "an adaptive" : "a",
                          length_text(smoothing.bandwidth, unit))
            : "";
    Report report{fmt::format("Density of {}{} on {} of network, by the {} method{}{}.",
                              count_of(document.events().size(), "event"),
                              request.weight.empty() ? "" : ", weighted by " + request.weight + ",",
                              length_text(length, unit), name_of(density_methods, smoothing.method),
                              amount,
                              rule.empty() || rule == "given" ? ""
                              : rule == "spacing" ? " (chosen from the spacing of the events)"
                                                  : " (chosen by " + rule + ")")};
    const TimeSpan span(event_times(document, warn));
    const auto rate_text = [&](double density) {
        return intensity_text(density, unit) +
               (span.days() < 28
                    ? ""
                    : fmt::format(" ({} a year)",
                                  intensity_text(density * days_per_year / span.days(), unit)));
    };
    if (map.mass > 0.0) {
        report.push_back(fmt::format(
            "The density is highest {}: {}, which is {} times the mean of {}. It is over twice the "
            "mean on {} of the network, which holds {} of the total.",
            describe_place(document, map.peak_at), rate_text(map.peak),
            rounded_text(map.peak * length / map.mass), rate_text(map.mass / length),
            percent_text(map.high_length / length), percent_text(map.high_mass / map.mass)));
    }
    // A kernel reaches about two bandwidths each way, so this one blurs a dozen blocks into one.
    if (const double block = rule == "scott" ? median_link_length(document.network()) : infinity;
        smoothing.bandwidth > 3.0 * block)
        report.push_back(fmt::format(
            "Scott's rule is wide for these streets, whose blocks are about {} long: the map shows "
            "districts, not places.",
            length_text(block, unit)));
    report.emplace_back(
        "The density describes, and tests nothing: random events have peaks too, and busy roads "
        "have more "
        "events. Add --csv for the values.");
    return report;
}

}  // namespace lnet::density
