#include "report/packing.hpp"

#include <glib.h>
#include <zlib.h>

#include <map>
#include <memory>

#include "columns/place_names.hpp"
#include "projection/reprojection.hpp"
#include "streets/links.hpp"

namespace lnet::report {

Grid::Grid(const Document& document)
    : box(bounding_box(document.shapes().lines().points())),
      block(document.unit() == Unit::metre ? 100.0 : median_link_length(document.network())),
      step(round_down_nicely(std::max(std::min(box.extent() / 2e4, block / 100.0),
                                      std::max(box.extent() / 1e8, 1e-100)))) {}

std::vector<long> Grid::steps(std::span<const Point> points) const {
    std::vector<long> all;
    all.reserve(2 * points.size());
    std::array<long, 2> last{};
    for (const Point point : points) {
        const std::array now = at(point);
        all.insert(all.end(), {now[0] - last[0], now[1] - last[1]});
        last = now;
    }
    return all;
}

std::string Grid::lines(const Polylines& lines) const {
    std::vector<std::size_t> sizes(lines.size());
    for (std::size_t line = 0; line < lines.size(); ++line) sizes[line] = lines[line].size();
    return fmt::format(R"({{"sizes":{},"steps":{}}})", json_numbers(sizes),
                       json_numbers(steps(lines.points())));
}

NameIndex::NameIndex(const Contents& contents) {
    const std::string column = contents.study_flag("name");
    streets = read_street_names(contents.document,
                                contents.document.has_column("edges", column) ? column : "");
    std::map<std::string_view, std::size_t> known{{"", 0}};
    for (EdgeId edge = 0; edge < contents.document.network().edge_count(); ++edge) {
        const auto [entry, is_new] = known.try_emplace(streets.of(edge), names.size());
        if (is_new) names.emplace_back(entry->first);
        of_edge.push_back(static_cast<std::uint32_t>(entry->second));
    }
}

std::string json_texts(const std::vector<std::string>& texts) {
    std::string out;
    for (const std::string& text : texts) out += (out.empty() ? "" : ",") + json_string(text);
    return "[" + out + "]";
}

std::string json_colour(picture::Colour colour) { return fmt::format("\"#{:06x}\"", colour); }

std::string embedded(const std::string& id, const std::string& json) {
    constexpr std::size_t most_legible = 2'500'000;
    if (json.size() <= most_legible) {
        std::string safe;
        for (const char letter : json)
            letter == '<' ? safe.append("\\u003c") : safe.append(1, letter);
        return fmt::format("<script id=\"{}\" type=\"application/json\">{}</script>\n", id, safe);
    }
    uLongf size = compressBound(json.size());
    std::vector<Bytef> packed(size);
    if (compress2(packed.data(), &size, reinterpret_cast<const Bytef*>(json.data()), json.size(),
                  4) != Z_OK)
        throw std::bad_alloc();
    const std::unique_ptr<gchar, decltype(&g_free)> text(g_base64_encode(packed.data(), size),
                                                         g_free);
    return fmt::format("<script id=\"{}\" type=\"application/zlib\">{}</script>\n", id, text.get());
}

std::vector<Point> in_degrees(const Document& document, std::vector<Point> points) {
    if (document.crs().empty()) return {};
    const Box box = bounding_box(points);
    const Point middle = between(box.low, box.high, 0.5);
    try {
        Reprojection to_degrees(document.crs());
        to_degrees.fix_datum_shift(middle);  // the page interpolates between the points
        const double meridian = to_degrees(middle).x;
        for (Point& point : points) {
            point = to_degrees(point);
            point.x = meridian + std::remainder(point.x - meridian, 360.0);
            if (!is_finite(point)) return {};
        }
    } catch (const DataError&) {
        return {};
    }
    return points;
}

}  // namespace lnet::report
