#include "base/text.hpp"
#include "picture/map.hpp"
#include "support/checks.hpp"

namespace lnet::picture {
namespace {

using test::near;

constexpr Colour own_colour = 0x123456;

/// The points of each line that is drawn in a colour.
std::vector<std::vector<Point>> lines_in(const Scene& scene, Colour colour) {
    std::vector<std::vector<Point>> lines;
    for (const auto& mark : scene.marks) {
        const auto* strokes = std::get_if<StrokedLines>(&mark);
        if (strokes == nullptr || strokes->colour != colour) continue;
        for (std::size_t line = 0; line < strokes->lines.size(); ++line)
            lines.emplace_back(strokes->lines[line].begin(), strokes->lines[line].end());
    }
    return lines;
}

/// The first text that ends with the words.
Text text_ending(const Scene& scene, std::string_view words) {
    for (const auto& mark : scene.marks) {
        const auto* text = std::get_if<Text>(&mark);
        if (text != nullptr && text->words.ends_with(words)) return *text;
    }
    FAIL("no text ends with ", std::string(words));
    return {};
}

Chart chart_of(std::vector<double> x, std::vector<double> y) {
    Chart chart;
    chart.series.push_back({Series::Kind::line, "", own_colour, std::move(x), std::move(y)});
    return chart;
}

std::string label_of(const Classes& classes, std::size_t row) {
    return classes.shades.at(classes.of_row.at(row)).label;
}

/// Whether a legend's "under B", "A to B" or "A or more" is true of the value.
bool describes(const std::string& label, double value) {
    if (label.starts_with("under ")) return value < std::stod(label.substr(6));
    if (value < std::stod(label)) return false;
    return label.ends_with(" or more") || value < std::stod(label.substr(label.find(" to ") + 4));
}

}  // namespace

TEST_CASE("users' text stays text, and is cut between letters") {
    Scene scene;
    scene.add(Text{"<b>A & \"B\"</b>", {}});
    CHECK(contains(to_svg(scene), ">&#60;b&#62;A &#38; &#34;B&#34;&#60;/b&#62;</text>"));
    CHECK(shortened("Côté Est", 4) == "Côté…");
    CHECK(shortened("Côté", 4) == "Côté");
}

TEST_CASE("an SVG holds the marks where they were put, and closes a clip left open") {
    Scene scene;
    scene.add(Clip{Box{{0, 0}, {50, 50}}});
    scene.line({{1, 2}, {30.26, 40}}, own_colour);
    const std::string svg = to_svg(scene);
    CHECK(contains(svg, "stroke=\"#123456\""));
    CHECK(contains(svg, "d=\"M1.0 2.0 30.3 40.0\""));
    CHECK(svg.ends_with("</svg>\n</svg>\n"));
}

TEST_CASE("a PNG has the pixels that were asked for, and a PDF is whole") {
    const Scene scene{100, 60, {}};
    const std::string png = to_png(scene, 2.0);
    CHECK(png.starts_with("\x89PNG"));
    CHECK(png.substr(16, 8) == std::string("\0\0\0\xc8\0\0\0\x78", 8));  // 200 by 120
    const std::string pdf = to_pdf(scene);
    CHECK(pdf.starts_with("%PDF-"));
    CHECK(pdf.ends_with("%%EOF\n"));
}

TEST_CASE("every value lies in the range that its legend states") {
    std::vector<double> even;
    std::vector<double> skewed;
    std::vector<double> centred;
    for (int step = 0; step < 200; ++step) {
        even.push_back(3.0 + step);
        skewed.push_back(std::exp(step / 15.0));
        centred.push_back((step - 80) / 7.3);
    }
    for (const std::vector<double>& values : {even, skewed, centred}) {
        const Classes classes = classify(values, values[0] < 0.0);
        CHECK(classes.shades.size() >= 4);
        for (std::size_t row = 0; row < values.size(); ++row)
            CHECK(describes(label_of(classes, row), values[row]));
    }
}

TEST_CASE("names, missing values and constants get shades of their own") {
    const Classes names = classify(Column::of_texts({"van", "car", "car"}), false);
    CHECK(label_of(names, 0) == "van");
    CHECK(label_of(names, 2) == "car");
    CHECK(names.shades.at(0).colour != names.shades.at(1).colour);
    const Classes flat = classify(std::vector{5.0, missing, 5.0}, false);
    CHECK(label_of(flat, 0) == "All alike");
    CHECK(label_of(flat, 1) == "No value");
}

TEST_CASE("a curve passes over the ticks of its values, and breaks where one is missing") {
    const Scene scene = draw_chart(chart_of({0, 10, 20, 30, 40}, {500, 700, missing, 600, 900}));
    const auto lines = lines_in(scene, own_colour);
    REQUIRE(lines.size() == 2);
    CHECK(lines[0].at(1).x == near(text_ending(scene, "10").place.x, 1e-12));
    CHECK(lines[1].at(1).x == near(text_ending(scene, "40").place.x, 1e-12));
    CHECK(lines[0][0].y > lines[1][1].y);
    CHECK(lines[0][0].y - lines[1][1].y ==
          near(text_ending(scene, "500").place.y - text_ending(scene, "900").place.y, 1e-12));
}

TEST_CASE("a rose turns anticlockwise from east") {
    Chart chart = chart_of({0, 90, 0}, {0, 1, 2});
    chart.is_polar = true;
    const std::vector<Point> line = lines_in(draw_chart(chart), own_colour).at(0);
    CHECK(line.at(1).x == near(line[0].x, 1e-12));
    CHECK(line[1].y < line[0].y);
    CHECK(line.at(2).x - line[0].x == near(2 * (line[0].y - line[1].y), 1e-12));
}

TEST_CASE("a map has north up, one scale both ways, and a true scale bar") {
    Polylines roads;
    roads.add_line(std::vector<Point>{{0, 0}, {1000, 0}, {1000, 500}});
    Map map;
    map.layers.push_back({"roads", roads, {0}, {{{"all", own_colour}}, {0}}});
    const Scene scene = draw_map(map, roads, {});
    const std::vector<Point> line = lines_in(scene, own_colour).at(0);
    REQUIRE(line.size() == 3);
    const double scale = (line[1].x - line[0].x) / 1000;
    CHECK(scale > 0.0);
    CHECK(line[1].y - line[2].y == near(500 * scale, 1e-9));
    const std::vector<Point> bar = lines_in(scene, ink).back();
    CHECK(bar.back().x - bar.front().x ==
          near(std::stod(text_ending(scene, " m").words) * scale, 1e-9));
}

}  // namespace lnet::picture
