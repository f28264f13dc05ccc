#include "names.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace lnet::corridors {
namespace {

/// In order along it, every street that has a tenth of the corridor, or at least the longest.
std::string streets_of(const safety::Study& study, const safety::Section& section) {
    std::vector<std::string_view> order;
    std::map<std::string_view, double> lengths;
    double longest = 0.0;
    for (const Stretch& stretch :
         study.units().strokes().stretches(section.stroke, section.start, section.end)) {
        const std::string_view name = study.names().of(stretch.edge);
        if (!lengths.contains(name)) order.push_back(name);
        longest = std::max(longest, lengths[name] += stretch.length());
    }
    std::vector<std::string> names;
    for (const std::string_view name : order) {
        if (lengths[name] >= std::min(longest, 0.1 * (section.end - section.start)))
            names.emplace_back(name.empty() ? "Unnamed road" : name);
    }
    return join(names, " / ");
}

/// By a milepost or a cross street; empty if there is neither.
std::string end_name(const safety::Study& study, const safety::Places& places,
                     const safety::Section& section, bool is_start) {
    const Units& units = study.units();
    const StrokePlace end{section.stroke, is_start ? section.start : section.end};
    const double inset = (is_start ? 1e-6 : -1e-6) * (section.end - section.start);
    const Location inside = units.strokes().location_at({end.stroke, end.position + inset});
    if (const double post = places.milepost(inside); !std::isnan(post))
        return fmt::format("milepost {:.2f}", post);
    std::string name;
    double nearest = 1.5 * units.window();
    for (const bool is_ahead : {!is_start, is_start}) {
        const Gazetteer::CrossStreet street = places.gazetteer().cross_street(
            end, is_ahead, std::string(study.names().of(inside.edge)));
        const double away = std::abs(street.position - end.position);
        if (street.name.empty() || away >= nearest * (1.0 - 1e-6)) continue;
        nearest = away;
        name = (away > 1.001 * units.junction_radius() ? "near " : "") + street.name;
    }
    return name;
}

}  // namespace

void add_names(const safety::Study& study, std::span<const safety::Section> sections,
               Table& table) {
    const safety::Places places(study);
    std::vector<Point> ends;
    ends.reserve(2 * sections.size());
    for (const safety::Section& section : sections) {
        for (const double position : {section.start, section.end})
            ends.push_back(places.centre(safety::Section{section.stroke, position, position}));
    }
    const std::vector<Point> in_degrees = safety::lon_lat(study.document(), ends);
    std::vector<std::string> names(sections.size()), from(names), to(names);
    std::map<std::string, int> uses;
    for (std::size_t row = 0; row < sections.size(); ++row) {
        from[row] = end_name(study, places, sections[row], true);
        to[row] = end_name(study, places, sections[row], false);
        if (to[row] == from[row]) to[row].clear();
        if (from[row].empty()) from[row] = places.coordinates(ends[2 * row], in_degrees[2 * row]);
        if (to[row].empty())
            to[row] = places.coordinates(ends[2 * row + 1], in_degrees[2 * row + 1]);
        names[row] =
            fmt::format("{}, from {} to {}", streets_of(study, sections[row]), from[row], to[row]);
        if (const int use = ++uses[names[row]]; use > 1) names[row] += fmt::format(" ({})", use);
    }
    table.set("name", Column::of_texts(names));
    table.set("from", Column::of_texts(from));
    table.set("to", Column::of_texts(to));
}

}  // namespace lnet::corridors
