#include <cpl_string.h>

#include <charconv>
#include <cmath>
#include <memory>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "gis/osm_extract.hpp"
#include "gis/xml_tags.hpp"

namespace lnet::gis {
namespace {

std::int64_t number_in(std::string_view tag, std::string_view name) {
    const std::string_view text = attribute(tag, name);
    std::int64_t number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
}

std::string text_in(std::string_view tag, std::string_view name) {
    std::string text(attribute(tag, name));
    if (!is_utf8(text)) throw DataError("a tag is not UTF-8, as OpenStreetMap's must be");
    if (!contains(text, "&")) return text;
    const std::unique_ptr<char, decltype(&VSIFree)> plain(
        CPLUnescapeString(text.c_str(), nullptr, CPLES_XML), VSIFree);
    return plain.get();
}

/// Takes the tags of the XML one by one. libosmium would pass over Overpass's errors, and keep
/// what JOSM marks as deleted.
class ExtractBuilder {
public:
    OsmExtract extract;
    bool is_closed = false;

    void add(std::string_view tag) {
        if (opens(tag, "nd") && inside_ == Inside::way) {
            extract.ways.back().nodes.push_back(number_in(tag, "ref"));
            // Overpass's "out geom" puts the positions here.
            if (contains(tag, "lat")) add_position(extract.ways.back().nodes.back(), tag);
        } else if (opens(tag, "tag") && inside_ != Inside::other) {
            if (inside_ == Inside::node) extract.tagged_nodes.push_back({id_, {id_}, {}});
            if (inside_ == Inside::node) inside_ = Inside::tagged_node;
            (inside_ == Inside::way ? extract.ways : extract.tagged_nodes)
                .back()
                .tags.emplace_back(text_in(tag, "k"), text_in(tag, "v"));
        } else if (opens(tag, "node") || opens(tag, "way") || opens(tag, "relation") ||
                   opens(tag, "area") || opens(tag, "count")) {
            start_element(tag);
        } else if (opens(tag, "remark") && contains(tag, "error")) {
            throw DataError(
                "Overpass did not finish, and says {}; ask for less, or allow more time",
                in_quotes(trim(tag.substr(tag.find('>') + 1))));
        } else if (opens(tag, "/osm")) {
            is_closed = true;
        }
    }

private:
    enum class Inside { node, tagged_node, way, other };

    void start_element(std::string_view tag) {
        inside_ = Inside::other;
        if ((contains(tag, "delete") && attribute(tag, "action") == "delete") ||
            (contains(tag, "false") && attribute(tag, "visible") == "false"))
            return;
        id_ = number_in(tag, "id");
        if (opens(tag, "way")) {
            inside_ = Inside::way;
            extract.ways.push_back({id_, {}, {}});
        } else if (opens(tag, "node")) {
            inside_ = Inside::node;
            if (contains(tag, "lat")) add_position(id_, tag);
        }
    }

    void add_position(std::int64_t node, std::string_view tag) {
        const auto steps = [&](std::string_view name, double limit) {
            const double degrees = parse_number(attribute(tag, name)).value_or(missing);
            if (!(std::abs(degrees) <= limit)) {
                throw DataError("node {} has the impossible {} {}; correct or remove it", node,
                                name, in_quotes(attribute(tag, name)));
            }
            return static_cast<std::int32_t>(std::lround(degrees * OsmExtract::steps_per_degree));
        };
        extract.positions.push_back({node, steps("lon", 180.0), steps("lat", 90.0)});
    }

    Inside inside_ = Inside::other;
    std::int64_t id_ = 0;
};

}  // namespace

OsmExtract read_osm_xml(std::string_view xml) {
    ExtractBuilder builder;
    // Outside comments a < always begins a tag, so the text can be cut there.
    for (std::size_t at = xml.find('<'); at != std::string_view::npos;) {
        const bool is_comment = xml.substr(at).starts_with("<!--");
        const std::size_t next = xml.find('<', is_comment ? xml.find("-->", at) : at + 1);
        if (next != std::string_view::npos || opens(xml.substr(at), "/osm"))
            builder.add(xml.substr(at, next - at));
        at = next;
    }
    if (!builder.is_closed) throw DataError("it is cut off; download it again");
    return std::move(builder.extract);
}

}  // namespace lnet::gis
