#include "gis/kml.hpp"

#include <cpl_conv.h>
#include <cpl_minixml.h>

#include <map>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"
#include "gis/session.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

/// Before the names of the driver's own columns, so that no Data of the same name lands in them.
constexpr std::string_view driver_prefix = "kml:";

using NamedValues = std::vector<std::pair<std::string, std::string>>;

struct Placemark {
    CPLXMLNode* element;
    NamedValues times;
    NamedValues data;
};

void rename_driver_columns() {
    CPLSetConfigOption("LIBKML_LAUNDER_FIELD_NAMES", "NO");
    for (const char* field :
         {"NAME", "DESCRIPTION", "TIMESTAMP", "BEGIN", "END", "ALTITUDEMODE", "TESSELLATE",
          "EXTRUDE", "VISIBILITY", "DRAWORDER", "ICON", "SNIPPET", "HEADING", "TILT", "ROLL"}) {
        CPLSetConfigOption(fmt::format("LIBKML_{}_FIELD", field).c_str(),
                           fmt::format("{}{}", driver_prefix, to_lower(field)).c_str());
    }
}

std::vector<CPLXMLNode*> elements_in(CPLXMLNode* parent) {
    std::vector<CPLXMLNode*> elements;
    for (CPLXMLNode* child = parent != nullptr ? parent->psChild : nullptr; child != nullptr;
         child = child->psNext) {
        if (child->eType == CXT_Element) elements.push_back(child);
    }
    return elements;
}

void remove_element(CPLXMLNode* parent, CPLXMLNode* child) {
    if (CPLRemoveXMLChild(parent, child) != 0) CPLDestroyXMLNode(child);
}

/// A feature with no time of its own has that of the folder around it.
NamedValues times_of(const CPLXMLNode* feature, const NamedValues& inherited) {
    NamedValues times;
    for (const auto& [name, path] : {std::pair("timestamp", "TimeStamp.when"),
                                     {"begin", "TimeSpan.begin"},
                                     {"end", "TimeSpan.end"}}) {
        if (const char* const text = CPLGetXMLValue(feature, path, nullptr))
            times.emplace_back(name, text);
    }
    return times.empty() ? inherited : times;
}

NamedValues take_data(CPLXMLNode* placemark) {
    NamedValues data;
    CPLXMLNode* const extended = CPLGetXMLNode(placemark, "ExtendedData");
    for (CPLXMLNode* const item : elements_in(extended)) {
        if (std::string_view(item->pszValue) == "Data")
            data.emplace_back(CPLGetXMLValue(item, "name", ""), CPLGetXMLValue(item, "value", ""));
        for (const CPLXMLNode* const inner : elements_in(item)) {
            if (std::string_view(inner->pszValue) == "SimpleData")
                data.emplace_back(CPLGetXMLValue(inner, "name", ""), CPLGetXMLValue(inner, "", ""));
        }
    }
    remove_element(placemark, extended);
    return data;
}

std::vector<Placemark> take_placemarks(CPLXMLNode* root) {
    std::vector<Placemark> placemarks;
    std::vector<Placemark> folders{{root, {}, {}}};
    for (std::size_t at = 0; at < folders.size(); ++at) {
        for (CPLXMLNode* const child : elements_in(folders[at].element)) {
            const std::string_view kind = child->pszValue;
            if (kind == "Placemark") {
                placemarks.push_back({child, times_of(child, folders[at].times), take_data(child)});
            } else if (kind == "Folder" || kind == "Document") {
                folders.push_back({child, times_of(child, folders[at].times), {}});
            } else if (kind == "Schema" && CPLGetXMLNode(child, "parent") == nullptr) {
                remove_element(folders[at].element, child);
            }
        }
    }
    return placemarks;
}

/// The driver takes names that differ only in case for one column.
class DataNames {
public:
    const std::string& of(const std::string& name) {
        const auto [entry, is_new] = names_.try_emplace(name, name);
        for (int copy = 2; is_new && !taken_.insert(to_lower(entry->second)).second; ++copy)
            entry->second = fmt::format("{}_{}", name, copy);
        return entry->second;
    }

    [[nodiscard]] bool has(const std::string& lower) const { return taken_.contains(lower); }

private:
    std::map<std::string, std::string> names_;
    std::set<std::string> taken_;
};

void add_data(CPLXMLNode* extended, const std::string& name, const std::string& value) {
    CPLXMLNode* const item = CPLCreateXMLNode(extended, CXT_Element, "Data");
    CPLAddXMLAttributeAndValue(item, "name", name.c_str());
    CPLCreateXMLElementAndValue(item, "value", value.c_str());
}

}  // namespace

std::string staged_kml(const std::string& xml) {
    const ErrorTrap trap;
    rename_driver_columns();
    const CPLXMLTreeCloser tree(CPLParseXMLString(xml.c_str()));
    trap.check("it is cut off or damaged");
    CPLStripXMLNamespace(tree.get(), "kml", TRUE);
    const std::vector<Placemark> placemarks = take_placemarks(CPLGetXMLNode(tree.get(), "=kml"));
    DataNames names;
    for (const Placemark& placemark : placemarks) {
        for (const auto& item : placemark.data) names.of(item.first);
    }
    for (const Placemark& placemark : placemarks) {
        CPLXMLNode* const extended =
            CPLCreateXMLNode(placemark.element, CXT_Element, "ExtendedData");
        for (const auto& [name, value] : placemark.times)
            add_data(extended, names.has(name) ? "placemark_" + name : name, value);
        for (const auto& [name, value] : placemark.data) add_data(extended, names.of(name), value);
    }
    const std::unique_ptr<char, decltype(&VSIFree)> text(CPLSerializeXMLTree(tree.get()), VSIFree);
    if (!text) throw std::bad_alloc();
    return text.get();
}

void drop_kml_styles(Table& cells) {
    const std::vector<std::string> names = cells.names();
    for (Table::Entry& entry : cells.release()) {
        if (entry.name.starts_with(driver_prefix)) {
            const std::string own = entry.name.substr(driver_prefix.size());
            std::size_t filled = 0;
            while (filled < entry.column.size() && entry.column.is_null(filled)) ++filled;
            if (filled == entry.column.size() ||
                !is_one_of(own, {"name", "description", "snippet"}))
                continue;
            entry.name = match_name(names, own) ? "placemark_" + own : own == "name" ? "Name" : own;
        }
        cells.set(cells.free_name(entry.name), std::move(entry.column));
    }
}

}  // namespace lnet::gis
