#pragma once

#include "document/document.hpp"
#include "picture/map.hpp"

namespace lnet {

/// One picture of a result. It is made only when asked for.
struct View {
    std::string name;
    std::function<picture::Chart()> chart = {};
    std::function<picture::Map()> map = {};
};

/// A result, and the names of what it added, which --as changes.
struct Subject {
    Subject(const Document& of, const std::string& result_name)
        : document(of),
          name(result_name),
          tool(of.tool_of(result_name)),
          summary(of.summary(result_name)) {}

    [[nodiscard]] bool is_renamed() const { return name != tool; }
    [[nodiscard]] std::string main_table(const std::string& usual) const {
        return is_renamed() ? name : usual;
    }
    [[nodiscard]] std::string table(const std::string& usual) const {
        return is_renamed() ? name + "_" + usual : usual;
    }
    [[nodiscard]] bool has_rows(const std::string& table) const {
        return document.find_table(table) != nullptr && document.table(table).rows() > 0;
    }
    [[nodiscard]] std::string length_unit() const {
        return document.unit() != Unit::metre ? "map units" : "m";
    }
    /// The test's null and p-value, if there was one.
    [[nodiscard]] std::string verdict() const;

    const Document& document;
    std::string name, tool;
    Record summary;
};

[[nodiscard]] std::vector<View> charts_of(const Subject& subject);
[[nodiscard]] std::vector<View> maps_of(const Subject& subject);

/// Throws DataError if the table has no place on the map.
[[nodiscard]] picture::Map column_map(const Document& document, const std::string& table,
                                      const std::string& column);

/// The main one first.
[[nodiscard]] std::vector<View> views_of(const Subject& subject);

/// By RESULT, RESULT:VIEW or TABLE.COLUMN; with no name, the last result's. Throws DataError,
/// listing what can be drawn.
[[nodiscard]] View find_view(const Document& document, const std::string& name);

}  // namespace lnet
