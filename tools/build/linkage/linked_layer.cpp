#include "linkage/linked_layer.hpp"

#include <array>
#include <utility>

#include "assemble/rejects.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

struct Reason {
    Miss miss;
    const char* key;
    const char* words;
};

constexpr std::array reasons{
    Reason{Miss::malformed, "malformed", "with more cells than the header"},
    Reason{Miss::total, "total", "of totals"},
    Reason{Miss::no_value, "no_value", "with no value"},
    Reason{Miss::no_position, "no_position", "with no position"},
    Reason{Miss::too_far, "too_far", "too far from a road"},
    Reason{Miss::other_street, "other_street", "naming a street that is not near"},
    Reason{Miss::between_streets, "between_streets", "as near to one street as to another"},
    Reason{Miss::no_road_along, "no_road_along", "found along no road"},
    Reason{Miss::no_junction, "no_junction", "too far from a junction"},
    Reason{Miss::other_kind, "other_kind", "of another kind"},
};

}  // namespace

LinkedLayer::LinkedLayer(std::string path, gis::Layer read)
    : layer(std::move(read)),
      path_(std::move(path)),
      misses_(layer.sheet.lines.size(), Miss::none) {
    for (const std::size_t row : layer.sheet.overlong) miss(row, Miss::malformed);
}

void LinkedLayer::miss(std::size_t row, Miss reason) {
    if (is_used(row)) misses_[row] = reason;
}

std::vector<std::size_t> LinkedLayer::rows_with(Miss reason) const {
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < misses_.size(); ++row) {
        if (misses_[row] == reason) rows.push_back(row);
    }
    return rows;
}

std::vector<Point> LinkedLayer::place_points(const Target& target, const EventRequest& events,
                                             const Warn& warn) {
    const NumberStyle style{events.decimal, evident_mark(layer.sheet.cells)};
    Reading reading;
    try {
        reading = locate(layer, rows_with(Miss::none), EventRequest{}, style, target);
    } catch (const DataError& error) {
        throw DataError(
            "{}. (Those flags are for EVENTS; here, name the columns lon and lat, or x and y in "
            "the "
            "roads' CRS)",
            error.what());
    }
    if (reading.crs && target.crs)
        gis::check_datum_shift(*reading.crs, *target.crs, reading.written, warn);
    for (std::size_t row = 0; row < misses_.size(); ++row) {
        if (!is_finite(reading.points[row])) miss(row, Miss::no_position);
    }
    return std::move(reading.points);
}

std::string LinkedLayer::account() const {
    std::vector<std::string> parts;
    for (const Reason& reason : reasons) {
        if (const std::size_t count = rows_with(reason.miss).size(); count > 0)
            parts.push_back(with_commas(count) + " " + reason.words);
    }
    return fmt::format("{} of {} matched{}", with_commas(rows_with(Miss::none).size()),
                       count_of(misses_.size(), "row"),
                       parts.empty() ? "" : " (the rest: " + join(parts, ", ") + ")");
}

Record LinkedLayer::summary() const {
    Record unmatched;
    for (const Reason& reason : reasons) {
        if (const std::size_t count = rows_with(reason.miss).size(); count > 0)
            unmatched.set(reason.key, count);
    }
    return Record()
        .set("file", input_name(path_))
        .set("rows", misses_.size())
        .set("matched", rows_with(Miss::none).size())
        .set("unmatched", unmatched);
}

void LinkedLayer::list_rejects(const EventRequest& events, const std::string& link) const {
    for (const Reason& reason : reasons)
        list_unlinked(events, layer, {link, reason.key, input_name(path_), rows_with(reason.miss)});
}

}  // namespace lnet
