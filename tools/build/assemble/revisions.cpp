#include "assemble/revisions.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_map>

#include "assemble/roles.hpp"
#include "base/calendar.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

/// An export that has this share of the known accidents of its period is a full one.
constexpr double full_share = 0.8;

/// The latest date in a column such as last_updated.
std::string latest_stamp(const Table& cells) {
    std::string latest;
    for (const auto& [name, column] : cells.entries()) {
        if (column.is_numeric() || !has_role(name, "updated")) continue;
        for (std::size_t row = 0; row < column.size(); ++row) {
            std::string stamp(column.text(row));
            std::ranges::replace(stamp, '/', '-');
            if (stamp > latest && stamp.size() >= 10 && parse_moment(stamp.substr(0, 10)))
                latest = std::move(stamp);
        }
    }
    return latest;
}

/// A file, with what tells its age and what finds its accidents.
struct Export {
    EventFile& file;
    const Accidents& accidents;
    std::vector<std::tuple<double, double, std::size_t>> by_time;  ///< time, x and accident
    double first = infinity, last = -infinity;
    std::string stamp;
    std::pair<std::size_t, std::string> top_id;  ///< with its length; empty unless ids are serial
    std::vector<Version> next;                   ///< of each accident

    explicit Export(EventFile& own)
        : file(own), accidents(own.accidents), stamp(latest_stamp(own.layer.sheet.cells)) {
        for (std::size_t accident = 0; accident < accidents.list.size(); ++accident) {
            next.push_back({file.index, accident});
            const Occasion& at = accidents.occasion(accident);
            if (at.is_dated())
                by_time.emplace_back(at.time, at.has_place() ? at.place.x : infinity, accident);
        }
        if (by_time.empty()) return;
        std::sort(by_time.begin(), by_time.end());
        first = time_at(0);
        last = latest_time();
        find_top_id();
    }

    [[nodiscard]] double time_at(std::size_t rank) const { return std::get<0>(by_time[rank]); }
    [[nodiscard]] bool is_current(std::size_t accident) const {
        return next[accident] == Version{file.index, accident};
    }
    [[nodiscard]] bool is_mended_rejects() const {
        return file.layer.sheet.cells.has("reject_reason");
    }
    [[nodiscard]] bool overlaps(const Export& other) const {
        return by_time.empty() || other.by_time.empty() ||
               (first <= other.time_at(other.by_time.size() - 1) + 1.0 &&
                other.first <= time_at(by_time.size() - 1) + 1.0);
    }
    /// Its accidents from one time to another, both included.
    [[nodiscard]] auto between(double from, double to) const {
        const auto time = [](const auto& entry) { return std::get<0>(entry); };
        const auto start = std::ranges::lower_bound(by_time, from, {}, time);
        return std::span(start, std::ranges::upper_bound(start, by_time.end(), to, {}, time));
    }

private:
    /// One mistyped date must not make an export the newest.
    [[nodiscard]] double latest_time() const {
        const std::size_t count = by_time.size();
        for (std::size_t rank = count - 3; count >= 20 && rank < count; ++rank) {
            const double usual_gap = (time_at(rank - 1) - first) / as_double(rank);
            if (time_at(rank) - time_at(rank - 1) > std::max(32.0, 20.0 * usual_gap))
                return time_at(rank - 1);
        }
        return time_at(count - 1);
    }

    /// Where ids rise with time, accidents that were reported late have the highest.
    void find_top_id() {
        if (accidents.id_column.empty()) return;
        const Column& column = file.layer.sheet.cells[accidents.id_column];
        std::vector<decltype(top_id)> ids;
        for (const auto& [time, x, accident] : by_time) {
            if (accidents.list[accident].id == 0) continue;
            std::string id = column.as_text(accidents.list[accident].row);
            ids.emplace_back(id.size(), std::move(id));
        }
        const std::size_t half = ids.size() / 2;
        std::size_t rising = 0;
        for (std::size_t at = 0; at < half; ++at) rising += ids[at] < ids[at + half] ? 1U : 0U;
        if (half >= 5 && rising * 10 >= half * 9) top_id = std::ranges::max(ids);
    }
};

/// An accident of an earlier export, and the same in a later one.
using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;

/// Finds the accidents of earlier exports in a later one.
class Matcher {
public:
    Matcher(const Export& later, const EventRequest& request)
        : later_(later), is_stated_(!request.unique_by.empty()), literal_(request.literal) {}

    Pairs match(const Export& earlier) {
        if (!is_stated_ && !earlier.overlaps(later_)) return {};
        Pairs pairs = by_id(earlier);
        if (!literal_) add_by_time_and_place(earlier, pairs);
        return pairs;
    }

private:
    /// Nothing unless most ids that both have are on the same accidents: each file may number its
    /// rows from 1.
    Pairs by_id(const Export& earlier) {
        const Accidents& theirs = earlier.accidents;
        const Accidents& ours = later_.accidents;
        if (ids_.empty()) {
            for (std::size_t own = 0; own < ours.list.size(); ++own) {
                if (ours.list[own].id != 0) ids_.emplace(ours.list[own].id, own);
            }
        }
        Pairs pairs, corrected;
        std::size_t common = 0, agreeing = 0;
        for (std::size_t old = 0; old < theirs.list.size(); ++old) {
            if (!earlier.is_current(old)) continue;
            const auto [first, end] = ids_.equal_range(theirs.list[old].id);
            if (first == end) continue;
            ++common;
            const Occasion& then = theirs.occasion(old);
            const auto is_near = [&](const Occasion& now) {
                return then.may_share_place(now, std::max(ours.reach, theirs.reach));
            };
            const auto same = std::find_if(first, end, [&](const auto& entry) {
                const Occasion& now = ours.occasion(entry.second);
                return is_stated_ || (then.may_share_day(now) && is_near(now));
            });
            const Occasion& now = ours.occasion(first->second);
            if (same != end) {
                pairs.emplace_back(old, same->second);
                ++agreeing;
            } else if (std::next(first) == end &&
                       (is_near(now) || !(std::abs(now.time - then.time) > 180.0))) {
                corrected.emplace_back(old, first->second);
                if (then.has_day() && then.time == now.time &&
                    (then.has_clock || ours.heading == IdHeading::accident_id))
                    ++agreeing;
            }
        }
        if (agreeing * 2 <= common) return {};
        std::vector<bool> is_taken(ours.list.size());
        for (const auto& pair : pairs) is_taken[pair.second] = true;
        std::ranges::copy_if(corrected, std::back_inserter(pairs),
                             [&](const auto& pair) { return !is_taken[pair.second]; });
        return pairs;
    }

    /// Where the files share ids, this is for the accidents whose id is blank in one. Otherwise so
    /// many must agree that it can be no coincidence.
    void add_by_time_and_place(const Export& earlier, Pairs& pairs) const {
        const Accidents& theirs = earlier.accidents;
        const Accidents& ours = later_.accidents;
        const bool share_ids = is_stated_ || !pairs.empty();
        std::vector<bool> is_found(theirs.list.size()), is_taken(ours.list.size());
        for (const auto& [old, own] : pairs) is_found[old] = is_taken[own] = true;
        const double reach = ours.reach / 25.0;  // for coordinates with fewer digits
        const auto shared = earlier.between(later_.first, later_.last);
        std::size_t current = 0, timed = 0;
        for (const auto& [time, x, old] : shared) {
            const Occasion& then = theirs.occasion(old);
            if (!earlier.is_current(old) || !then.has_place()) continue;
            ++current;
            if (is_found[old] || (share_ids && !then.has_day())) continue;
            for (auto near = std::ranges::lower_bound(later_.by_time,
                                                      std::tuple{time, x - reach, std::size_t{0}});
                 near != later_.by_time.end() && *near <= std::tuple{time, x + reach, no_row};
                 ++near) {
                const std::size_t own = std::get<2>(*near);
                if (is_taken[own] || !then.may_share_place(ours.occasion(own), reach) ||
                    (share_ids && theirs.list[old].id != 0 && ours.list[own].id != 0))
                    continue;
                is_taken[own] = true;
                pairs.emplace_back(old, own);
                timed += then.has_clock ? 1U : 0U;
                break;
            }
        }
        if (share_ids) return;
        const auto own = static_cast<std::size_t>(
            std::ranges::count_if(later_.between(earlier.first, earlier.last),
                                  [](const auto& entry) { return std::get<1>(entry) < infinity; }));
        if (pairs.size() < 5 ||
            (timed * 2 <= std::min(current, own) &&
             as_double(pairs.size()) < full_share * as_double(std::max(current, own))))
            pairs.clear();
    }

    const Export& later_;
    bool is_stated_, literal_;
    std::unordered_multimap<std::uint64_t, std::size_t> ids_;
};

/// Of each accident, a hash of its rows in those columns, whatever their order.
std::vector<std::uint64_t> contents(const EventFile& file,
                                    const std::vector<const Column*>& columns,
                                    const std::vector<bool>& is_wanted) {
    std::vector<std::uint64_t> sums(is_wanted.size(), 0);
    for (std::size_t row = 0; row < file.fates.size(); ++row) {
        const std::size_t accident = file.accidents.of_row[row];
        if (accident == no_row || !is_wanted[accident]) continue;
        std::uint64_t hash = 1;
        for (const Column* column : columns)
            hash = hash * 31 + (column->is_numeric() ? hash_of_id(column->as_text(row))
                                                     : hash_of_id(column->text(row)));
        sums[accident] += hash;
    }
    return sums;
}

/// In the columns that both files have, but for those that every export fills in anew.
std::size_t count_changed(const EventFile& earlier, const EventFile& later, const Pairs& pairs) {
    const std::vector<std::string> names = earlier.layer.sheet.cells.names();
    std::vector<const Column*> theirs, ours;
    for (const auto& [name, column] : later.layer.sheet.cells.entries()) {
        const std::optional<std::string> same = match_name(names, name);
        if (!same || name == later.accidents.id_column || has_role(name, "row_number") ||
            has_role(name, "updated"))
            continue;
        theirs.push_back(&earlier.layer.sheet.cells[*same]);
        ours.push_back(&column);
    }
    std::vector<bool> is_old(earlier.accidents.list.size()), is_own(later.accidents.list.size());
    for (const auto& [old, own] : pairs) is_old[old] = is_own[own] = true;
    const std::vector<std::uint64_t> then = contents(earlier, theirs, is_old);
    const std::vector<std::uint64_t> now = contents(later, ours, is_own);
    return static_cast<std::size_t>(std::ranges::count_if(pairs, [&](const auto& pair) {
        return then[pair.first] != now[pair.second] ||
               !earlier.accidents.occasion(pair.first)
                    .may_share_place(later.accidents.occasion(pair.second),
                                     later.accidents.reach / 25.0);
    }));
}

/// The exports, oldest first, each revising those before it.
class History {
public:
    History(std::vector<EventFile>& files, const EventRequest& request, const Warn& warn)
        : request_(request), warn_(warn), exports_(files.begin(), files.end()) {
        std::vector<Export*> order;
        for (Export& own : exports_) {
            if (own.next.empty()) continue;
            order.push_back(&own);
            have_stamps_ = have_stamps_ && !own.stamp.empty();
            have_serial_ids_ = have_serial_ids_ && own.top_id.first > 0;
        }
        if (!request.literal)
            std::ranges::stable_sort(order, {}, [&](const Export* own) { return age(*own); });
        for (std::size_t at = 1; at < order.size(); ++at) revise({order.data(), at}, *order[at]);
    }

    [[nodiscard]] std::vector<std::vector<Version>> newest() const {
        std::vector<std::vector<Version>> versions;
        for (const Export& own : exports_) {
            for (Version& version : versions.emplace_back(own.next)) {
                while (version != withdrawn && !exports_[version.file].is_current(version.accident))
                    version = exports_[version.file].next[version.accident];
            }
        }
        return versions;
    }

private:
    using Age = std::tuple<bool, std::string, double, decltype(Export::top_id)>;

    /// The greater is the newer.
    [[nodiscard]] Age age(const Export& own) const {
        return {own.is_mended_rejects(), have_stamps_ ? own.stamp : "", own.last,
                have_serial_ids_ ? own.top_id : decltype(own.top_id)()};
    }

    /// A few rows from within another file's period may be corrections, however early they end.
    [[nodiscard]] bool is_surely_older(const Export& earlier, const Export& later) const {
        if (request_.literal || later.is_mended_rejects() ||
            (have_stamps_ && earlier.stamp < later.stamp))
            return true;
        const std::size_t count = earlier.by_time.size();
        const bool is_selection =
            count * 2 < later.between(earlier.first, earlier.last).size() ||
            (count < 10 && earlier.first > later.first && count * 10 < later.by_time.size());
        return count > 0 && !is_selection && age(earlier) < age(later);
    }

    void revise(std::span<Export* const> before, Export& later) {
        Matcher matcher(later, request_);
        std::vector<Export*> revised;
        std::vector<bool> is_known(later.next.size());
        for (Export* const earlier : before) {
            Pairs pairs = matcher.match(*earlier);
            if (pairs.empty()) continue;
            const bool is_older = is_surely_older(*earlier, later);
            if (is_older || earlier->file.index < later.file.index) {
                for (const auto& pair : pairs) is_known[pair.second] = true;
                const std::size_t changed = replace(*earlier, later, pairs);
                if (is_older) revised.push_back(earlier);
                if (!is_older) settle_by_order(*earlier, later, pairs.size(), changed);
            } else {
                for (auto& pair : pairs) std::swap(pair.first, pair.second);
                settle_by_order(later, *earlier, pairs.size(), replace(later, *earlier, pairs));
                earlier->file.revision.added = earlier->next.size() - pairs.size();
            }
        }
        later.file.revision.added = static_cast<std::size_t>(std::ranges::count(is_known, false));
        withdraw(revised, later);
    }

    /// Returns how many were changed.
    static std::size_t replace(Export& earlier, Export& later, const Pairs& pairs) {
        for (const auto& [old, own] : pairs) earlier.next[old] = {later.file.index, own};
        const std::size_t changed = count_changed(earlier.file, later.file, pairs);
        later.file.revision.of.push_back(earlier.file.name);
        later.file.revision.changed += changed;
        return changed;
    }

    /// The order of the names decides, which is no evidence unless the user gave a key.
    void settle_by_order(Export& earlier, Export& later, std::size_t shared, std::size_t changed) {
        const auto is_full_of = [&](const Export& one, const Export& other) {
            const std::size_t theirs = other.between(one.first, one.last).size();
            return shared < theirs && as_double(shared) >= full_share * as_double(theirs);
        };
        if (changed == 0 && !is_full_of(earlier, later) && !is_full_of(later, earlier)) return;
        if (!request_.unique_by.empty()) return withdraw({&earlier}, later);
        const std::string& id = later.accidents.id_column;
        throw DataError(
            "{} and {} have {} in common, but {}, and nothing in them tells which is newer. Name "
            "the newer last and give --unique-by {}, or leave the older out",
            earlier.file.name, later.file.name, count_of(shared, "accident"),
            changed > 0 ? fmt::format("differ on {}", with_commas(changed))
                        : "one has more in the same period",
            id.empty() ? "the columns of time and position" : in_quotes(id));
    }

    void withdraw(const std::vector<Export*>& revised, Export& later) const {
        if (request_.literal || later.by_time.empty() || later.is_mended_rejects()) return;
        std::size_t held = 0;
        std::vector<Version*> lacking;
        // A few old accidents that were reported late do not start its period.
        for (const double start : {later.first, later.time_at(later.by_time.size() / 20)}) {
            held = 0;
            lacking.clear();
            for (Export* const earlier : revised) {
                for (const auto& [time, x, old] : earlier->between(start, later.last)) {
                    held += earlier->next[old].file == later.file.index ? 1U : 0U;
                    // With no id and no place, it cannot be looked for.
                    if (earlier->is_current(old) &&
                        (x < infinity || earlier->accidents.list[old].id != 0))
                        lacking.push_back(&earlier->next[old]);
                }
            }
            if (as_double(held) < full_share * as_double(held + lacking.size())) continue;
            for (Version* const version : lacking) *version = withdrawn;
            later.file.revision.withdrawn += lacking.size();
            return;
        }
        if (held < lacking.size()) return;
        warn_(fmt::format(
            "{} lacks {} of the {} that earlier files have in its period. That is too many for a "
            "full export, so they are kept; if they were withdrawn, leave the earlier files out",
            later.file.name, with_commas(lacking.size()),
            count_of(held + lacking.size(), "accident")));
    }

    const EventRequest& request_;
    const Warn& warn_;
    std::vector<Export> exports_;
    bool have_stamps_ = true, have_serial_ids_ = true;
};

}  // namespace

std::vector<std::vector<Version>> newest_versions(std::vector<EventFile>& files,
                                                  const EventRequest& request, const Warn& warn) {
    if (files.size() > 1) return History(files, request, warn).newest();
    std::vector<std::vector<Version>> versions(files.size());
    for (const EventFile& file : files) {
        for (std::size_t accident = 0; accident < file.accidents.list.size(); ++accident)
            versions[0].push_back({0, accident});
    }
    return versions;
}

}  // namespace lnet
