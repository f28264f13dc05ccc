#include "views/series.hpp"

#include <algorithm>

namespace lnet::views {

Series histogram(std::vector<double> values) {
    constexpr std::size_t bins = 40;
    std::erase_if(values, [](double value) { return !(value > 0.0); });
    Series bars{Kind::bars, "", blue, {}, {}};
    if (values.empty()) return bars;
    const double low = std::log10(*std::min_element(values.begin(), values.end()));
    const double width =
        std::max(1e-3, (std::log10(*std::max_element(values.begin(), values.end())) - low) / bins);
    for (std::size_t bin = 0; bin < bins; ++bin)
        bars.x.push_back(low + (as_double(bin) + 0.5) * width);
    bars.y.resize(bins);
    for (const double value : values)
        ++bars.y[std::min(bins - 1, static_cast<std::size_t>((std::log10(value) - low) / width))];
    return bars;
}

}  // namespace lnet::views
