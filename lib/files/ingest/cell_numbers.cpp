#include "ingest/cell_numbers.hpp"

#include <algorithm>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/encoding.hpp"
#include "ingest/names.hpp"
#include "ingest/traffic.hpp"

namespace lnet {
namespace {

/// With typographic minus signs and spaces made plain.
std::string plain_form(std::string_view text) {
    std::string plain = narrowed(text);
    for (const auto& [fancy, simple] : {std::pair("\xE2\x88\x92", "-"),
                                        {"\xE2\x80\x93", "-"},
                                        {"\xC2\xA0", " "},
                                        {"\xE2\x80\xAF", " "},
                                        {"\xE2\x80\x99", "'"}}) {
        for (std::size_t at = 0; (at = plain.find(fancy, at)) != std::string::npos;) {
            plain.replace(at, std::string_view(fancy).size(), simple);
        }
    }
    return plain;
}

/// Removes the marks between groups of three digits; false if the groups are not such.
bool ungroup(std::string& whole, std::string_view marks) {
    const std::size_t first = whole.find_first_of(marks);
    if (first == std::string::npos) return true;
    const std::size_t sign = whole.starts_with('-') || whole.starts_with('+') ? 1 : 0;
    if (first == sign || first > sign + 3 || whole[sign] == '0' ||
        (whole.size() - first) % 4 != 0) {
        return false;
    }
    const char mark = whole[first];
    for (std::size_t at = first; at < whole.size(); ++at) {
        if ((at - first) % 4 == 0 ? whole[at] != mark : !is_digit(whole[at])) return false;
    }
    std::erase(whole, mark);
    return true;
}

/// Codes such as 007, 12E45 or a twenty-digit number would not survive as a double.
bool is_code(std::string_view text) {
    if (text.starts_with('-')) text.remove_prefix(1);
    if (text.size() > 1 && text[0] == '0' && is_digit(text[1])) return true;
    if (text.size() > 15 && std::all_of(text.begin(), text.end(), is_digit)) return true;
    return text.find_first_of("eE") != std::string_view::npos &&
           text.find_first_of(".,+-") == std::string_view::npos;
}

struct Votes {
    std::size_t point = 0;
    std::size_t comma = 0;
    std::optional<std::string> unclear;  ///< a cell such as 1,234, which is a number either way

    void count(const Column& column, std::size_t enough) {
        if (column.is_numeric()) return;
        for (std::size_t row = 0, seen = 0; row < column.size() && seen < enough; ++row) {
            const std::string_view text = column.text(row);
            if (text.size() > 40 ||
                std::ranges::none_of(text, [](char c) { return c == '.' || c == ','; }))
                continue;
            const bool by_point = parse_cell_number(text, DecimalMark::point).has_value();
            const bool by_comma = parse_cell_number(text, DecimalMark::comma).has_value();
            if (by_point && by_comma) {
                if (!unclear) unclear = text;
                continue;
            }
            point += by_point ? 1U : 0U;
            comma += by_comma ? 1U : 0U;
            ++seen;
        }
    }

    [[nodiscard]] DecimalMark winner() const {
        if (point == comma) return DecimalMark::unknown;
        return point > comma ? DecimalMark::point : DecimalMark::comma;
    }
};

constexpr std::size_t enough_votes = 200;

/// Whether the column has both a cell such as 850 and one such as 1.500. Whatever writes decimals
/// keeps the zeros of both or of neither.
bool looks_grouped(const Column& column) {
    bool has_bare = false, has_zeros = false;
    for (std::size_t row = 0; row < column.size(); ++row) {
        const std::string_view text = column.text(row);
        if (text.find_first_of(".,") != std::string_view::npos)
            has_zeros = has_zeros || text.ends_with('0');
        else
            has_bare = has_bare || (text.size() == 3 && std::ranges::all_of(text, is_digit));
    }
    return has_bare && has_zeros;
}

/// A short way through most columns of accidents, which hold only small counts and blanks.
std::optional<Column> plain_integers(const Column& column, std::span<const std::size_t> rows) {
    if (column.is_numeric()) return {};
    std::vector<double> numbers;
    numbers.reserve(rows.size());
    for (const std::size_t row : rows) {
        const std::string_view text = column.text(row);
        if (text.size() > 9 || (text.size() > 1 && text[0] == '0')) return {};
        int number = 0;
        for (const char c : text) {
            if (c < '0' || c > '9') return {};
            number = 10 * number + (c - '0');
        }
        numbers.push_back(text.empty() ? missing : number);
    }
    return Column(std::move(numbers));
}

}  // namespace

std::optional<double> parse_cell_number(std::string_view text, DecimalMark mark) {
    const bool comma = mark == DecimalMark::comma;
    if (!comma || !contains(text, ".")) {
        if (const std::optional<double> number = parse_number(text)) return number;
    }
    if (text.empty() || text.size() > 60 || is_letter(text.front())) return std::nullopt;
    const std::string plain = plain_form(text);
    const std::size_t split = plain.find(comma ? ',' : '.');
    std::string whole = plain.substr(0, split);
    if (!ungroup(whole, comma ? ". '" : ", '")) return std::nullopt;
    return parse_number(split == std::string::npos ? whole : whole + "." + plain.substr(split + 1));
}

bool is_null_word(std::string_view text) {
    return text.size() <= 6 &&
           is_one_of(to_lower(text), {"", "null", "na", "n/a", "nan", "none", "\\n", "#n/a", "-",
                                      ".", "<null>", "(null)"});
}

DecimalMark evident_mark(const Column& column) {
    Votes votes;
    votes.count(column, enough_votes);
    return votes.winner();
}

DecimalMark evident_mark(const Table& cells) {
    Votes votes;
    for (const Table::Entry& entry : cells.entries()) votes.count(entry.column, enough_votes);
    return votes.winner();
}

std::vector<double> read_numbers(const Column& column, NumberStyle style) {
    if (column.is_numeric()) return column.numbers();
    Votes votes;
    votes.count(column, enough_votes);
    DecimalMark mark = style.stated != DecimalMark::unknown ? style.stated : votes.winner();
    if (mark == DecimalMark::unknown) mark = style.usual;
    if (mark == DecimalMark::unknown && contains(votes.unclear.value_or(""), ",")) {
        mark = DecimalMark::comma;
    }
    const DecimalMark other = mark == DecimalMark::comma ? DecimalMark::point : DecimalMark::comma;

    std::vector<double> numbers(column.size(), missing);
    for (std::size_t row = 0; row < numbers.size(); ++row) {
        std::optional<double> number = parse_cell_number(column.text(row), mark);
        // A cell that only the other mark explains is still a number: files get pasted together.
        if (!number) number = parse_cell_number(column.text(row), other);
        numbers[row] = number.value_or(missing);
    }
    return numbers;
}

Column infer_type(const std::string& name, const Column& column, NumberStyle style,
                  const Warn& warn) {
    if (column.is_numeric() || names_identifiers(name)) return column;
    for (std::size_t row = 0; row < column.size(); ++row) {
        const std::string_view text = column.text(row);
        if (is_null_word(text)) continue;
        if (is_code(text) || (!parse_cell_number(text, DecimalMark::point) &&
                              !parse_cell_number(text, DecimalMark::comma))) {
            return column;
        }
    }
    Votes votes;
    votes.count(column, enough_votes);
    if (votes.unclear && style.stated == DecimalMark::unknown &&
        votes.winner() == DecimalMark::unknown) {
        const bool has_comma = contains(*votes.unclear, ",");
        const DecimalMark if_grouped = has_comma ? DecimalMark::point : DecimalMark::comma;
        if (style.usual == if_grouped && has_comma) return {read_numbers(column, style)};
        if (names_traffic(name) && !has_word_for("role:not_traffic", name) &&
            !has_word(name, {"factor", "change", "growth", "ratio", "index", "log"})) {
            warn(
                fmt::format("column {} is traffic, so {} is read as {}; if that is wrong, give "
                            "--decimal {}",
                            in_quotes(name), in_quotes(*votes.unclear),
                            parse_cell_number(*votes.unclear, if_grouped).value_or(missing),
                            has_comma ? "comma" : "point"));
            return {read_numbers(column, {if_grouped})};
        }
        // 1.234 among decimal commas may come from another source; 1,234 alone could be either.
        const bool in_doubt =
            looks_grouped(column) ||
            style.usual == (has_comma ? DecimalMark::unknown : DecimalMark::comma);
        if (in_doubt) {
            warn(
                fmt::format("column {} is kept as text because {} is ambiguous; settle it with "
                            "--decimal point or --decimal comma",
                            in_quotes(name), in_quotes(*votes.unclear)));
            return column;
        }
    }
    return {read_numbers(column, style)};
}

Column infer_type(const std::string& name, const Column& column, std::span<const std::size_t> rows,
                  NumberStyle style, const Warn& warn) {
    if (std::optional<Column> numbers = plain_integers(column, rows);
        numbers && !names_identifiers(name))
        return std::move(*numbers);
    return infer_type(name, column.select(rows), style, warn);
}

}  // namespace lnet
