#include <cairo-pdf.h>
#include <pango/pangocairo.h>

#include <memory>
#include <numbers>

#include "base/error.hpp"
#include "base/text.hpp"
#include "picture/scene.hpp"

namespace lnet::picture {
namespace {

using Canvas = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

cairo_status_t append(void* bytes, const unsigned char* data, unsigned int size) {
    static_cast<std::string*>(bytes)->append(data, data + size);
    return CAIRO_STATUS_SUCCESS;
}

void check(cairo_status_t status) {
    if (status != CAIRO_STATUS_SUCCESS)
        throw DataError("the picture cannot be drawn: {}", cairo_status_to_string(status));
}

struct Painter {
    cairo_t* pen;

    void use(Colour colour) const {
        cairo_set_source_rgb(pen, (colour >> 16U) / 255.0, (colour >> 8U & 255U) / 255.0,
                             (colour & 255U) / 255.0);
    }
    void trace(std::span<const Point> points) const {
        cairo_new_sub_path(pen);
        for (const Point point : points) cairo_line_to(pen, point.x, point.y);
    }
    void operator()(const StrokedLines& strokes) const {
        constexpr double dash = 5.0;
        use(strokes.colour);
        cairo_set_line_width(pen, strokes.width);
        cairo_set_dash(pen, &dash, strokes.is_dashed ? 1 : 0, 0.0);
        // One by one: Cairo's time grows with the crossings within a path.
        for (std::size_t line = 0; line < strokes.lines.size(); ++line) {
            trace(strokes.lines[line]);
            cairo_stroke(pen);
        }
    }
    void operator()(const Polygon& polygon) const {
        use(polygon.colour);
        trace(polygon.corners);
        cairo_fill(pen);
    }
    void operator()(const Dots& dots) const {
        use(dots.colour);
        for (const Point centre : dots.centres) {
            cairo_arc(pen, centre.x, centre.y, dots.radius, 0.0, 2.0 * std::numbers::pi);
            cairo_fill(pen);
        }
    }
    void operator()(const Text& text) const {
        cairo_save(pen);
        use(text.colour);
        cairo_translate(pen, text.place.x, text.place.y);
        if (text.is_upright) cairo_rotate(pen, -std::numbers::pi / 2.0);
        PangoLayout* const layout = pango_cairo_create_layout(pen);
        PangoFontDescription* const font =
            pango_font_description_from_string(text.is_bold ? "Sans Bold" : "Sans");
        pango_font_description_set_absolute_size(font, text.size * PANGO_SCALE);
        pango_layout_set_font_description(layout, font);
        pango_layout_set_text(layout, printable(text.words).c_str(), -1);
        int width = 0;
        pango_layout_get_size(layout, &width, nullptr);
        cairo_move_to(pen, -text.anchor * width / PANGO_SCALE,
                      -as_double(pango_layout_get_baseline(layout)) / PANGO_SCALE);
        pango_cairo_show_layout(pen, layout);
        pango_font_description_free(font);
        g_object_unref(layout);
        cairo_new_path(pen);
        cairo_restore(pen);
    }
    void operator()(const Clip& clip) const {
        cairo_reset_clip(pen);
        if (!clip.box) return;
        cairo_rectangle(pen, clip.box->low.x, clip.box->low.y, clip.box->high.x - clip.box->low.x,
                        clip.box->high.y - clip.box->low.y);
        cairo_clip(pen);
    }
};

void paint(const Scene& scene, const Canvas& canvas, double scale) {
    const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> pen(cairo_create(canvas.get()),
                                                                 cairo_destroy);
    const Painter painter{pen.get()};
    cairo_scale(pen.get(), scale, scale);
    cairo_set_line_cap(pen.get(), CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(pen.get(), CAIRO_LINE_JOIN_ROUND);
    painter.use(white);
    cairo_paint(pen.get());
    for (const auto& mark : scene.marks) std::visit(painter, mark);
    check(cairo_status(pen.get()));
}

}  // namespace

std::string to_pdf(const Scene& scene) {
    std::string bytes;
    const Canvas canvas(
        cairo_pdf_surface_create_for_stream(append, &bytes, scene.width, scene.height),
        cairo_surface_destroy);
    // No clock, so that the same input gives the same bytes.
    cairo_pdf_surface_set_metadata(canvas.get(), CAIRO_PDF_METADATA_CREATE_DATE,
                                   "1970-01-01T00:00:00Z");
    paint(scene, canvas, 1.0);
    cairo_surface_finish(canvas.get());
    check(cairo_surface_status(canvas.get()));
    return bytes;
}

std::string to_png(const Scene& scene, double pixels_per_point) {
    const Canvas canvas(cairo_image_surface_create(
                            CAIRO_FORMAT_RGB24, static_cast<int>(scene.width * pixels_per_point),
                            static_cast<int>(scene.height * pixels_per_point)),
                        cairo_surface_destroy);
    paint(scene, canvas, pixels_per_point);
    std::string bytes;
    check(cairo_surface_write_to_png_stream(canvas.get(), append, &bytes));
    return bytes;
}

}  // namespace lnet::picture
