#include "document/table_writer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

/// Gathers small pieces of output into large ones.
class Buffer {
public:
    explicit Buffer(const Sink& sink) : sink_(sink) {}

    void put(char c) {
        if (used_ == bytes_.size()) flush();
        bytes_[used_++] = c;
    }
    void put(std::string_view text) {
        if (used_ + text.size() > bytes_.size()) flush();
        if (text.size() > bytes_.size()) return sink_(text);
        std::memcpy(bytes_.data() + used_, text.data(), text.size());
        used_ += text.size();
    }
    void put_number(double value) {
        if (used_ + number_width > bytes_.size()) flush();
        used_ =
            static_cast<std::size_t>(write_number(bytes_.data() + used_, value) - bytes_.data());
    }
    void flush() {
        sink_({bytes_.data(), used_});
        used_ = 0;
    }

private:
    const Sink& sink_;
    std::array<char, 1U << 16U> bytes_{};
    std::size_t used_ = 0;
};

void put_json_string(std::string_view text, Buffer& out) {
    const bool plain = std::all_of(text.begin(), text.end(), [](char c) {
        return c >= ' ' && c <= '~' && c != '"' && c != '\\';
    });
    if (!plain) return out.put(json_string(text));
    out.put('"');
    out.put(text);
    out.put('"');
}

void put_json_array(const Column& column, Buffer& out) {
    out.put('[');
    const std::size_t rows = column.size();
    for (std::size_t row = 0; row < rows; ++row) {
        if (row > 0) out.put(',');
        if (column.is_numeric() && std::isfinite(column.numbers()[row])) {
            out.put_number(column.numbers()[row]);
        } else if (column.is_null(row)) {
            out.put("null");
        } else if (column.kind() == Column::Kind::text) {
            put_json_string(column.text(row), out);
        } else {
            out.put(column.text(row));
        }
    }
    out.put(']');
}

bool reads_as_formula(std::string_view text) {
    if (text.starts_with('\t') || text.starts_with('\r')) return true;
    const std::string_view body = trim(text);
    if (body.empty() || !contains("=+-@", body.substr(0, 1)) || parse_number(body)) return false;
    // A signed number with a decimal comma or grouped digits is not a formula.
    return !(contains("+-", body.substr(0, 1)) && body.size() > 1 && is_digit(body[1]) &&
             body.find_first_not_of("0123456789., ", 1) == std::string_view::npos);
}

void put_csv_text(std::string_view text, Buffer& out) {
    // Semicolons and tabs are quoted too: some spreadsheets would start a new cell there.
    const bool quote = text.find_first_of(",\"\r\n;\t") != std::string_view::npos;
    if (quote) out.put('"');
    if (reads_as_formula(text)) out.put('\'');
    for (const char c : text) {
        if (c == '"') out.put('"');
        out.put(c);
    }
    if (quote) out.put('"');
}

void put_csv_cell(const Column& column, std::size_t row, Buffer& out) {
    if (column.is_null(row)) return;
    if (column.is_numeric()) return out.put_number(column.numbers()[row]);
    put_csv_text(plain_text(column, row), out);
}

}  // namespace

void write_json(const StoredTable& table, const Sink& sink) {
    Buffer out(sink);
    out.put('{');
    for (const Table::Entry& entry : table.table.entries()) {
        if (&entry != table.table.entries().data()) out.put(',');
        put_json_string(entry.name, out);
        out.put(':');
        if (const auto found = table.verbatim.find(entry.name); found != table.verbatim.end()) {
            out.put(found->second);
        } else {
            put_json_array(entry.column, out);
        }
    }
    out.put('}');
    out.flush();
}

void write_csv(const Table& table, const Sink& sink, bool with_header) {
    Buffer out(sink);
    const std::vector<Table::Entry>& entries = table.entries();
    const auto put_line = [&](const auto& put_cell) {
        for (const Table::Entry& entry : entries) {
            if (&entry != entries.data()) out.put(',');
            put_cell(entry);
        }
        out.put('\n');
    };
    if (with_header) put_line([&](const Table::Entry& entry) { put_csv_text(entry.name, out); });
    for (std::size_t row = 0; row < table.rows(); ++row) {
        put_line([&](const Table::Entry& entry) { put_csv_cell(entry.column, row, out); });
    }
    out.flush();
}

}  // namespace lnet
