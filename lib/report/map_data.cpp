#include <fmt/format.h>

#include "base/text.hpp"
#include "columns/place_names.hpp"
#include "report/report.hpp"

namespace lnet {
namespace {

/// Coordinates are whole steps from the last point, which keeps a state's roads to a few megabytes.
struct Packer {
    Point origin;
    double step;

    [[nodiscard]] std::string shapes(const Polylines& lines) const {
        std::string out;
        std::array<long, 2> last{};
        for (std::size_t line = 0; line < lines.size(); ++line) {
            out += line == 0 ? "[" : ",[";
            for (const Point& point : lines[line]) {
                const std::array now{std::lround((point.x - origin.x) / step),
                                     std::lround((point.y - origin.y) / step)};
                fmt::format_to(std::back_inserter(out), "{}{},{}",
                               &point == lines[line].data() ? "" : ",", now[0] - last[0],
                               now[1] - last[1]);
                last = now;
            }
            out += ']';
        }
        return "[" + out + "]";
    }
};

std::string layer_data(const Packer& packer, const std::string& name,
                       const picture::MapLayer& layer) {
    // Where there are very many lines, those of the faintest shade are left to the roads beneath.
    const bool is_crowded = layer.rows.size() > 50'000;
    Polylines kept;
    std::vector<std::string> shade_of, values, shades;
    for (std::size_t at = 0; at < layer.rows.size(); ++at) {
        const std::uint8_t shade = layer.classes.of_row[layer.rows[at]];
        if (is_crowded && layer.classes.shades[shade].emphasis == 0.0) continue;
        kept.add_line(layer.shapes[at]);
        shade_of.push_back(std::to_string(shade));
        if (!layer.values.empty())
            values.push_back(std::isfinite(layer.values[layer.rows[at]])
                                 ? fmt::format("{:.3g}", layer.values[layer.rows[at]])
                                 : "null");
    }
    for (const picture::Shade& shade : layer.classes.shades)
        shades.push_back(fmt::format(R"({{"label":{},"colour":"#{:06x}","emphasis":{:.2f}}})",
                                     json_string(shade.label), shade.colour, shade.emphasis));
    return fmt::format(R"({{"name":{},"shades":[{}],"shade":[{}],"values":[{}],"shapes":{}}})",
                       json_string(name), join(shades, ","), join(shade_of, ","), join(values, ","),
                       packer.shapes(kept));
}

/// What a click on an event shows: its time and street, and the first of the file's own columns.
std::string event_details(const Document& document) {
    std::vector<std::string> columns;
    const auto add = [&](const std::string& name, const Column& column) {
        std::vector<std::string> cells;
        for (std::size_t row = 0; row < column.size(); ++row)
            cells.push_back(json_string(picture::shortened(plain_text(column, row), 60)));
        columns.push_back(fmt::format("[{},[{}]]", json_string(name), join(cells, ",")));
    };
    add("street", streets_at(document, document.events()));
    for (const Table::Entry& entry : document.table("events").entries()) {
        if (columns.size() < 12 && !contains(" edge offset x y snap ", " " + entry.name + " ") &&
            document.owner_of("events", entry.name).empty())
            add(entry.name, entry.column);
    }
    return "[" + join(columns, ",") + "]";
}

}  // namespace

std::string map_data(const Document& document,
                     const std::vector<std::pair<std::string, picture::Map>>& maps,
                     const picture::MapOptions& options) {
    const Box box = bounding_box(document.shapes().lines().points());
    const Packer packer{box.low, round_down_nicely(box.extent() / 5e5)};
    std::vector<std::string> layers;
    for (const auto& [result, map] : maps) {
        for (const picture::MapLayer& layer : map.layers)
            layers.push_back(layer_data(
                packer, result == "build" ? layer.name : result + ": " + layer.name, layer));
    }
    const Box view = options.zoom.value_or(box);
    std::string safe;
    for (
        const char letter : fmt::format(
            R"({{"origin":[{},{}],"step":{},"view":[[{},{}],[{},{}]],"metres":{},"roads":{},"details":{},"layers":[{}]}})",
            box.low.x, box.low.y, packer.step, view.low.x, view.low.y, view.high.x, view.high.y,
            options.is_in_metres, packer.shapes(document.shapes().lines()), event_details(document),
            join(layers, ","))) {
        if (letter == '<') {
            safe += "\\u003c";
        } else {
            safe += letter;
        }
    }
    return safe;
}

}  // namespace lnet
