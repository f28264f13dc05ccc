#include <algorithm>
#include <map>
#include <numeric>

#include "base/text.hpp"
#include "report/packing.hpp"

namespace lnet::report {
namespace {

using Numbers = std::vector<std::uint32_t>;

/// By event: its row in the list, from 1, or 0. Nothing if the document does not say.
std::optional<Numbers> members_of(const Document& document, const views::PlaceList& places) {
    if (!document.has_column("events", places.members)) return std::nullopt;
    const std::string& table = places.listing.table;
    std::map<double, std::uint32_t> rows;
    for (std::uint32_t row = 0; row < document.table(table).rows(); ++row)
        rows.emplace(
            document.has_column(table, "rank") ? document.numbers(table, "rank")[row] : row + 1.0,
            row + 1);
    Numbers members;
    for (const double rank : document.numbers("events", places.members)) {
        const auto found = std::isnan(rank) ? rows.end() : rows.find(rank);
        members.push_back(found == rows.end() ? 0 : found->second);
    }
    return members;
}

std::string in_order(const Numbers& by_event, const Numbers& order) {
    Numbers values(order.size());
    for (std::size_t at = 0; at < order.size(); ++at) values[at] = by_event[order[at]];
    return json_numbers(values);
}

std::string facet_data(const Facet& facet, const Numbers& order) {
    return fmt::format(R"({{"key":{},"label":{},"note":{},"role":"{}","levels":{},"codes":{}}})",
                       json_string(facet.key), json_string(facet.label), json_string(facet.note),
                       facet.role, json_texts(facet.levels), in_order(facet.codes, order));
}

std::string spot_data(const Document& document, const Grid& grid, const NameIndex& index,
                      const Numbers& order) {
    std::vector<Point> places;
    Numbers sizes, streets;
    for (const std::uint32_t event : order) {
        const Point place = document.shapes().point_at(document.events()[event]);
        const std::uint32_t street = index.of_edge[document.events()[event].edge];
        if (places.empty() || grid.at(place) != grid.at(places.back()) ||
            street != streets.back()) {
            places.push_back(place);
            streets.push_back(street);
            sizes.push_back(0);
        }
        ++sizes.back();
    }
    return fmt::format(R"({{"steps":{},"size":{},"street":{}}})", json_numbers(grid.steps(places)),
                       json_numbers(sizes), json_numbers(streets));
}

/// For the leading places, unless they have so few accidents that the counts would tell of each.
std::string tally_data(const Contents& contents, const Numbers& members) {
    constexpr std::size_t least_accidents = 5, most_places = 2'000;
    std::map<std::uint32_t, Numbers> events;
    for (std::uint32_t event = 0; event < members.size(); ++event) {
        if (members[event] > 0 && members[event] <= most_places)
            events[members[event] - 1].push_back(event);
    }
    std::vector<std::string> rows;
    for (const auto& [row, own] : events) {
        if (own.size() < least_accidents) continue;
        std::vector<std::string> tallies;
        for (const Facet& facet : contents.facets) {
            if (!facet.is_charted()) continue;
            Numbers counts(facet.levels.size(), 0);
            for (const std::uint32_t event : own) ++counts[facet.codes[event]];
            tallies.push_back(json_numbers(counts));
        }
        rows.push_back(fmt::format(R"("{}":[{}])", row, join(tallies, ",")));
    }
    return "{" + join(rows, ",") + "}";
}

}  // namespace

std::string accident_data(const Contents& contents, const Grid& grid, const NameIndex& index,
                          Depth depth, const std::string& omission) {
    const Document& document = contents.document;
    Numbers order(depth == Depth::counts ? 0 : document.events().size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
        return document.events()[a] < document.events()[b];
    });
    std::vector<std::string> facets, members, tallies;
    for (const Facet& facet : contents.facets) {
        if (depth == Depth::all || facet.is_charted() ||
            (depth == Depth::brief && facet.role == "day"))
            facets.push_back(facet_data(facet, order));
    }
    for (const auto& [shown, digest] : contents.parts) {
        const std::optional<Numbers> rows =
            digest.places ? members_of(document, *digest.places) : std::nullopt;
        if (!rows) continue;
        const std::string key = json_string(shown.subject.name) + ":";
        depth == Depth::counts ? tallies.push_back(key + tally_data(contents, *rows))
                               : members.push_back(key + in_order(*rows, order));
    }
    return fmt::format(
        R"({{"count":{},"spots":{},"facets":[{}],"members":{{{}}},"tallies":{{{}}},"omission":{}}})",
        order.size(), spot_data(document, grid, index, order), join(facets, ","),
        join(members, ","), join(tallies, ","), json_string(omission));
}

}  // namespace lnet::report
