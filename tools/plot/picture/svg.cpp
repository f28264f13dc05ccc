#include <fmt/format.h>

#include <utility>

#include "base/text.hpp"
#include "picture/scene.hpp"

namespace lnet::picture {
namespace {

struct SvgWriter {
    std::string& out;
    bool is_clipped = false;

    void path(std::span<const Point> points) const {
        for (const Point& point : points)
            fmt::format_to(std::back_inserter(out), "{}{:.1f} {:.1f}",
                           &point == points.data() ? 'M' : ' ', point.x, point.y);
    }
    void operator()(const StrokedLines& strokes) const {
        // XML readers refuse very long attributes.
        for (std::size_t first = 0; first < strokes.lines.size(); first += 2000) {
            out += fmt::format(R"(<path fill="none" stroke="#{:06x}" stroke-width="{:.2f}"{} d=")",
                               strokes.colour, strokes.width,
                               strokes.is_dashed ? R"( stroke-dasharray="5 5")" : "");
            for (std::size_t line = first; line < std::min(first + 2000, strokes.lines.size());
                 ++line)
                path(strokes.lines[line]);
            out += "\"/>\n";
        }
    }
    void operator()(const Polygon& polygon) const {
        out += fmt::format(R"(<path fill="#{:06x}" d=")", polygon.colour);
        path(polygon.corners);
        out += "Z\"/>\n";
    }
    void operator()(const Dots& dots) const {
        out += fmt::format(R"(<g fill="#{:06x}">)", dots.colour);
        for (const Point centre : dots.centres)
            out += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"/>)", centre.x,
                               centre.y, dots.radius);
        out += "</g>\n";
    }
    void operator()(const Text& text) const {
        out +=
            fmt::format(
                R"svg(<text transform="translate({:.1f} {:.1f}){}" font-size="{}" text-anchor="{}" fill="#{:06x}"{}>{}</text>)svg",
                text.place.x, text.place.y, text.is_upright ? " rotate(-90)" : "", text.size,
                text.anchor == 0.0   ? "start"
                : text.anchor == 1.0 ? "end"
                                     : "middle",
                text.colour, text.is_bold ? R"( font-weight="bold")" : "", escaped(text.words)) +
            "\n";
    }
    // An inner svg clips with no id, which could clash with another picture's on one page.
    void operator()(const Clip& clip) {
        if (std::exchange(is_clipped, clip.box.has_value())) out += "</svg>\n";
        if (!clip.box) return;
        out += fmt::format(
            R"(<svg x="{0:.1f}" y="{1:.1f}" width="{2:.1f}" height="{3:.1f}" viewBox="{0:.1f} {1:.1f} {2:.1f} {3:.1f}">)",
            clip.box->low.x, clip.box->low.y, clip.box->high.x - clip.box->low.x,
            clip.box->high.y - clip.box->low.y);
    }
};

}  // namespace

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char letter : printable(text))
        safe += contains("<>&\"'", {&letter, 1}) ? fmt::format("&#{};", static_cast<int>(letter))
                                                 : std::string(1, letter);
    return safe;
}

std::string shortened(std::string_view text, std::size_t letters) {
    for (std::size_t at = 0, seen = 0; at < text.size(); ++at) {
        const bool starts_letter = (static_cast<unsigned char>(text[at]) & 0xc0U) != 0x80U;
        if (starts_letter && ++seen > letters) return std::string(text.substr(0, at)) + "…";
    }
    return std::string(text);
}

std::string to_svg(const Scene& scene) {
    std::string out = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" font-family="sans-serif" )"
        R"(stroke-linecap="round" stroke-linejoin="round"><rect width="100%" height="100%" fill="white"/>)",
        scene.width, scene.height);
    SvgWriter writer{out};
    for (const auto& mark : scene.marks) std::visit(writer, mark);
    writer(Clip{});
    return out + "</svg>\n";
}

}  // namespace lnet::picture
