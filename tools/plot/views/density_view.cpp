#include <fmt/core.h>

#include "views/views.hpp"

namespace lnet::views {

void density_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    const double bandwidth = subject.summary.number("bandwidth");
    std::string how = "Method " + subject.summary.text("method");
    if (bandwidth > 0.0)
        how += fmt::format(", bandwidth {} {}", rounded_text(bandwidth), subject.length_unit());
    const std::string weight = subject.summary.text("weight");
    shown.add_shaded_map("risk", subject.lixels(), subject.name + "_risk", {"Relative risk", how},
                         "Relative risk");
    shown.add_rate_map("open", subject.name + "_open",
                       {"Density while open", how + "; as if no road had opened or closed"},
                       weight.empty() ? "Events" : weight);
    shown.add_rate_map("map", subject.name,
                       {"Density of " + (weight.empty() ? "events" : weight), how},
                       weight.empty() ? "Events" : weight);
}

}  // namespace lnet::views
