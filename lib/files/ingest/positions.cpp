#include "ingest/positions.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <utility>

#include "base/known_words.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

enum class Axis { x, y };

/// A name read as an axis and the rest of it: LOC_X is x with "loc".
struct AxisName {
    std::string name;
    Axis axis;
    bool in_degrees;
    std::string rest;
};

std::optional<Axis> axis_of(std::string_view word, std::string_view x, std::string_view y) {
    if (is_word_for(x, word)) return Axis::x;
    if (is_word_for(y, word)) return Axis::y;
    return std::nullopt;
}

/// Every reading of a name. The axis may be a word, or run into one, as in LINREFX and startlat.
void add_readings(const std::string& name, std::vector<AxisName>& readings) {
    const std::vector<std::string> words = name_words(name);
    for (std::size_t at = 0; at < words.size(); ++at) {
        const auto add = [&](std::string_view part, std::string_view remainder, bool is_word) {
            const std::optional<Axis> degrees = axis_of(part, "longitude", "latitude");
            const std::optional<Axis> axis =
                degrees ? degrees : axis_of(part, "easting", "northing");
            if (!axis || (!is_word && (part == "e" || part == "n"))) return;
            std::vector<std::string> rest = words;
            rest[at] = remainder;
            readings.push_back({name, *axis, degrees.has_value(), join(rest, "")});
        };
        const std::string_view word = words[at];
        add(word, "", true);
        for (std::size_t cut = 1; cut < word.size() && word.size() < 40; ++cut) {
            add(word.substr(0, cut), word.substr(cut), false);
            add(word.substr(cut), word.substr(0, cut), false);
        }
    }
}

bool names_whole_position(const std::string& name) {
    return name_words(name).size() <= 4 &&
           (has_word_for("whole_position", name) ||
            (has_word_for("latitude", name) && has_word_for("longitude", name)));
}

/// The runs of characters that may make up a number.
std::vector<std::string_view> number_tokens(std::string_view text, std::string_view characters) {
    std::vector<std::string_view> tokens;
    for (std::size_t at = text.find_first_of(characters); at != std::string_view::npos;) {
        const std::size_t end = text.find_first_not_of(characters, at);
        std::string_view token = text.substr(at, end - at);
        while (token.ends_with(',')) token.remove_suffix(1);
        if (std::any_of(token.begin(), token.end(), is_digit)) tokens.push_back(token);
        at = text.find_first_of(characters, end);
    }
    return tokens;
}

std::optional<double> number_either_way(std::string_view token) {
    return parse_cell_number(token, contains(token, ",") ? DecimalMark::comma : DecimalMark::point);
}

/// 73.5 W, N45.5 or 45°31'12.3"N.
double parse_angle(std::string_view text) {
    std::string letters;
    std::copy_if(text.begin(), text.end(), std::back_inserter(letters), is_letter);
    letters = to_lower(letters);
    const bool is_marked = is_one_of(letters, {"n", "s", "e", "w", "o"}) ||
                           (letters.empty() && (contains(text, "°") || contains(text, "º")));
    const std::vector<std::string_view> parts = number_tokens(text, "0123456789.,");
    if (!is_marked || parts.empty() || parts.size() > 3) return missing;
    double angle = 0.0;
    double unit = 1.0;
    for (const std::string_view part : parts) {
        angle += number_either_way(part).value_or(missing) / unit;
        unit *= 60.0;
    }
    // O is west in the Romance languages; where it is east, the roads will not match.
    return text.starts_with('-') || is_one_of(letters, {"s", "w", "o"}) ? -angle : angle;
}

std::vector<double> read_axis(const Column& column, NumberStyle style) {
    std::vector<double> values = read_numbers(column, style);
    for (std::size_t row = 0; row < values.size() && !column.is_numeric(); ++row) {
        if (std::isnan(values[row])) values[row] = parse_angle(column.text(row));
    }
    return values;
}

Point parse_pair(std::string_view text, bool& order_is_known) {
    const Point none{missing, missing};
    if (text.size() > 1000) return none;
    const std::string lower = to_lower(text);
    const bool is_geometry = contains(lower, "point");
    // An address may come first, and so may an SRID.
    const std::size_t bracket = text.find_last_of("([");
    if (bracket != std::string_view::npos)
        text = text.substr(bracket, text.find_first_of(")]", bracket) - bracket);
    if (!is_geometry && std::any_of(text.begin(), text.end(), is_letter)) return none;

    std::vector<std::string_view> tokens = number_tokens(text, "0123456789.+-eE");
    if (tokens.size() != 2 && !is_geometry) tokens = number_tokens(text, "0123456789,+-");
    if (tokens.size() != 2 && !(is_geometry && tokens.size() > 2)) return none;
    if (!is_geometry) order_is_known = false;
    return {number_either_way(tokens[0]).value_or(missing),
            number_either_way(tokens[1]).value_or(missing)};
}

}  // namespace

std::vector<PositionColumns> find_position_columns(const std::vector<std::string>& names) {
    std::vector<AxisName> readings;
    for (const std::string& name : names) {
        if (name.size() < 100) add_readings(name, readings);
    }
    std::stable_sort(readings.begin(), readings.end(), [](const AxisName& a, const AxisName& b) {
        return a.rest.size() < b.rest.size();
    });
    constexpr std::size_t most = 12;
    readings.resize(std::min<std::size_t>(readings.size(), 500), {"", Axis::x, false, ""});

    std::vector<PositionColumns> found;
    const auto is_used = [&](const std::string& name) {
        return std::any_of(found.begin(), found.end(), [&](const PositionColumns& pair) {
            return pair.x == name || pair.y == name;
        });
    };
    for (const AxisName& x : readings) {
        for (const AxisName& y : readings) {
            const bool pairs = x.axis == Axis::x && y.axis == Axis::y && x.name != y.name &&
                               x.in_degrees == y.in_degrees && x.rest == y.rest;
            if (pairs && found.size() < most && !is_used(x.name) && !is_used(y.name)) {
                found.push_back({x.name, y.name, x.in_degrees});
            }
        }
    }
    for (const std::string& name : names) {
        if (found.size() < 2 * most && !is_used(name) && names_whole_position(name)) {
            found.push_back({name, "", false});
        }
    }
    return found;
}

std::vector<PositionColumns> guess_position_columns(const Table& cells, NumberStyle style) {
    std::vector<std::size_t> sample;
    for (std::size_t row = 0; row < cells.rows(); row += 1 + cells.rows() / 200)
        sample.push_back(row);
    const Table some = cells.select(sample);
    const std::vector<PositionColumns> named = find_position_columns(cells.names());
    std::vector<PositionColumns> found;
    std::array<std::string, 2> previous;  // of grid numbers, and of degrees
    for (const auto& [name, column] : some.entries()) {
        if (std::any_of(named.begin(), named.end(), [&, &own = name](const PositionColumns& pair) {
                return !pair.y.empty() && (pair.x == own || pair.y == own);
            }))
            continue;
        std::set<double> degrees, grid;
        for (const double value : read_axis(column, style)) {
            if (std::abs(value) >= 1000.0) grid.insert(value);
            if (std::abs(value) <= 360.0 &&
                std::abs(100.0 * value - std::round(100.0 * value)) > 1e-6)
                degrees.insert(value);
        }
        const std::size_t enough = std::max<std::size_t>(2, sample.size() / 10);
        if (std::max(degrees.size(), grid.size()) >= enough) {
            std::string& other = previous[degrees.size() > grid.size() ? 1 : 0];
            if (!other.empty()) found.push_back({other, name, degrees.size() > grid.size()});
            other = name;
        } else if (const std::vector<Point> points = read_positions(some, {name, ""}, style).points;
                   std::count_if(points.begin(), points.end(), [](Point p) {
                       return is_finite(p) && (p.x != std::floor(p.x) || std::abs(p.x) > 1e4);
                   }) >= static_cast<std::ptrdiff_t>(enough)) {
            found.push_back({name, "", false});
        }
    }
    std::stable_partition(found.begin(), found.end(),
                          [](const PositionColumns& pair) { return pair.in_degrees; });
    found.resize(std::min<std::size_t>(found.size(), 12));
    return found;
}

double Packing::operator()(double packed) const {
    const double value = packed / std::pow(10.0, decimals);
    if (!has_minutes) return value;
    const double seconds = std::fmod(std::abs(value), 100.0);
    const double minutes = std::fmod(std::floor(std::abs(value) / 100.0), 100.0);
    if (minutes >= 60.0 || seconds > 60.0) return missing;
    return std::copysign(std::floor(std::abs(value) / 1e4) + minutes / 60.0 + seconds / 3600.0,
                         value);
}

std::string Packing::label() const {
    return std::string("packed as ") + (has_minutes ? "DDDMMSS" : "DDD") +
           std::string(static_cast<std::size_t>(decimals), has_minutes ? 's' : 'd');
}

std::vector<Packing> packings() {
    return {{true, 0},  {true, 1},  {true, 2},  {true, 3}, {true, 4},
            {false, 5}, {false, 6}, {false, 7}, {false, 8}};
}

Positions read_positions(const Table& cells, const PositionColumns& columns, NumberStyle style) {
    Positions positions;
    positions.points.assign(cells.rows(), {missing, missing});
    const Column& first = cells[columns.x];
    if (columns.y.empty()) {
        for (std::size_t row = 0; row < cells.rows() && !first.is_numeric(); ++row) {
            positions.points[row] = parse_pair(first.text(row), positions.order_is_known);
        }
        return positions;
    }
    const std::vector<double> x = read_axis(first, style);
    const std::vector<double> y = read_axis(cells[columns.y], style);
    for (std::size_t row = 0; row < cells.rows(); ++row) positions.points[row] = {x[row], y[row]};
    return positions;
}

}  // namespace lnet
