#include "ingest/delimited.hpp"

#include <csv.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

using TakeRow = std::function<void(const Row&, std::size_t line)>;

enum class Quoting { strict, lenient };

/// Turns libcsv's calls, one per cell, into rows with line numbers.
class RowReader {
public:
    RowReader(char separator, Quoting quoting, TakeRow take)
        : separator_(separator), quoting_(quoting), take_(std::move(take)) {}

    /// False if the quoting breaks the rules; line() then says where.
    bool read(std::string_view text) {
        csv_parser parser{};
        csv_init(&parser, quoting_ == Quoting::strict ? CSV_STRICT | CSV_REPALL_NL : CSV_REPALL_NL);
        const std::unique_ptr<csv_parser, decltype(&csv_free)> guard(&parser, csv_free);
        csv_set_delim(&parser, static_cast<unsigned char>(separator_));
        csv_set_blk_size(&parser, 1U << 20U);
        bool sound = true;
        // In blocks, so that a failure in a callback stops the work soon.
        for (; sound && !failure_ && !text.empty();
             text.remove_prefix(std::min(text.size(), block))) {
            const std::size_t size = std::min(text.size(), block);
            sound = csv_parse(&parser, text.data(), size, on_cell, on_row, this) == size;
        }
        csv_set_opts(&parser, CSV_STRICT | CSV_STRICT_FINI);
        sound = sound && csv_fini(&parser, on_cell, on_row, this) == 0;
        if (failure_) std::rethrow_exception(failure_);
        return sound;
    }

    [[nodiscard]] std::size_t line() const { return line_; }

private:
    static constexpr std::size_t block = 1U << 16U;

    /// Exceptions must not pass through C code.
    template <typename Step>
    static void guarded(void* self, const Step& step) {
        RowReader& reader = *static_cast<RowReader*>(self);
        if (reader.failure_) return;
        try {
            step(reader);
        } catch (...) {
            reader.failure_ = std::current_exception();
        }
    }

    static void on_cell(void* text, std::size_t size, void* self) {
        guarded(self, [&](RowReader& reader) {
            reader.add_cell({static_cast<char*>(text), size});
        });
    }

    static void on_row(int /*terminator*/, void* self) {
        guarded(self, [](RowReader& reader) {
            reader.take_(reader.row_, reader.line_);
            reader.row_.clear();
            reader.line_ += 1 + std::exchange(reader.breaks_, 0);
        });
    }

    void add_cell(std::string_view cell) {
        if (separator_ == ' ' && cell.empty()) return;
        if (row_.size() == max_columns) {
            throw DataError("line {} has more than the limit of {} columns", line_, max_columns);
        }
        breaks_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
        row_.emplace_back(cell);
    }

    char separator_;
    Quoting quoting_;
    TakeRow take_;
    Row row_;
    std::size_t line_ = 1;
    std::size_t breaks_ = 0;
    std::exception_ptr failure_;
};

struct Dialect {
    char separator = ',';
    std::size_t header_line = 1;
    std::size_t width = 0;
    bool recognised = false;
};

std::string_view first_lines(std::string_view text) {
    text = text.substr(0, 1U << 20U);
    std::size_t end = 0;
    for (std::size_t line = 0; line <= max_title_rows && end < text.size(); ++line) {
        end = std::min(text.find('\n', end), text.size() - 1) + 1;
    }
    return text.substr(0, end);
}

Dialect dialect_with(char separator, std::string_view start, const IsHeader& is_header) {
    std::vector<Row> rows;
    std::vector<std::size_t> lines;
    RowReader(separator, Quoting::lenient, [&](const Row& row, std::size_t line) {
        rows.push_back(row);
        lines.push_back(line);
    }).read(start);
    if (rows.empty()) return {};
    const std::optional<std::size_t> header = find_header(rows, is_header);
    const std::size_t row = header ? *header : fullest_row(rows);
    return {separator, lines[row], filled_cells(rows[row]), header.has_value()};
}

/// The halves of POINT(1 2) have not.
bool has_paired_brackets(const std::string& cell) {
    return std::ranges::count(cell, '(') == std::ranges::count(cell, ')');
}

Dialect find_dialect(std::string_view text, const IsHeader& is_header) {
    const std::string_view start = first_lines(text);
    Dialect best;
    for (const char separator : {',', ';', '\t', '|'}) {
        const Dialect dialect = dialect_with(separator, start, is_header);
        if (std::pair(dialect.recognised, dialect.width) > std::pair(best.recognised, best.width)) {
            best = dialect;
        }
    }
    // Names and titles hold spaces too, so spaces separate only when nothing else does.
    if (best.width > 2 || (best.recognised && best.width > 1)) return best;
    const Dialect spaced = dialect_with(' ', start, [&](const Row& row) {
        return std::ranges::all_of(row, has_paired_brackets) && is_header(row);
    });
    return spaced.recognised && spaced.width > best.width ? spaced : best;
}

bool is_footer(const Row& row) {
    return row.size() < 2 ||
           has_word(row.front(), {"total", "source", "note", "rows", "fuente", "quelle"});
}

std::optional<Sheet> read_sheet(std::string_view text, const Dialect& dialect, Quoting quoting) {
    SheetBuilder builder(dialect.header_line);
    std::size_t width = 0;
    std::size_t short_rows = 0;
    std::size_t last_short_line = 0;
    RowReader reader(dialect.separator, quoting, [&](const Row& row, std::size_t line) {
        builder.add_row(row, line);
        if (line == dialect.header_line) width = row.size();
        const bool is_short = row.size() < width && !is_footer(row);
        short_rows += is_short ? 1U : 0U;
        last_short_line = is_short ? line : 0;
        if (quoting == Quoting::strict) return;
        for (const std::string& cell : row) {
            if (!contains(cell, "\n")) continue;
            if (static_cast<std::size_t>(std::count(cell.begin(), cell.end(), dialect.separator)) +
                    1 >=
                width) {
                throw DataError(
                    "line {}: a stray quote makes one cell of several rows; remove or double it",
                    line);
            }
        }
    });
    if (!reader.read(text)) {
        if (quoting == Quoting::strict) return std::nullopt;
        throw DataError(
            "line {}: a quote is never closed; the file is cut off, or the quote is stray",
            reader.line());
    }
    if (short_rows == 1 && last_short_line > 0 && !text.ends_with('\n')) {
        throw DataError(
            "line {}: the file ends in the middle of a row; it is cut off, so fetch it again",
            last_short_line);
    }
    return builder.finish();
}

}  // namespace

DelimitedFile read_delimited(std::string_view text, const IsHeader& is_header) {
    if (trim(text).empty()) throw DataError("the file is empty; it needs at least a header line");
    if (text.find('\0') != std::string_view::npos) {
        throw DataError("the text holds zero bytes; the file is damaged");
    }
    const Dialect dialect = find_dialect(text, is_header);
    std::optional<Sheet> sheet = read_sheet(text, dialect, Quoting::strict);
    if (!sheet) sheet = read_sheet(text, dialect, Quoting::lenient);
    return {std::move(sheet).value(), dialect.separator};
}

}  // namespace lnet
