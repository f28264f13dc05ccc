#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart distances(const Subject& subject, const std::string& table) {
    return {{"Distances", "Those of zero are left out"},
            "Common logarithm of the distance",
            "Pairs",
            {histogram(subject.document.numbers(table, "distance"))}};
}

}  // namespace

void dist_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    shown.add_shaded_map("map", subject.lixels(), subject.name,
                         {"Distance to the nearest target", ""}, "Distance");
    shown.add_chart("histogram", subject.main_table("distances"), distances);
}

}  // namespace lnet::views
