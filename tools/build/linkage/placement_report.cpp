#include "linkage/placement_report.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "assemble/rejects.hpp"
#include "base/text.hpp"
#include "positions/link_flags.hpp"

namespace lnet {
namespace {

struct PlacementKind {
    const char* key;
    const char* words;
    bool is_doubtful = true;
};

// In the order of their enumerations, less not_tried.
constexpr std::array<PlacementKind, 8> milepost_outcomes{{
    {"placed", "placed by it", false},
    {"far_from_position", "placed too, though over 1 km from their coordinates"},
    {"on_route", "left at their coordinates, which lie on their route", false},
    {"contradicted", "left there too, though over 1 km from their milepost"},
    {"no_milepost", "with no readable milepost, or 0 for none"},
    {"unknown_route", "on a route that the roads lack"},
    {"off_route", "outside the measures of their route"},
    {"several_places", "with a measure that their route has twice"},
}};
constexpr std::array<PlacementKind, 8> street_outcomes{{
    {"nearest", "already nearest to the road that they name", false},
    {"moved", "moved to it from a nearer one", false},
    {"junction", "placed at the junction of their streets", false},
    {"no_street", "with no name"},
    {"unknown_street", "with a name that no road has"},
    {"street_not_near", "not near the road that they name"},
    {"streets_never_meet", "whose streets do not meet"},
    {"streets_meet_twice", "whose streets meet more than once"},
}};

struct Account {
    Record summary;
    std::string words;
    std::size_t rows = 0, doubtful = 0;
};

template <typename Code>
Account account_for(const std::string& link, std::span<const PlacementKind> outcomes,
                    std::vector<Code> Placement::*codes, const std::vector<Placement>& placements,
                    const std::vector<EventFile>& files, const EventRequest& request) {
    Account account;
    std::vector<std::string> parts;
    for (std::size_t index = 0; index < outcomes.size(); ++index) {
        const PlacementKind& outcome = outcomes[index];
        std::size_t count = 0;
        for (std::size_t at = 0; at < files.size(); ++at) {
            const std::vector<Code>& of_row = placements[at].*codes;
            Unlinked unlinked{link, outcome.key, files[at].name, {}};
            for (std::size_t row = 0; row < of_row.size(); ++row) {
                if (static_cast<std::size_t>(of_row[row]) != index + 1) continue;
                ++count;
                if (outcome.is_doubtful && files[at].fates[row] == Fate::kept)
                    unlinked.rows.push_back(row);
            }
            list_unlinked(request, files[at].layer, unlinked);
        }
        account.summary.set(outcome.key, count);
        account.rows += count;
        account.doubtful += outcome.is_doubtful ? count : 0;
        if (count > 0) parts.push_back(with_commas(count) + " " + outcome.words);
    }
    account.words =
        fmt::format("--{} tried {}: {}.", link, count_of(account.rows, "row"), join(parts, "; "));
    return account;
}

std::vector<std::string> commonest_unknown(const std::vector<Placement>& placements) {
    std::map<std::string_view, std::size_t> counts;
    for (const Placement& placement : placements) {
        for (const std::string& name : placement.unknown_names) ++counts[name];
    }
    std::vector<std::pair<std::string_view, std::size_t>> ranked(counts.begin(), counts.end());
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](const auto& a, const auto& b) { return a.second > b.second; });
    std::vector<std::string> names;
    for (const auto& [name, count] : ranked) {
        if (names.size() < 3)
            names.push_back(fmt::format("{} ({})", in_quotes(name), with_commas(count)));
    }
    return names;
}

}  // namespace

void report_placements(const std::vector<Placement>& placements,
                       const std::vector<EventFile>& files, const EventRequest& request,
                       Record& summary, std::vector<std::string>& report, const Warn& warn) {
    if (placements.empty()) return;
    const auto add = [&](const std::string& link, const Account& account, bool is_main) {
        summary.set(link, account.summary);
        if (account.rows > 0) report.push_back(account.words);
        if (is_main && 2 * account.doubtful > account.rows) {
            warn(fmt::format(
                "--{} fits under half of its rows; check its columns, and see --rejects", link));
        }
    };
    const bool has_mileposts = !LinkFlags(request).milepost.empty();
    if (has_mileposts) {
        add("milepost",
            account_for("milepost", milepost_outcomes, &Placement::by_milepost, placements, files,
                        request),
            true);
    }
    add("match",
        account_for("match", street_outcomes, &Placement::by_street, placements, files, request),
        !has_mileposts);
    if (const std::vector<std::string> names = commonest_unknown(placements); !names.empty())
        report.push_back("The commonest names that no road has: " + join(names, ", ") + ".");
}

Column placed_by(const std::vector<Placement>& placements, const std::vector<EventFile>& files) {
    Column ways(Column::Kind::text);
    for (std::size_t at = 0; at < files.size(); ++at) {
        for (const std::size_t row : files[at].rows_with(Fate::kept)) {
            const ByStreet by_street = placements[at].by_street[row];
            ways.push_text(by_street == ByStreet::not_tried  ? "milepost"
                           : by_street == ByStreet::junction ? "junction"
                           : by_street <= ByStreet::moved    ? "street"
                                                             : "nearest");
        }
    }
    return ways;
}

}  // namespace lnet
