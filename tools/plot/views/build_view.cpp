#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "views/layers.hpp"

namespace lnet::views {
namespace {

/// From the summary's numbers, since lnet-build's own words can quote any row of a file.
std::vector<std::string> quality_in_words(const Presentation& shown) {
    const Subject& subject = shown.subject;
    const Network& network = subject.document.network();
    const Unit unit = subject.document.unit();
    std::vector<std::string> words{fmt::format("The network is {} long, and has {}.",
                                               length_text(network.total_length(), unit),
                                               count_of(network.edge_count(), "edge"))};
    const auto counts = [&](const Record& record, const std::string& lead, const char* keys) {
        std::vector<std::string> parts;
        for (std::string key : split(keys, ' ')) {
            const double count = record.number(key);
            if (!(count > 0.0)) continue;
            std::replace(key.begin(), key.end(), '_', ' ');
            parts.push_back(fmt::format("{} {}", key,
                                        shown.disclosure.hides(count)
                                            ? "under 5"
                                            : with_commas(static_cast<std::size_t>(count))));
        }
        if (!parts.empty()) words.push_back(lead + join(parts, "; ") + ".");
    };
    counts(subject.summary,
           "The records: ", "rows filtered merged dropped events on_junctions identical_rows");
    counts(subject.summary.member("dropped_by_reason"), "Why some were dropped: ",
           "malformed no_position placeholder too_far beyond_end no_junction off_route "
           "other_component closed_road");
    if (const double snap = subject.summary.number("snap_median"); snap >= 0.0)
        words.push_back(
            fmt::format("Half of the events lay within {} of the road that they were put on.",
                        length_text(snap, unit)));
    return words;
}

}  // namespace

Map network_map(const Subject& subject) {
    const Document& document = subject.document;
    Map map{
        {"Roads and events", fmt::format("{} on {}", count_of(document.events().size(), "event"),
                                         count_of(document.network().edge_count(), "edge"))}};
    if (!document.summary("sim").text("model").empty()) map.heading.subtitle += " (simulated)";
    if (!document.events().empty())
        map.layers.push_back(layer_of(document, "events", "Events", {"On the roads", blue, 0.3}));
    if (subject.has_rows("rejected"))
        map.layers.push_back(
            layer_of(document, "rejected", "Rejected", {"Where the file put it", vermilion, 0.3}));
    return map;
}

void build_view(Presentation& shown) {
    shown.heading = "The data and its quality";
    shown.words = quality_in_words(shown);
    shown.place = Presentation::Place::last;
    shown.add_map("map", network_map);
}

}  // namespace lnet::views
