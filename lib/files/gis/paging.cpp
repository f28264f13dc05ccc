#include "gis/paging.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "gis/xml_tags.hpp"

namespace lnet::gis {

void Paging::check() const {
    if (returned < matched) {
        throw DataError(
            "it is only one page of a server's reply, with {} of {} features; download the whole "
            "layer, or join every page and take out numberMatched and totalFeatures",
            returned, matched);
    }
    // Some servers link to a next page whenever this one is full, so a total settles it.
    if (link.empty() || returned >= matched) return;
    throw DataError(
        "it is only one page of a server's reply, as it links to a {} page; download the whole "
        "layer, or join every page and take out that link",
        link);
}

void refuse_gml_page(std::string_view start, std::string_view end) {
    const std::string_view root = root_tag(start);
    Paging paging{parse_number(attribute(root, "numberMatched")).value_or(missing),
                  parse_number(attribute(root, "numberReturned")).value_or(missing), ""};
    for (const std::string_view link : {"previous", "next"}) {
        if (!attribute(root, link).empty()) paging.link = link;
    }
    if (contains(start, "rel=\"next\"") || contains(end, "rel=\"next\"")) paging.link = "next";
    paging.check();
    if (contains(end, "truncatedResponse>"))
        throw DataError("the server broke off its reply (truncatedResponse); fetch it again");
}

}  // namespace lnet::gis
