#include <fmt/core.h>

#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart moran_scatter(const Subject& subject, const std::string& table) {
    const Source source{subject, table, subject.name + "_intensity"};
    return {{"Moran scatterplot",
             fmt::format("I = {}; {}", rounded_text(subject.summary.number("moran")),
                         subject.verdict())},
            "Intensity (events per unit length)",
            "Spatial lag",
            {source.series(Kind::dots, "", blue, subject.name + "_lag")}};
}

Chart correlogram(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "order"};
    return {{"Correlogram", ""},
            "Order of neighbours (hops)",
            "Moran's I",
            {source.series(Kind::dashes, "Mean under the null", blue, "moran_null"),
             source.series(Kind::line, "Observed", ink, "moran"),
             source.series(Kind::dots, "", ink, "moran")}};
}

}  // namespace

void lisna_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    for (const char* table : {"vertices", "edges"})
        shown.add_shaded_map("map", table, subject.name + "_class",
                             {"Local association", "Moran's I: " + subject.verdict()}, "Intensity");
    const bool is_on_edges = subject.document.has_column("edges", subject.name + "_lag");
    shown.add_chart("scatter", is_on_edges ? "edges" : "vertices", moran_scatter);
    shown.add_chart("correlogram", subject.table("correlogram"), correlogram);
}

}  // namespace lnet::views
