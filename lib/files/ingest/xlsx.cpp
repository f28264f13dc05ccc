#include "ingest/xlsx.hpp"

#include <expat.h>
#include <glib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <exception>
#include <map>
#include <memory>
#include <utility>

#include "base/calendar.hpp"
#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

// GDAL's driver misreads ISO dates, most date formats, the 1904 calendar and formatted text.
namespace lnet {
namespace {

constexpr std::size_t max_sheet_cells = 100'000'000;

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

struct XmlTag {
    std::string_view name;
    const char** attributes;

    /// Empty if there is no such attribute.
    std::string_view operator[](std::string_view key) const {
        for (const char** pair = attributes; *pair != nullptr; pair += 2) {
            if (local_name(pair[0]) == key) return pair[1];
        }
        return {};
    }
};

/// Receives one part of a workbook from expat. Names come without their prefix.
struct XmlReader {
    std::function<void(const XmlTag&)> open;
    std::function<void(std::string_view)> close = [](std::string_view /*name*/) {};
    /// Gathers the values and the runs of text, less the phonetic guides (rPh) beside them.
    std::string text = {};
    bool is_in_text = false, is_in_guide = false;
    std::exception_ptr failure = {};

    /// Exceptions must not pass through C code.
    template <typename Step>
    static void guarded(void* self, const Step& step) {
        XmlReader& reader = *static_cast<XmlReader*>(self);
        try {
            if (!reader.failure) step(reader);
        } catch (...) {
            reader.failure = std::current_exception();
        }
    }

    static void on_open(void* self, const char* name, const char** attributes) {
        guarded(self, [&](XmlReader& reader) {
            const XmlTag tag{local_name(name), attributes};
            if (tag.name == "rPh") reader.is_in_guide = true;
            reader.is_in_text = !reader.is_in_guide && (tag.name == "v" || tag.name == "t");
            reader.open(tag);
        });
    }

    static void on_close(void* self, const char* name) {
        guarded(self, [&](XmlReader& reader) {
            if (local_name(name) == "rPh") reader.is_in_guide = false;
            reader.is_in_text = false;
            reader.close(local_name(name));
        });
    }

    static void on_text(void* self, const char* characters, int size) {
        guarded(self, [&](XmlReader& reader) {
            if (reader.is_in_text) reader.text.append(characters, static_cast<std::size_t>(size));
        });
    }

    void read(const ArchiveEntry& part) {
        const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(
            XML_ParserCreate(nullptr), XML_ParserFree);
        XML_SetUserData(parser.get(), this);
        XML_SetElementHandler(parser.get(), on_open, on_close);
        XML_SetCharacterDataHandler(parser.get(), on_text);
        std::string_view rest = part.bytes;
        do {
            const std::string_view block = rest.substr(0, 1U << 20U);
            rest.remove_prefix(block.size());
            const XML_Status status = XML_Parse(
                parser.get(), block.data(), static_cast<int>(block.size()), rest.empty() ? 1 : 0);
            if (failure) std::rethrow_exception(failure);
            if (status != XML_STATUS_OK)
                throw DataError("the workbook is damaged in {}: {}", in_quotes(part.name),
                                XML_ErrorString(XML_GetErrorCode(parser.get())));
        } while (!rest.empty());
    }
};

std::optional<std::size_t> index_in(std::string_view digits, int base = 10) {
    std::size_t index = 0;
    const char* const end = digits.data() + digits.size();
    const auto read = std::from_chars(digits.data(), end, index, base);
    return read.ec == std::errc() && read.ptr == end ? std::optional(index) : std::nullopt;
}

/// A character may be written by its code, as in _x000D_.
std::string without_escapes(std::string text) {
    for (std::size_t at = 0;
         (at = text.find("_x", at)) != std::string::npos && at + 6 < text.size(); ++at) {
        const std::optional<std::size_t> code = index_in(text.substr(at + 2, 4), 16);
        if (!code || text[at + 6] != '_' || *code == 0 ||
            g_unichar_validate(static_cast<gunichar>(*code)) == 0)
            continue;
        std::array<char, 8> character{};
        g_unichar_to_utf8(static_cast<gunichar>(*code), character.data());
        text.replace(at, 7, character.data());
    }
    std::erase(text, '\r');
    return text;
}

/// What a number format shows. Some built-in ones show a date in one country and a time in another.
enum class Shown { number, year, month, date, clock, date_and_clock, date_or_clock };

/// ECMA-376, 18.8.30.
Shown shown_by_builtin(std::size_t id) {
    const auto is_within = [id](std::size_t first, std::size_t last) {
        return id >= first && id <= last;
    };
    if (is_within(14, 16)) return Shown::date;
    if (id == 17) return Shown::month;
    if (is_within(18, 21) || is_within(45, 47)) return Shown::clock;
    if (id == 22) return Shown::date_and_clock;
    return is_within(27, 36) || is_within(50, 58) || is_within(71, 81) ? Shown::date_or_clock
                                                                       : Shown::number;
}

/// The first section of a format code, without its literal text, colours and locales.
std::string format_letters(std::string_view code) {
    std::string letters;
    for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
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

Shown shown_by_code(std::string_view code) {
    const std::string letters = format_letters(to_lower(code));
    const auto has = [&](const char* any) { return letters.find_first_of(any) != letters.npos; };
    if (has("#0?") && !contains(letters, "s.0")) return Shown::number;
    if (has("hs")) return has("dy") ? Shown::date_and_clock : Shown::clock;
    if (has("d")) return Shown::date;
    if (has("m")) return Shown::month;
    return has("y") ? Shown::year : Shown::number;
}

/// From 0, of a reference such as AB12.
std::size_t column_in(std::string_view reference) {
    std::size_t number = 0;
    for (const char c : to_lower(reference.substr(0, 4))) {
        if (is_letter(c)) number = 26 * number + static_cast<std::size_t>(c - 'a' + 1);
    }
    return number - 1;
}

class Workbook {
public:
    explicit Workbook(const std::vector<ArchiveEntry>& parts) : parts_(parts) {
        XmlReader{[&](const XmlTag& tag) {
            const std::string_view type = tag["Type"];
            targets_[std::string(tag["Id"])] = tag["Target"];
            if (type.ends_with("/styles")) read_styles(part(tag["Target"]));
            if (type.ends_with("/sharedStrings")) strings_part_ = tag["Target"];
        }}.read(required("_rels/workbook.xml.rels"));
        if (const ArchiveEntry* const strings = part(strings_part_)) read_strings(*strings);
    }

    std::vector<Worksheet> sheets(const IsHeader& is_header) {
        std::vector<Worksheet> sheets;
        XmlReader{[&](const XmlTag& tag) {
            if (tag.name == "workbookPr" && is_one_of(tag["date1904"], {"1", "true"}))
                serial_of_1970_ = 24107;
            if (tag.name != "sheet") return;
            const ArchiveEntry& cells = required(targets_[std::string(tag["id"])]);
            std::vector<NumberedRow> rows = read_rows(cells);
            if (std::exchange(hides_days_, false)) rows = read_rows(cells);
            if (!rows.empty())
                sheets.push_back(
                    {std::string(tag["name"]), sheet_from_rows(std::move(rows), is_header)});
        }}.read(required("workbook.xml"));
        return sheets;
    }

private:
    [[nodiscard]] const ArchiveEntry* part(std::string_view target) const {
        const std::string name =
            to_lower(target.starts_with('/') ? target.substr(1) : "xl/" + std::string(target));
        const auto found =
            std::find_if(parts_.begin(), parts_.end(),
                         [&](const ArchiveEntry& member) { return to_lower(member.name) == name; });
        return found == parts_.end() ? nullptr : &*found;
    }

    [[nodiscard]] const ArchiveEntry& required(std::string_view target) const {
        if (const ArchiveEntry* const found = part(target)) return *found;
        throw DataError("the workbook is damaged: it lacks its part {}", in_quotes(target));
    }

    void read_styles(const ArchiveEntry* styles) {
        if (styles == nullptr) return;
        std::map<std::size_t, Shown> custom;
        bool is_for_cells = false;
        XmlReader{[&](const XmlTag& tag) {
            const std::size_t id = index_in(tag["numFmtId"]).value_or(0);
            if (tag.name == "numFmt") custom.emplace(id, shown_by_code(tag["formatCode"]));
            if (tag.name.ends_with("Xfs")) is_for_cells = tag.name == "cellXfs";
            if (tag.name == "xf" && is_for_cells)
                styles_.push_back(custom.contains(id) ? custom[id] : shown_by_builtin(id));
        }}.read(*styles);
    }

    void read_strings(const ArchiveEntry& strings) {
        XmlReader reader{[](const XmlTag& /*tag*/) {}};
        reader.close = [&](std::string_view name) {
            if (name == "si") strings_.push_back(without_escapes(std::exchange(reader.text, {})));
        };
        reader.read(strings);
    }

    /// Of an ISO stamp. A format that shows only a month or a year stands for one, unless some
    /// cell of its style holds more: then all are dates.
    std::string as_shown(std::string stamp, Shown& shown) {
        if (stamp.size() < 10 || stamp[4] != '-') return stamp.substr(stamp.find('T') + 1);
        stamp[4] = stamp[7] = '/';
        if (stamp.size() > 10) stamp[10] = ' ';
        std::string clock = stamp.size() > 10 ? stamp.substr(11) : "00:00:00";
        if (shown == Shown::year || shown == Shown::month) {
            const std::size_t size = shown == Shown::year ? 4 : 7;
            if (std::string_view("/01/01").ends_with(stamp.substr(size, 10 - size)))
                return stamp.substr(0, size);
            shown = Shown::date;
            hides_days_ = true;
        }
        if (shown == Shown::clock) return clock;
        const bool is_open = shown == Shown::date_or_clock || shown == Shown::number;
        if (is_open && stamp < "1904/01/02") return clock;
        return shown == Shown::date || (is_open && clock == "00:00:00") ? stamp.substr(0, 10)
                                                                        : stamp;
    }

    std::string cell_text(std::string value, std::string_view type, std::size_t style) {
        if (value.empty()) return value;
        if (type == "s") {
            const std::size_t index = index_in(trim(value)).value_or(strings_.size());
            if (index >= strings_.size())
                throw DataError("the workbook is damaged: a cell's text is missing");
            return strings_[index];
        }
        Shown unstyled = Shown::number;
        Shown& shown = style < styles_.size() ? styles_[style] : unstyled;
        if (type == "d") return as_shown(std::move(value), shown);
        if (!type.empty() && type != "n") return without_escapes(std::move(value));
        if (shown == Shown::number) return value;
        const double serial = parse_number(value).value_or(-1.0);
        if (!(serial >= 0.0 && serial < 2958465.0)) return value;  // up to the year 9999
        const auto seconds = std::llround(serial * 86400.0);
        return as_shown(moment_text({static_cast<int>(seconds / 86400) - serial_of_1970_,
                                     static_cast<int>(seconds % 86400)}),
                        shown);
    }

    std::vector<NumberedRow> read_rows(const ArchiveEntry& cells) {
        std::vector<NumberedRow> rows;
        std::size_t line = 0, column = 0, width = 0, style = 0;
        std::string type;
        XmlReader reader{};
        reader.open = [&](const XmlTag& tag) {
            if (tag.name == "row") {
                line = index_in(tag["r"]).value_or(line + 1);
                column = 0;
            } else if (tag.name == "c") {
                if (!tag["r"].empty()) column = column_in(tag["r"]);
                type = tag["t"];
                style = index_in(tag["s"]).value_or(0);
                reader.text.clear();
            } else if (tag.name == "is") {
                reader.text.clear();
            }
        };
        reader.close = [&](std::string_view name) {
            if (name != "c") return;
            const std::size_t at = column++;
            std::string text = cell_text(std::exchange(reader.text, {}), type, style);
            if (text.empty()) return;
            if (at >= max_columns)
                throw DataError("row {} has more than the limit of {} columns", line, max_columns);
            if (rows.empty() || rows.back().line != line) rows.push_back({{}, line});
            width = std::max(width, at + 1);
            if (width * rows.size() > max_sheet_cells)
                throw DataError("a sheet has more than the limit of {} cells; save it as CSV",
                                with_commas(max_sheet_cells));
            rows.back().cells.resize(width);
            rows.back().cells[at] = std::move(text);
        };
        reader.read(cells);
        return rows;
    }

    const std::vector<ArchiveEntry>& parts_;
    std::map<std::string, std::string> targets_;
    std::string strings_part_ = "sharedStrings.xml";
    std::vector<std::string> strings_;
    std::vector<Shown> styles_;
    int serial_of_1970_ = 25569;
    bool hides_days_ = false;  ///< a style has changed its meaning since the sheet began
};

}  // namespace

std::vector<Worksheet> read_xlsx(const std::vector<ArchiveEntry>& parts,
                                 const IsHeader& is_header) {
    return Workbook(parts).sheets(is_header);
}

}  // namespace lnet
