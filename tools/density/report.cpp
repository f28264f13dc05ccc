#include "density/report.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "inputs/place_names.hpp"

namespace lnet {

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

cli::Report describe_density(const Document& document, const DensityRequest& request,
                             const DensityMap& map) {
    const Unit unit = document.unit();
    const double length = document.network().total_length();
    cli::Report report{
        fmt::format("Heat kernel density of {}{} on {} of network, with a bandwidth of {}{}.",
                    count_of(document.events().size(), "event"),
                    request.weight.empty() ? "" : ", weighted by " + request.weight + ",",
                    length_text(length, unit), length_text(map.bandwidth, unit),
                    request.bandwidth ? "" : " (Scott's rule; see --bandwidth)")};
    if (map.mass > 0.0) {
        report.push_back(fmt::format(
            "The density is highest {}: {}, which is {} times the mean of {}. It is over twice the "
            "mean on {} of the network, which holds {} of the total.",
            describe_place(document, map.peak_at), intensity_text(map.peak, unit),
            rounded_text(map.peak * length / map.mass), intensity_text(map.mass / length, unit),
            percent_text(map.high_length / length), percent_text(map.high_mass / map.mass)));
    }
    report.emplace_back(
        "This describes, and tests nothing: random events have peaks too, and busy roads have more "
        "events. Add --csv for the values.");
    return report;
}

}  // namespace lnet
