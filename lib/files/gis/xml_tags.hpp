#pragma once

#include <string_view>

// Looks into the tags of XML that is too large to parse as a tree.
namespace lnet::gis {

/// An attribute's value as written, without its quotes; empty if the tag has none of that name.
[[nodiscard]] std::string_view attribute(std::string_view tag, std::string_view name);

/// Whether the text, which starts with <, is a tag of that name.
[[nodiscard]] bool opens(std::string_view tag, std::string_view name);

/// The first tag of the root element, without < and any prefix; empty if the text is not XML.
[[nodiscard]] std::string_view root_tag(std::string_view xml);

}  // namespace lnet::gis
