#include <osmium/handler.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/reader.hpp>
#include <osmium/visitor.hpp>

#include "base/error.hpp"
#include "gis/osm_extract.hpp"

namespace lnet::gis {
namespace {

struct ExtractHandler : osmium::handler::Handler {
    OsmExtract extract;

    void node(const osmium::Node& node) {
        add_position(node.id(), node.location());
        if (!node.tags().empty())
            extract.tagged_nodes.push_back({node.id(), {node.id()}, tags_of(node)});
    }

    void way(const osmium::Way& way) {
        extract.ways.push_back({way.id(), {}, tags_of(way)});
        for (const osmium::NodeRef& node : way.nodes()) {
            extract.ways.back().nodes.push_back(node.ref());
            add_position(node.ref(), node.location());
        }
    }

    void add_position(std::int64_t node, osmium::Location location) {
        if (location.valid()) extract.positions.push_back({node, location.x(), location.y()});
    }

    static OsmExtract::Tags tags_of(const osmium::OSMObject& object) {
        OsmExtract::Tags tags;
        tags.reserve(object.tags().size());
        for (const osmium::Tag& tag : object.tags()) tags.emplace_back(tag.key(), tag.value());
        return tags;
    }
};

}  // namespace

OsmExtract read_osm_pbf(std::string_view bytes) {
    ExtractHandler handler;
    try {
        osmium::io::Reader reader(osmium::io::File(bytes.data(), bytes.size(), "pbf"),
                                  osmium::osm_entity_bits::node | osmium::osm_entity_bits::way,
                                  osmium::io::read_meta::no);
        if (reader.header().has_multiple_object_versions())
            throw DataError("it holds past versions of the map too; get an extract of one date");
        osmium::apply(reader, handler);
        reader.close();
    } catch (const osmium::io_error& error) {
        throw DataError("it is cut off or damaged: {}", error.what());
    } catch (const protozero::exception& error) {
        throw DataError("it is cut off or damaged: {}", error.what());
    }
    return std::move(handler.extract);
}

}  // namespace lnet::gis
