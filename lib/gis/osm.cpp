#include "gis/osm.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <span>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet::gis {
namespace {

constexpr auto nowhere = std::string_view::npos;
constexpr double kilometres_per_mile = 1.609344;

/// An attribute's value, without its quotes; empty if the tag has none of that name.
std::string_view attribute(std::string_view tag, std::string_view name) {
    for (std::size_t open = 0; (open = tag.find_first_of("\"'", open)) != nowhere;) {
        const std::size_t close = tag.find(tag[open], open + 1);
        if (close == nowhere) break;
        const std::string_view before = trim(tag.substr(0, tag.rfind('=', open)));
        if (before.substr(before.find_last_of(" \t\n") + 1) == name)
            return tag.substr(open + 1, close - open - 1);
        open = close + 1;
    }
    return {};
}

std::int64_t number_in(std::string_view tag, std::string_view name) {
    const std::string_view text = attribute(tag, name);
    std::int64_t number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
}

bool opens(std::string_view tag, std::string_view name) {
    return tag.size() > name.size() + 1 && tag.substr(1).starts_with(name) &&
           !is_letter(tag[name.size() + 1]);
}

/// Views of the pieces of the XML that make roads.
struct Outline {
    struct Node {
        std::int64_t id;
        std::string_view tag;

        bool operator<(const Node& other) const { return id < other.id; }
        bool operator==(const Node& other) const { return id == other.id; }
    };
    struct Way {
        std::int64_t id;
        std::vector<std::int64_t> nodes;
        std::string tags;
    };

    std::vector<Node> nodes;
    std::vector<Way> ways;
    bool is_closed = false;

    void add(std::string_view tag) {
        if (opens(tag, "nd") && is_in_way_) {
            ways.back().nodes.push_back(number_in(tag, "ref"));
            // Overpass's "out geom" puts the positions here.
            if (contains(tag, "lat")) add_node(ways.back().nodes.back(), tag);
        } else if (opens(tag, "tag") || opens(tag, "/tag")) {
            if (is_in_way_) ways.back().tags += tag;
        } else if (opens(tag, "node") || opens(tag, "way") || opens(tag, "relation")) {
            is_in_way_ = opens(tag, "way") && attribute(tag, "action") != "delete";
            if (is_in_way_) ways.push_back({number_in(tag, "id"), {}, {}});
            if (opens(tag, "node") && contains(tag, "lat")) add_node(number_in(tag, "id"), tag);
        } else if (opens(tag, "remark") && contains(tag, "error")) {
            throw DataError(
                "Overpass did not finish, and says {}; ask for less, or allow more time",
                in_quotes(trim(tag.substr(tag.find('>') + 1))));
        } else if (opens(tag, "/osm")) {
            is_closed = true;
        }
    }

private:
    void add_node(std::int64_t id, std::string_view tag) { nodes.push_back({id, tag}); }

    bool is_in_way_ = false;
};

void keep_each_once(std::vector<Outline::Node>& nodes) {
    std::stable_sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

/// Outside comments a < always begins a tag, so the text can be cut there.
Outline outline_of(std::string_view xml) {
    Outline outline;
    for (std::size_t at = xml.find('<'); at != nowhere;) {
        const bool is_comment = xml.substr(at).starts_with("<!--");
        const std::size_t next = xml.find('<', is_comment ? xml.find("-->", at) : at + 1);
        outline.add(xml.substr(at, next - at));
        at = next;
    }
    if (!outline.is_closed) throw DataError("it is cut off; download it again");
    keep_each_once(outline.nodes);
    return outline;
}

void write_way(const Outline::Way& way, std::span<const std::int64_t> nodes, std::string& xml) {
    if (nodes.size() < 2) return;
    xml += fmt::format("<way id=\"{}\">", way.id);
    for (const std::int64_t node : nodes) xml += fmt::format("<nd ref=\"{}\"/>", node);
    xml.append(way.tags).append("</way>\n");
}

/// Writes the runs of nodes that the file has, and says whether that is the whole way.
bool write_runs(const Outline& outline, const Outline::Way& way, std::string& xml) {
    const auto is_lacking = [&](std::int64_t id) {
        return !std::binary_search(outline.nodes.begin(), outline.nodes.end(),
                                   Outline::Node{id, {}});
    };
    for (auto first = way.nodes.begin();;) {
        const auto gap = std::find_if(first, way.nodes.end(), is_lacking);
        write_way(way, {first, gap}, xml);
        if (gap == way.nodes.end()) return first == way.nodes.begin();
        first = gap + 1;
    }
}

double tag_number(std::string_view text) {
    const bool in_miles = text.ends_with("mph");
    for (const std::string_view unit : {"mph", "km/h"}) {
        if (text.ends_with(unit)) text.remove_suffix(unit.size());
    }
    return parse_number(trim(text)).value_or(missing) * (in_miles ? kilometres_per_mile : 1.0);
}

}  // namespace

bool is_osm_xml(std::string_view start) {
    return start.starts_with('<') && (contains(start, "<osm ") || contains(start, "<osm>"));
}

std::string staged_osm(std::string_view xml, std::vector<std::string>& warnings) {
    const Outline outline = outline_of(xml);
    std::string staged = "<osm version=\"0.6\">\n";
    for (const Outline::Node& node : outline.nodes) {
        staged += fmt::format("<node id=\"{}\" lat=\"{}\" lon=\"{}\"/>\n", node.id,
                              attribute(node.tag, "lat"), attribute(node.tag, "lon"));
    }
    std::vector<std::int64_t> clipped;
    for (const Outline::Way& way : outline.ways) {
        if (!write_runs(outline, way, staged) && contains(way.tags, "highway"))
            clipped.push_back(way.id);
    }
    if (!clipped.empty() && outline.nodes.empty())
        throw DataError("its ways have no nodes; ask Overpass for them too, as with \"out geom\"");
    if (!clipped.empty()) {
        warnings.push_back(fmt::format(
            "the extract is clipped: nodes are missing from {} (the first is way {}), so those "
            "stretches are left out",
            count_of(clipped.size(), "way"), clipped.front()));
    }
    return staged += "</osm>\n";
}

void read_osm_numbers(Table& ways) {
    for (const std::string name : {"maxspeed", "lanes"}) {
        Column tags = ways[name];
        std::vector<double> numbers(tags.size());
        bool all_plain = true;
        for (std::size_t row = 0; row < numbers.size(); ++row) {
            numbers[row] = tag_number(tags.text(row));
            all_plain = all_plain && (tags.is_null(row) || parse_number(tags.text(row)));
        }
        ways.set(name, std::move(numbers));
        if (!all_plain) ways.set(name + "_tag", std::move(tags));
    }
}

}  // namespace lnet::gis
