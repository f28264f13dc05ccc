#include "assemble/accidents.hpp"

#include <algorithm>
#include <tuple>

#include "assemble/event_file.hpp"
#include "assemble/id_column.hpp"
#include "assemble/roles.hpp"
#include "assemble/row_keys.hpp"
#include "base/calendar.hpp"
#include "base/disjoint_sets.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

/// Two casualties of one accident may be recorded this many metres apart.
constexpr double same_accident = 50.0;
/// A value on more accidents than this is a placeholder, or a number that starts again each day.
constexpr std::size_t most_uses_of_id = 50;

void read_occasions(EventFile& file) {
    const Reading& reading = file.reading;
    Accidents& accidents = file.accidents;
    accidents.occasions.resize(file.fates.size());
    Box box;
    for (std::size_t row = 0; row < file.fates.size(); ++row) {
        Occasion& occasion = accidents.occasions[row];
        if (const std::optional<Moment> time = parse_moment(file.times.text(row)))
            occasion = {time->days(), as_double(time->day), as_double(time->last_day()),
                        time->seconds.has_value()};
        if (row >= reading.points.size() || !is_finite(reading.points[row]) ||
            (reading.crs && reading.written[row] == Point{}))
            continue;
        occasion.place = reading.points[row];
        box.cover(occasion.place);
    }
    // Planar numbers have no unit, so the spread of the file's own positions sets the scale.
    accidents.reach = reading.crs ? same_accident : box.empty() ? 0.0 : box.extent() / 100.0;
}

std::vector<std::size_t> accident_rows(const EventFile& file) {
    std::vector<std::size_t> rows;
    std::ranges::merge(file.rows_with(Fate::kept), file.unwanted, std::back_inserter(rows));
    return rows;
}

IdColumn stated_ids(const EventFile& file, const std::vector<std::size_t>& rows,
                    const std::string& key) {
    const Sheet& sheet = file.layer.sheet;
    IdColumn stated{match_name(sheet.cells.names(), key).value_or(""), IdHeading::accident_id, {}};
    for (const std::string& own : row_keys(sheet, rows, key, file.name + ": --unique-by"))
        stated.ids.push_back(own.empty() ? 0 : hash_of_id(own));
    return stated;
}

/// The rows of a file in sets, each of which is one accident.
class RowSets {
public:
    RowSets(EventFile& file, const EventRequest& request)
        : accidents_(file.accidents), rows_(accident_rows(file)), sets_(file.fates.size()) {
        IdColumn column = request.unique_by.empty() ? find_id_column(file, rows_)
                                                    : stated_ids(file, rows_, request.unique_by);
        accidents_.id_column = column.name;
        accidents_.heading = column.heading;
        ids_ = std::move(column.ids);
        ids_.resize(file.fates.size(), 0);
        join_by_id(!request.unique_by.empty());
    }

    [[nodiscard]] std::size_t rows() const { return rows_.size(); }
    /// Whether many rows repeat an id, as when there is one for each person.
    [[nodiscard]] bool repeats_ids() const { return joined_ > 0 && joined_ * 50 >= with_id_; }
    [[nodiscard]] bool withholds_ids() const {
        return accidents_.heading == IdHeading::accident_id ||
               (accidents_.heading == IdHeading::id && with_id_ * 2 < rows_.size());
    }
    [[nodiscard]] bool has_blank_ids() const { return with_id_ < rows_.size(); }

    /// Of the rows with a day and a place: how many repeat another's time and place, and how many
    /// have such a twin a day later, which is about what chance gives.
    [[nodiscard]] std::pair<std::size_t, std::size_t> count_twins() const {
        const std::vector<Spot> spots = sorted_spots();
        std::size_t twins = 0, by_chance = 0;
        for (std::size_t at = 1, before = 0; at < spots.size(); ++at) {
            const auto [second, place, row] = spots[at];
            if (is_twin(spots[at - 1], spots[at])) {
                ++twins;
                continue;
            }
            const Spot day_before{second - seconds_a_day, place, 0};
            while (spots[before] < day_before) ++before;
            by_chance += is_twin(spots[before], day_before) ? 1U : 0U;
        }
        return {twins, by_chance};
    }

    void join_blank_ids() {
        const std::vector<Spot> spots = sorted_spots();
        for (auto first = spots.begin(), end = first; first != spots.end(); first = end) {
            end = std::find_if(first, spots.end(),
                               [&](const Spot& spot) { return !is_twin(spot, *first); });
            const auto named =
                std::find_if(first, end, [&](const Spot& spot) { return ids_[spot.row] != 0; });
            for (auto spot = first; spot != end; ++spot) {
                if (ids_[spot->row] == 0) join(spot->row, (named == end ? first : named)->row);
            }
        }
    }

    void list_accidents() {
        accidents_.of_row.assign(ids_.size(), no_row);
        for (const std::size_t row : rows_) {
            std::size_t& number = accidents_.of_row[sets_.find(static_cast<std::uint32_t>(row))];
            if (number == no_row) {
                number = accidents_.list.size();
                accidents_.list.push_back({0, row});
            }
            accidents_.of_row[row] = number;
            if (ids_[row] != 0) accidents_.list[number].id = ids_[row];
        }
    }

private:
    static constexpr std::int64_t seconds_a_day = 86'400;

    struct Spot {
        std::int64_t second;
        Point place;
        std::size_t row;

        bool operator<(const Spot& other) const {
            return std::tie(second, place.x, place.y, row) <
                   std::tie(other.second, other.place.x, other.place.y, other.row);
        }
    };

    static bool is_twin(const Spot& a, const Spot& b) {
        return a.second == b.second && a.place == b.place;
    }

    [[nodiscard]] std::vector<Spot> sorted_spots() const {
        std::vector<Spot> spots;
        for (const std::size_t row : rows_) {
            const Occasion& at = accidents_.occasions[row];
            if (at.has_day() && at.has_place())
                spots.push_back({std::llround(at.time * seconds_a_day), at.place, row});
        }
        std::sort(spots.begin(), spots.end());
        return spots;
    }

    void join(std::size_t a, std::size_t b) {
        sets_.unite(static_cast<std::uint32_t>(a), static_cast<std::uint32_t>(b));
    }

    void join_by_id(bool is_stated) {
        std::vector<std::pair<std::uint64_t, std::size_t>> sorted;
        for (const std::size_t row : rows_) {
            if (ids_[row] != 0) sorted.emplace_back(ids_[row], row);
        }
        std::sort(sorted.begin(), sorted.end());
        std::vector<std::size_t> uses;  // a row of each accident that has this id
        for (auto first = sorted.begin(), end = first; first != sorted.end(); first = end) {
            uses.clear();
            for (; end != sorted.end() && end->first == first->first; ++end) {
                if (uses.size() > most_uses_of_id) continue;
                const Occasion& own = accidents_.occasions[end->second];
                const auto same = std::ranges::find_if(uses, [&](std::size_t row) {
                    const Occasion& other = accidents_.occasions[row];
                    return is_stated || (own.may_share_day(other) &&
                                         own.may_share_place(other, accidents_.reach));
                });
                if (same == uses.end()) {
                    uses.push_back(end->second);
                } else {
                    join(*same, end->second);
                    ++joined_;
                }
            }
            if (uses.size() <= most_uses_of_id) {
                with_id_ += static_cast<std::size_t>(end - first);
            } else {
                for (auto use = first; use != end; ++use) ids_[use->second] = 0;
            }
        }
    }

    Accidents& accidents_;
    std::vector<std::size_t> rows_;
    std::vector<std::uint64_t> ids_;
    DisjointSets sets_;
    std::size_t with_id_ = 0, joined_ = 0;
};

/// Crimes, too, share times and places, so only a file that tells of injuries is refused.
void doubt_twins(const EventFile& file, std::size_t twins, const Warn& warn) {
    const std::string doubt = fmt::format(
        "{}: {} the time and place of another, far more than chance gives, and no column is an "
        "accident's id",
        file.name, count_of(twins, "row has", "rows have"));
    const std::string cure =
        "If these are the people of one accident, give --unique-by the columns of time and "
        "position";
    if (std::ranges::none_of(file.layer.sheet.cells.names(),
                             [](const std::string& name) { return has_role(name, "injury"); }))
        return warn(fmt::format("{}; each is kept as an event. {}", doubt, cure));
    throw DataError("{}. {}; if each row is an accident, give --literal", doubt, cure);
}

}  // namespace

std::uint64_t hash_of_id(std::string_view id) {
    return std::max<std::uint64_t>(std::hash<std::string_view>()(id), 1);
}

void find_accidents(std::vector<EventFile>& files, const EventRequest& request, const Warn& warn) {
    const bool is_stated = !request.unique_by.empty();
    if (!is_stated && (request.literal || request.are_places)) return;
    std::vector<RowSets> sets;
    sets.reserve(files.size());
    for (EventFile& file : files) {
        read_occasions(file);
        sets.emplace_back(file, request);
    }
    std::vector<std::string> repeating;  // the headings of ids that several rows share
    for (const EventFile& file : files) {
        if (sets[file.index].repeats_ids()) repeating.push_back(file.accidents.id_column);
    }
    for (const EventFile& file : files) {
        RowSets& own = sets[file.index];
        const bool is_by_person =
            is_stated || std::ranges::any_of(repeating, [&](const std::string& heading) {
                return match_name(file.layer.sheet.cells.names(), heading).has_value();
            });
        if (is_by_person) {
            if (own.has_blank_ids() && !request.literal) own.join_blank_ids();
        } else if (file.accidents.heading != IdHeading::accident_id || own.has_blank_ids()) {
            const auto [twins, by_chance] = own.count_twins();
            if (twins >= 10 && twins * 10 >= own.rows() && twins > 3 * by_chance) {
                // Other files show that the rows are people, or the id is withheld.
                if (!repeating.empty() || own.withholds_ids()) {
                    own.join_blank_ids();
                } else {
                    doubt_twins(file, twins, warn);
                }
            }
        }
        own.list_accidents();
    }
}

}  // namespace lnet
