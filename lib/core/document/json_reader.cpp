#include "document/json_reader.hpp"

#include <simdjson.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <optional>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

namespace json = simdjson::ondemand;
static_assert(json_padding >= simdjson::SIMDJSON_PADDING);

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// The position of the quote that closes the string opened at `start`.
std::size_t string_end(std::string_view text, std::size_t start) {
    for (std::size_t at = start; (at = text.find('"', at + 1)) != std::string_view::npos;) {
        if ((at - text.find_last_not_of('\\', at - 1)) % 2 == 1) return at;
    }
    return text.size();
}

std::string_view shallow(std::string_view value) {
    std::size_t depth = 0;
    for (std::size_t at = 0; at < value.size(); ++at) {
        if (value[at] == '"') {
            at = string_end(value, at);
        } else if (value[at] == ']' || value[at] == '}') {
            --depth;
        } else if ((value[at] == '[' || value[at] == '{') && ++depth > max_nesting) {
            throw DataError("a value is nested more than {} levels deep", max_nesting);
        }
    }
    return value;
}

std::string_view raw_text(json::value value) {
    return shallow(trim(simdjson::to_json_string(value).value()));
}

/// A whole number with more digits than a double keeps: an identifier, to be passed on as it is.
bool is_long_integer(double number, std::string_view token) {
    return std::abs(number) >= 0x1p53 && token.find_first_of(".eE") == std::string_view::npos;
}

std::optional<Column> read_numbers(json::array& cells, std::vector<double>& numbers) {
    numbers.clear();
    for (json::value cell : cells) {
        const std::string_view token = cell.raw_json_token();
        double number = missing;
        if (token.front() == '-' || is_digit(token.front())) {
            if (cell.get_double().get(number) != simdjson::SUCCESS) return std::nullopt;
            if (is_long_integer(number, token)) return std::nullopt;
        } else if (trim(token) != "null") {
            return std::nullopt;
        }
        numbers.push_back(number);
    }
    return Column(numbers);
}

std::optional<Column> read_texts(json::array& cells) {
    Column column(Column::Kind::text);
    for (json::value cell : cells) {
        const std::string_view token = cell.raw_json_token();
        if (token.front() == '"') {
            column.push_text(cell.get_string().value());
        } else if (trim(token) == "null") {
            column.push_null();
        } else {
            return std::nullopt;
        }
    }
    return column;
}

Column read_anything(json::array& cells) {
    simdjson::dom::parser checker;
    Column column(Column::Kind::json);
    for (json::value cell : cells) {
        const std::string_view text = raw_text(cell);
        const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
        const bool is_integer = !digits.empty() && digits.front() != '0' &&
                                std::all_of(digits.begin(), digits.end(), is_digit);
        if (text == "null") {
            column.push_null();
        } else if (is_integer) {
            column.push_text(text);
        } else {
            const auto parsed = checker.parse(text.data(), text.size());
            if (parsed.error() != simdjson::SUCCESS) {
                throw DataError("row {}: {} is not a JSON value", column.size(), in_quotes(text));
            }
            column.push_text(simdjson::minify(parsed.value_unsafe()));
        }
    }
    return column;
}

/// What one thread uses again for each column.
struct ColumnReader {
    Column read(std::string_view array) {
        if (!array.starts_with('[')) throw DataError("it is not an array");
        json::document document =
            parser.iterate(array.data(), array.size(), array.size() + json_padding);
        json::array cells = document.get_array();
        if (std::optional<Column> column = read_numbers(cells, numbers)) return std::move(*column);
        cells.reset().value();
        if (std::optional<Column> column = read_texts(cells)) return std::move(*column);
        cells.reset().value();
        return read_anything(cells);
    }

    json::parser parser;
    std::vector<double> numbers;
};

struct RawColumn {
    std::size_t table;
    std::string name;
    std::string_view text;
    Column cells = Column();
    std::exception_ptr failure = {};
};

void read_columns(std::vector<RawColumn> columns, std::vector<StoredTable>& tables) {
    parallel_for(
        columns.size(), [] { return ColumnReader(); },
        [&](ColumnReader& reader, std::size_t at) {
            try {
                columns[at].cells = reader.read(columns[at].text);
            } catch (...) {  // so that the first fault is named, whatever the threads do
                columns[at].failure = std::current_exception();
            }
        });
    for (RawColumn& column : columns) {
        StoredTable& stored = tables[column.table];
        try {
            if (stored.table.has(column.name)) throw DataError("it is there twice");
            if (column.failure) std::rethrow_exception(column.failure);
            stored.table.set(column.name, std::move(column.cells));
        } catch (const DataError& error) {
            throw DataError("table {}, column {}: {}", in_quotes(stored.name),
                            in_quotes(column.name), error.what());
        }
        if (column.text.find('\n') == std::string_view::npos)
            stored.verbatim.emplace(column.name, column.text);
    }
}

/// Finds each column's text, and leaves it unparsed, so that columns can be parsed side by side.
void find_columns(json::value value, std::vector<StoredTable>& tables,
                  std::vector<RawColumn>& columns) {
    if (value.type() != json::json_type::object) throw DataError("\"tables\" is not an object");
    std::set<std::string> seen;
    for (json::field table : value.get_object()) {
        const std::string name(table.unescaped_key().value());
        if (!seen.insert(name).second) throw DataError("table {} is there twice", in_quotes(name));
        if (table.value().type() != json::json_type::object)
            throw DataError("table {} is not an object of columns", in_quotes(name));
        for (json::field column : table.value().get_object()) {
            std::string heading(column.unescaped_key().value());
            columns.push_back({tables.size(), std::move(heading),
                               trim(simdjson::to_json_string(column.value()).value())});
        }
        tables.push_back({.name = name, .table = {}, .verbatim = {}});
    }
}

RawDocument read_object(std::string_view text) {
    RawDocument raw;
    std::vector<RawColumn> columns;
    {
        json::parser parser;
        json::document document =
            parser.iterate(text.data(), text.size(), text.size() + json_padding);
        std::set<std::string> seen;
        for (json::field field : document.get_object()) {
            std::string key(field.unescaped_key().value());
            if (!seen.insert(key).second)
                throw DataError("the key {} is there twice", in_quotes(key));
            if (key == "tables") {
                find_columns(field.value(), raw.tables, columns);
            } else {
                raw.members.push_back({std::move(key), raw_text(field.value())});
            }
        }
        if (document.current_location().error() != simdjson::OUT_OF_BOUNDS)
            throw DataError("there is more text after the document; a tool reads one document");
    }
    read_columns(std::move(columns), raw.tables);
    return raw;
}

std::string_view without_preamble(std::string_view text) {
    if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
    return trim(text);
}

}  // namespace

RawDocument read_json(std::string& text) {
    text.reserve(text.size() + json_padding);
    const std::string_view body = without_preamble(text);
    if (body.empty()) {
        throw DataError("it is empty; if a tool earlier in the pipe failed, see its message");
    }
    if (!looks_like_document(body)) {
        throw DataError("it is not an lnet document; make one with lnet-build ROADS EVENTS");
    }
    try {
        return read_object(body);
    } catch (const simdjson::simdjson_error& error) {
        if (error.error() == simdjson::MEMALLOC) throw std::bad_alloc();
        throw DataError("the document is cut off or is not valid JSON ({}); make it again",
                        error.what());
    }
}

bool looks_like_document(std::string_view start) {
    // Sorted keys put the history first, so the top-level keys are followed until one tells.
    start = without_preamble(start);
    if (!start.starts_with('{')) return false;
    std::size_t depth = 0;
    char previous = ' ';
    for (std::size_t at = 0; at < start.size(); ++at) {
        const char c = start[at];
        if (c == '"') {
            const std::size_t end = string_end(start, at);
            const std::string_view key = start.substr(at + 1, end - at - 1);
            if (depth == 1 && previous != ':') {
                if (key == "lnet" || key == "tables" || key == "history") return true;
                if (key == "features" || key == "geometry" || key == "coordinates") return false;
            }
            at = end;
        } else if (c == '{' || c == '[') {
            ++depth;
        } else if (c == '}' || c == ']') {
            --depth;
        }
        if (c > ' ') previous = c;
    }
    return false;
}

}  // namespace lnet
