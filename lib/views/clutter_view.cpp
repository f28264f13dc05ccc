#include <fmt/core.h>

#include "views/layers.hpp"
#include "views/series.hpp"

namespace lnet::views {
namespace {

Map clutter_map(const Subject& subject) {
    MapLayer layer = layer_of(subject.document, "events", "Events");
    layer.classes.shades = {{"Clutter", 0x7f9db3, 0.1}, {"Feature", vermilion, 0.6}};
    const std::vector<double>& is_feature =
        subject.document.numbers("events", subject.name + "_feature");
    for (std::size_t event = 0; event < is_feature.size(); ++event)
        layer.classes.of_row[event] = is_feature[event] == 1.0 ? 1 : 0;
    return {{"Feature and clutter",
             fmt::format("By the length of road out to neighbour {}", subject.summary.number("k"))},
            {std::move(layer)}};
}

Chart volumes(const Subject& subject, const std::string& table) {
    return {
        {"Disc volumes",
         "Features have small discs, and clutter large. Stacked events, with none, are left out"},
        fmt::format("Common logarithm of the road within reach of neighbour {} ({})",
                    subject.summary.number("k"), subject.length_unit()),
        "Events",
        {histogram(subject.document.numbers(table, subject.name + "_volume"))}};
}

Chart entropy(const Subject& subject, const std::string& table) {
    return {{"Entropy of the classification",
             fmt::format("K = {} was used", subject.summary.number("k"))},
            "Neighbour, K",
            "Entropy",
            {Source{subject, table, "k"}.series(Kind::line, "", blue, "entropy")}};
}

}  // namespace

void clutter_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    shown.add_map("map", clutter_map);
    shown.add_chart("volumes", "events", volumes);
    shown.add_chart("entropy", subject.table("entropy"), entropy);
}

}  // namespace lnet::views
