#include "gis/workbook.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"

namespace lnet::gis {
namespace {

/// Whether text starts as the pattern does, in which 9 stands for any digit.
bool starts_like(std::string_view text, std::string_view pattern) {
    return text.size() >= pattern.size() &&
           std::equal(pattern.begin(), pattern.end(), text.begin(),
                      [](char want, char c) { return want == '9' ? is_digit(c) : c == want; });
}

std::string cell_text(std::string_view text) {
    if (starts_like(text, "PT99H99M99"))  // a time of day in ods
        return fmt::format("{}:{}:{}", text.substr(2, 2), text.substr(5, 2), text.substr(8, 2));
    return std::string(text);
}

/// Of the tag that starts the text. An attribute may hold a >.
std::size_t tag_size(std::string_view xml) {
    for (std::size_t at = 0; at < xml.size(); ++at) {
        if (xml[at] == '>') return at + 1;
        if (xml[at] == '"' || xml[at] == '\'') at = std::min(xml.find(xml[at], at + 1), xml.size());
    }
    return xml.size();
}

}  // namespace

std::string staged_ods(std::string_view content) {
    std::string staged;
    std::size_t depth = 0;  // within what is left out
    while (!content.empty()) {
        const std::string_view piece =
            content.substr(0, content.starts_with('<') ? tag_size(content) : content.find('<'));
        content.remove_prefix(piece.size());
        if (depth > 0 || piece.starts_with("<office:annotation") || piece.starts_with("<draw:")) {
            if (piece.starts_with("</")) {
                --depth;
            } else if (piece.starts_with('<') && !piece.ends_with("/>")) {
                ++depth;
            }
        } else if (piece == "<text:s/>" || piece == "<text:tab/>" ||
                   piece == "<text:line-break/>" ||
                   (piece.starts_with("<text:s ") && piece.ends_with("/>"))) {
            staged += ' ';  // GDAL would run the words together
        } else {
            staged += piece;
        }
    }
    return staged;
}

std::optional<Sheet> read_worksheet(void* handle, const IsHeader& is_header) {
    OGRLayer& sheet = *static_cast<OGRLayer*>(handle);
    std::vector<NumberedRow> rows;
    while (const OGRFeatureUniquePtr feature{sheet.GetNextFeature()}) {
        NumberedRow& row = rows.emplace_back();
        row.line = static_cast<std::size_t>(feature->GetFID());
        for (int at = 0; at < feature->GetFieldCount(); ++at)
            row.cells.push_back(cell_text(feature->GetFieldAsString(at)));
    }
    if (rows.empty()) return std::nullopt;
    return sheet_from_rows(std::move(rows), is_header);
}

}  // namespace lnet::gis
