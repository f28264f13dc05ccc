#include "groups.hpp"

#include <algorithm>
#include <functional>
#include <map>

#include "base/parallel.hpp"
#include "base/text.hpp"
#include "report.hpp"

namespace lnet::effect {
namespace {

constexpr std::size_t most_groups = 200, most_told = 8;

struct Group {
    std::string name;
    std::vector<std::size_t> members;
    Ratio ratio = {};
    double before = 0.0, after = 0.0, expected = 0.0;
    Appraisal appraisal = {};
};

/// The largest first.
std::vector<Group> groups_of(std::span<const Work* const> works, const std::string& by) {
    std::map<std::string, std::vector<std::size_t>> members;
    for (std::size_t at = 0; at < works.size(); ++at) members[works[at]->group()].push_back(at);
    if (members.size() > most_groups)
        throw DataError("--by: {} makes {} groups, and the most is {}; name a column of kinds",
                        in_quotes(by), with_commas(members.size()), most_groups);
    std::vector<Group> groups;
    groups.reserve(members.size());
    for (auto& [name, own] : members) groups.push_back({name, std::move(own)});
    std::ranges::stable_sort(groups, std::greater(),
                             [](const Group& group) { return group.members.size(); });
    return groups;
}

Table group_table(std::span<const Group> groups, bool has_costs) {
    Table table;
    Column names(Column::Kind::text);
    for (const Group& group : groups) names.push_text(group.name);
    table.set("name", std::move(names));
    const auto add = [&](const std::string& name, const auto& value_of) {
        Column column;
        for (const Group& group : groups) column.push_number(std::invoke(value_of, group));
        table.set(name, std::move(column));
    };
    add("places", [](const Group& group) { return as_double(group.members.size()); });
    add("before", &Group::before);
    add("after", &Group::after);
    add("expected_after", &Group::expected);
    add("cmf", [](const Group& group) { return group.ratio.value; });
    add("lower", [](const Group& group) { return group.ratio.lower; });
    add("upper", [](const Group& group) { return group.ratio.upper; });
    add("p_value", [](const Group& group) { return group.ratio.p_value; });
    if (!has_costs) return table;
    const auto add_estimate = [&](const std::string& name, Estimate Appraisal::*member) {
        add(name, [&](const Group& group) { return (group.appraisal.*member).value; });
        add(name + "_lower", [&](const Group& group) { return (group.appraisal.*member).lower; });
        add(name + "_upper", [&](const Group& group) { return (group.appraisal.*member).upper; });
    };
    add_estimate("saving", &Appraisal::saving);
    if (std::ranges::all_of(groups, [](const Group& group) { return group.appraisal.priced == 0; }))
        return table;
    add("price", [](const Group& group) { return group.appraisal.price; });
    add_estimate("benefit_cost", &Appraisal::benefit_cost);
    return table;
}

std::string group_words(const Group& group) {
    std::string words = fmt::format("{}, at {}: {} after where {} were expected, a ratio of {}",
                                    in_quotes(group.name), count_of(group.members.size(), "place"),
                                    rounded_text(group.after), rounded_text(group.expected),
                                    ratio_text(group.ratio));
    if (group.appraisal.priced > 0) {
        const Estimate& ratio = group.appraisal.benefit_cost;
        words += fmt::format("; benefit-cost ratio {:.2f} ({})", ratio.value,
                             interval_text(ratio.lower, ratio.upper));
    }
    return words + ".";
}

}  // namespace

void describe_groups(const Subset& places, const Design& design, const Options& options,
                     std::optional<double> accident_cost, Findings& findings) {
    std::vector<Group> groups = groups_of(places.works, options.by);
    parallel_for(groups.size(), [&](std::size_t at) {
        Group& group = groups[at];
        const Subset own = places.part(group.members, design, options);
        for (const Outcome& outcome : own.found.treated) group.before += outcome.before;
        group.after = own.found.after;
        group.expected = own.found.corrected.mean;
        group.ratio = own.found.ratio;
        if (accident_cost) group.appraisal = Appraisal(own, design, options, *accident_cost);
    });
    findings.result.summary.set("groups", groups.size());
    findings.result.add_table("effect_groups", group_table(groups, accident_cost.has_value()));
    findings.report.push_back(fmt::format(
        "By {} there {}, each studied on its own. One interval in 20 misses by chance, and groups "
        "whose intervals overlap may not differ.{}",
        in_quotes(options.by),
        groups.size() == 1 ? "is 1 group" : "are " + count_of(groups.size(), "group"),
        groups.size() > most_told ? " These are the largest; --table effect_groups has all." : ""));
    for (std::size_t at = 0; at < std::min(most_told, groups.size()); ++at)
        findings.report.push_back(group_words(groups[at]));
}

}  // namespace lnet::effect
