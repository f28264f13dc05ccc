#include "streets/site_names.hpp"

#include <fmt/core.h>

#include <map>

#include "base/text.hpp"

namespace lnet {

Point SiteNames::centre(Run cells) const {
    if (!layout_.is_junction(cells.first)) {
        const Link& link = layout_.link_of(cells.first);
        return shapes_.point_at(Layout::location_at(
            link, (Layout::position(link, cells.first) + Layout::position(link, cells.end)) / 2.0));
    }
    Point mean;
    double count = 0.0;
    for (const VertexId junction : layout_.junctions(cells.first))
        mean = between(mean, network_.vertices()[junction], 1.0 / ++count);
    return mean;
}

std::string SiteNames::street_name(Run cells) const {
    if (layout_.is_junction(cells.first)) {
        std::vector<std::string> names = streets_.at(network_, layout_.junctions(cells.first));
        if (names.size() <= 4) return join(names, " & ");
        names.resize(3);
        return join(names, " & ") + " & others";
    }
    std::map<std::string, double> lengths;
    for (std::uint32_t cell = cells.first; cell < cells.end; ++cell) {
        for (const Stretch& stretch : layout_.stretches(cell))
            lengths[std::string(streets_.of(stretch.edge))] += stretch.length();
    }
    std::pair<std::string, double> own{"", 0.0};
    for (const auto& named : lengths) {
        if (!named.first.empty() && named.second > own.second * (1.0 + 1e-6)) own = named;
    }
    const Link& link = layout_.link_of(cells.first);
    std::vector<std::string> ends;
    for (const VertexId end : {link.from, link.to}) {
        std::vector<std::string> others = streets_.at(network_, {&end, 1});
        std::erase(others, own.first);
        if (network_.is_junction(end) && !others.empty()) ends.push_back(others.front());
    }
    if (ends.empty()) return own.first;
    const std::string road = own.first.empty() ? "Unnamed road" : own.first;
    return ends.front() == ends.back() ? fmt::format("{}, off {}", road, ends[0])
                                       : fmt::format("{}, from {} to {}", road, ends[0], ends[1]);
}

std::string SiteNames::name(Run cells) const {
    std::string named = street_name(cells);
    if (!named.empty()) return named;
    const Point place = centre(cells);
    const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step_))));
    return fmt::format("{0} at {1:.{3}f}, {2:.{3}f}",
                       layout_.is_junction(cells.first) ? "Junction" : "Section", place.x, place.y,
                       decimals);
}

std::string SiteNames::id(Run cells) const {
    const bool is_junction = layout_.is_junction(cells.first);
    if (!is_junction) {
        const Link& link = layout_.link_of(cells.first);
        const std::uint32_t middle = (cells.first + cells.end - 1) / 2;
        const std::uint32_t first = middle - (middle - link.first_cell) % Layout::cells_per_window;
        cells = {first, std::min(first + Layout::cells_per_window, link.first_cell + link.cells)};
    }
    // Round coordinates are common, so the steps fall between them.
    const auto steps = [&](double value) { return std::floor(value / step_ + 0.37); };
    return fmt::format("{}{:.0f}_{:.0f}", is_junction ? 'J' : 'S', steps(centre(cells).x),
                       steps(centre(cells).y));
}

}  // namespace lnet
