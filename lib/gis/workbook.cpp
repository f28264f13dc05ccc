#include "gis/workbook.hpp"

#include <cpl_minixml.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <map>
#include <utility>

#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

// Built-in number formats (ECMA-376, 18.8.30).
constexpr const char* plain_format = "0";
constexpr const char* date_format = "14";
constexpr const char* clock_format = "21";
constexpr const char* date_and_clock_format = "22";

constexpr std::chrono::days from_1900_to_1904{1462};

/// Whether text starts as the pattern does, in which 9 stands for any digit.
bool starts_like(std::string_view text, std::string_view pattern) {
    return text.size() >= pattern.size() &&
           std::equal(pattern.begin(), pattern.end(), text.begin(),
                      [](char want, char c) { return want == '9' ? is_digit(c) : c == want; });
}

/// A format code without its literal text, colours and locales.
std::string format_letters(std::string_view code) {
    std::string letters;
    for (std::size_t at = 0; at < code.size(); ++at) {
        const char c = code[at];
        if (c == '"' || (c == '[' && !code.substr(at).starts_with("[h"))) {
            at = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
        } else if (c == '\\' || c == '_' || c == '*') {
            ++at;
        } else {
            letters += c;
        }
    }
    return letters;
}

const char* builtin_for(const std::string& code) {
    const std::string letters = format_letters(to_lower(code));
    const bool has_date = contains(letters, "d") || contains(letters, "y");
    if (contains(letters, "h")) return has_date ? date_and_clock_format : clock_format;
    return has_date ? date_format : plain_format;
}

CPLXMLTreeCloser parse_xml(const std::string& text) {
    CPLXMLTreeCloser tree(CPLParseXMLString(text.c_str()));
    if (!tree) throw DataError("the workbook is damaged");
    CPLStripXMLNamespace(tree.get(), nullptr, TRUE);
    return tree;
}

std::vector<CPLXMLNode*> elements_in(CPLXMLNode* root, const char* path) {
    std::vector<CPLXMLNode*> elements;
    const CPLXMLNode* const parent = CPLGetXMLNode(root, path);
    for (CPLXMLNode* node = parent != nullptr ? parent->psChild : nullptr; node != nullptr;
         node = node->psNext) {
        if (node->eType == CXT_Element) elements.push_back(node);
    }
    return elements;
}

/// The driver knows few custom formats: it takes "m/d/yyyy h:mm" for a date with no hour.
std::string with_builtin_formats(const std::string& styles) {
    const CPLXMLTreeCloser tree = parse_xml(styles);
    std::map<std::string, const char*> builtin{{"46", clock_format}};  // [h]:mm:ss
    for (CPLXMLNode* format : elements_in(tree.get(), "=styleSheet.numFmts")) {
        builtin[CPLGetXMLValue(format, "numFmtId", "")] =
            builtin_for(CPLGetXMLValue(format, "formatCode", ""));
    }
    for (CPLXMLNode* style : elements_in(tree.get(), "=styleSheet.cellXfs")) {
        const auto found = builtin.find(CPLGetXMLValue(style, "numFmtId", plain_format));
        if (found != builtin.end()) CPLSetXMLValue(style, "#numFmtId", found->second);
    }
    const std::unique_ptr<char, decltype(&VSIFree)> text(CPLSerializeXMLTree(tree.get()), VSIFree);
    return text.get();
}

bool counts_from_1904(const std::string& workbook) {
    return is_one_of(CPLGetXMLValue(parse_xml(workbook).get(), "=workbook.workbookPr.date1904", ""),
                     {"1", "true"});
}

bool holds_text_like_a_date(const Member& part) {
    const std::string_view xml = part.bytes;
    for (std::size_t at = 0; (at = xml.find('>', at)) != std::string_view::npos;) {
        if (starts_like(xml.substr(++at), "9999/99/99")) return true;
    }
    return false;
}

void write_zip(const std::string& path, std::vector<Member> parts) {
    const ErrorTrap trap;
    std::string stored = "COMPRESSED=NO";
    std::array<char*, 2> options{stored.data(), nullptr};
    const std::unique_ptr<void, decltype(&CPLCloseZip)> zip(CPLCreateZip(path.c_str(), nullptr),
                                                            CPLCloseZip);
    for (Member& part : parts) {
        const std::string bytes = std::exchange(part.bytes, {});
        if (!std::in_range<int>(bytes.size()))
            throw DataError("a sheet unpacks to over 2 GB; save it as CSV");
        CPLCreateFileInZip(zip.get(), part.name.c_str(), options.data());
        CPLWriteFileInZip(zip.get(), bytes.data(), static_cast<int>(bytes.size()));
        CPLCloseFileInZip(zip.get());
    }
    trap.check("the workbook is damaged");
}

std::string cell_text(const char* written, const Source& source) {
    std::string text = to_utf8(written);
    if (starts_like(text, "PT99H99M99"))  // a time of day in ods
        return fmt::format("{}:{}:{}", text.substr(2, 2), text.substr(5, 2), text.substr(8, 2));
    if (!source.counts_from_1904 || !starts_like(text, "9999/99/99")) return text;
    const std::chrono::year_month_day early =
        std::chrono::year(std::stoi(text)) / std::stoi(text.substr(5)) / std::stoi(text.substr(8));
    const std::chrono::year_month_day day = std::chrono::sys_days(early) + from_1900_to_1904;
    return fmt::format("{}/{:02}/{:02}{}", static_cast<int>(day.year()),
                       static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()),
                       text.substr(10));
}

}  // namespace

Source staged_xlsx(const std::string& name, std::vector<Member> parts) {
    const ErrorTrap trap;
    Source source{.name = name, .folder = std::make_shared<MemoryFolder>()};
    for (Member& part : parts) {
        if (part.name == "xl/styles.xml") part.bytes = with_builtin_formats(part.bytes);
        if (part.name == "xl/workbook.xml") source.counts_from_1904 = counts_from_1904(part.bytes);
    }
    if (source.counts_from_1904 &&
        std::any_of(parts.begin(), parts.end(), holds_text_like_a_date)) {
        throw DataError(
            "the workbook counts days from 1904, and holds dates as text too; save it as CSV");
    }
    source.path = source.folder->path() + "/book.xlsx";
    write_zip(source.path, std::move(parts));
    return source;
}

std::optional<Layer> read_worksheet(void* handle, const Source& source, const IsHeader& is_header) {
    OGRLayer& sheet = *static_cast<OGRLayer*>(handle);
    std::vector<Row> rows;
    std::vector<std::size_t> lines;
    const auto read_row = [&] {
        const OGRFeatureUniquePtr feature(sheet.GetNextFeature());
        if (!feature) return false;
        Row& row = rows.emplace_back();
        for (int at = 0; at < feature->GetFieldCount(); ++at)
            row.push_back(cell_text(feature->GetFieldAsString(at), source));
        lines.push_back(static_cast<std::size_t>(feature->GetFID()));
        return true;
    };
    while (rows.size() <= max_title_rows && read_row()) {
    }
    const std::optional<std::size_t> header = find_header(rows, is_header);
    if (rows.empty()) return std::nullopt;

    SheetBuilder builder(lines[header ? *header : fullest_row(rows)]);
    do {
        for (std::size_t at = 0; at < rows.size(); ++at) builder.add_row(rows[at], lines[at]);
        rows.clear();
        lines.clear();
    } while (read_row());
    Layer layer;
    layer.format = "spreadsheet";
    layer.sheet = builder.finish();
    return layer;
}

}  // namespace lnet::gis
