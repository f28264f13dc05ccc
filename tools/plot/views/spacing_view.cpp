#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart nearest_distances(const Subject& subject, const std::string& table) {
    return {
        {"Distance to the nearest other event", "Those of zero are left out; " + subject.verdict()},
        "Common logarithm of the distance (" + subject.length_unit() + ")",
        "Events",
        {histogram(subject.document.numbers(table, subject.name))}};
}

}  // namespace

void spacing_view(Presentation& shown) {
    shown.add_chart("histogram", "events", nearest_distances);
}

}  // namespace lnet::views
