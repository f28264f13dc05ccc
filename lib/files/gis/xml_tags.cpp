#include "gis/xml_tags.hpp"

#include "base/text.hpp"

namespace lnet::gis {

std::string_view attribute(std::string_view tag, std::string_view name) {
    for (std::size_t open = 0; (open = tag.find_first_of("\"'", open)) != std::string_view::npos;) {
        const std::size_t close = tag.find(tag[open], open + 1);
        if (close == std::string_view::npos) break;
        const std::string_view before = trim(tag.substr(0, tag.rfind('=', open)));
        if (before.substr(before.find_last_of(" \t\r\n") + 1) == name)
            return tag.substr(open + 1, close - open - 1);
        open = close + 1;
    }
    return {};
}

bool opens(std::string_view tag, std::string_view name) {
    return tag.size() > name.size() + 1 && tag.substr(1).starts_with(name) &&
           !is_letter(tag[name.size() + 1]);
}

std::string_view root_tag(std::string_view xml) {
    if (xml.starts_with("\xEF\xBB\xBF")) xml.remove_prefix(3);
    for (xml = trim(xml); xml.starts_with("<?") || xml.starts_with("<!");) {
        const std::size_t end = xml.find(xml.starts_with("<!--") ? "-->" : ">");
        if (end == std::string_view::npos) return {};
        xml = trim(xml.substr(xml.find('>', end) + 1));
    }
    if (!xml.starts_with('<')) return {};
    const std::string_view tag = xml.substr(1, xml.find('<', 1) - 1);
    return tag.substr(tag.substr(0, tag.find_first_of(" \t\r\n>")).find(':') + 1);
}

}  // namespace lnet::gis
