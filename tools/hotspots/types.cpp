#include "base/text.hpp"
#include "site_list.hpp"

namespace lnet::hotspots {

void add_type(const SiteList& list, std::span<const std::uint8_t> roles, Table& table,
              Findings& findings) {
    const MarkChoice& type = list.request.type;
    safety::Trait trait;
    for (const std::uint8_t role : roles)
        trait.of_event.push_back(role == no_role ? -1 : (role & from_role) != 0 ? 1 : 0);
    const std::vector<risk::ShareTrial> trials = safety::trials_of(list.members(), trait);
    const std::vector<double> p_values = risk::adjusted_share_tests(trials);
    Column observed, expected;
    std::vector<std::string> flagged;
    for (std::size_t row = 0; row < trials.size(); ++row) {
        observed.push_number(trials[row].count);
        expected.push_number(trials[row].expected());
        if (p_values[row] <= list.request.alpha) flagged.push_back(list.sites[row].name);
    }
    table.set("type_observed", std::move(observed));
    table.set("type_expected", std::move(expected));
    table.set("type_p_adjusted", p_values);
    findings.result.summary.set("type_significant", flagged.size());
    findings.report.push_back(fmt::format("Where {} is {} more often than elsewhere: {}.",
                                          type.mark, type.from,
                                          flagged.empty() ? "no site" : list_names(flagged)));
}

}  // namespace lnet::hotspots
