#include "safety/traffic.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "ingest/traffic.hpp"

namespace lnet::safety {
namespace {

/// A figure a hundred times beyond nearly all the others is a code, such as 999999999, or a slip.
std::vector<double> edge_traffic(const Document& document, const std::string& name,
                                 const Warn& warn) {
    std::vector<double> traffic = document.numbers("edges", name);
    blank_placeholders(traffic, Quantity::traffic);
    std::vector<double> known = traffic;
    std::erase_if(known, [](double value) { return !(value > 1e-100); });
    if (known.empty()) throw DataError("no edge has a positive {}", in_quotes(name));
    if (known.size() < traffic.size())
        warn(
            fmt::format("there is no positive {} on {}, or only a code such as 99999; those roads "
                        "are judged by their other features",
                        in_quotes(name), count_of(traffic.size() - known.size(), "edge")));
    std::sort(known.begin(), known.end());
    const double ceiling = 100.0 * known[known.size() * 98 / 100];
    if (const auto wild = std::find_if(traffic.begin(), traffic.end(),
                                       [&](double value) { return value > ceiling; });
        wild != traffic.end()) {
        warn(
            fmt::format("edges, row {}: {} is {}, over a hundred times that of the busiest roads; "
                        "such figures are taken as unknown",
                        wild - traffic.begin(), in_quotes(name), *wild));
    }
    for (double& value : traffic) value = value > 1e-100 && value <= ceiling ? value : missing;
    return traffic;
}

}  // namespace

Traffic::Traffic(const Document& document, const std::string& name, const Warn& warn) {
    if (!name.empty()) of_edges_ = edge_traffic(document, name, warn);
}

/// Each vehicle comes by one arm and goes by another, whether or not they are one-way.
Traffic::Entering Traffic::entering(std::span<const EdgeId> arms) const {
    Entering sum{0.0, !arms.empty()};
    for (const EdgeId arm : arms) {
        sum.traffic += std::fmax(0.0, (*this)[arm]) / 2.0;
        sum.is_whole = sum.is_whole && (*this)[arm] > 0.0;
    }
    return sum;
}

std::string traffic_unit_words(const std::string& name) {
    if (names_daily_traffic(name))
        return fmt::format("The rates take {} to be vehicles a day.", in_quotes(name));
    return fmt::format(
        "The name of {} does not say that it is vehicles a day, so rates for traffic are multiples "
        "of the average. If it is, put daily or aadt in its name.",
        in_quotes(name));
}

}  // namespace lnet::safety
