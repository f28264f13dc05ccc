// A libFuzzer target. The variable PARSER names what is fed: document, csv, date or formula.
#include <cstdlib>

#include "base/error.hpp"
#include "document/document.hpp"
#include "formula/terms.hpp"
#include "ingest/date_text.hpp"
#include "ingest/delimited.hpp"
#include "ingest/encoding.hpp"

namespace {

using namespace lnet;

void read_document(const std::string& text) {
    const Document document = Document::parse(text, "input");
    static_cast<void>(document.shapes().points_at(document.events()));
    for (const std::string& name : document.table_names()) static_cast<void>(document.table(name));
    for (const std::string& name : document.result_names())
        static_cast<void>(document.tool_of(name));
    document.write([](std::string_view /*piece*/) {});
}

void read_date(const std::string& text) {
    static_cast<void>(parse_clock(text));
    static_cast<void>(parse_month_or_year(text));
    if (const auto date = parse_date(text)) static_cast<void>(date->moment(text.size() % 2 == 0));
}

void read_formula(const std::string& text) {
    const Variables variables = [](const std::string& name) {
        return name.size() % 2 == 0 ? Column::of_texts({"a", "b", "a"})
                                    : Column(std::vector{0.0, 1.0, 2.5});
    };
    for_each_regressor(
        parse_formula(text), 3, variables, [](std::size_t /*row*/) { return ""; }, 50,
        [](const Regressor& /*column*/) {});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    static const char* const chosen = std::getenv("PARSER");
    const std::string_view parser = chosen == nullptr ? "document" : chosen;
    const std::string text(data, size);
    try {
        if (parser == "document") read_document(text);
        if (parser == "csv")
            static_cast<void>(read_delimited(decode_text(std::string(text)).text,
                                             [](const auto& cells) { return cells.size() > 1; }));
        if (parser == "date") read_date(to_utf8(text, {}).value_or(""));
        if (parser == "formula") read_formula(text);
    } catch (const DataError&) {
        return 0;
    } catch (const UsageError&) {
        return 0;
    }
    return 0;
}
