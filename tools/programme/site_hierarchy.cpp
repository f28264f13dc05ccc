// The rank of each road, and the arms of each junction.
#include "site_columns.hpp"

#include <algorithm>
#include <map>
#include <numbers>
#include <unordered_map>

#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"
#include "streets/measures.hpp"

namespace lnet::remedies {
namespace {

bool has_meaning(std::string_view meaning, std::string_view text) {
    return is_word_for(meaning, join(name_words(text), "_")) ||
           is_word_for(meaning, level_key(text)) || has_word_for(meaning, text);
}

/// Such as "Schuylkill Expy", "I-90", "M621" or "A1(M)".
bool names_motorway(std::string_view name) {
    const std::vector<std::string> words = name_words(name);
    if (has_word_for("not_motorway", name)) return false;
    return has_word_for("motorway_name", name) || name.ends_with("(M)") ||
           (words.size() > 1 && is_digit(words[1][0]) &&
            (words[0] == "i" || (words[0] == "m" && is_digit(name[1]))));
}

}  // namespace

/// By link. Routes miss some busy streets, as where a grid offers many as short. Their accidents
/// give them away, and those are the very streets that a programme would pick.
std::vector<SiteColumns::Rank> SiteColumns::ranks_by_use() const {
    constexpr double local_share = 0.6, arterial_share = 0.15;
    const StreetLinks& links = units_.links();
    const std::vector<double> routes = study_.routes().far;
    std::vector<double> counts(links.size(), 0.0);
    for (const std::uint32_t event : evidence_)
        ++counts[links.place_of(document_.events()[event]).link];
    const double rate = as_double(evidence_.size()) / units_.network().total_length();

    std::vector<std::pair<double, double>> lengths;
    std::vector<risk::Tally> of_stroke(units_.strokes().size());
    std::map<std::string_view, risk::Tally> of_name;
    const auto name_of = [&](std::uint32_t link) {
        return study_.names().of(links.edge_at({link, true}));
    };
    for (std::uint32_t link = 0; link < links.size(); ++link) {
        lengths.emplace_back(routes[link], links[link].length);
        const risk::Tally own{counts[link], rate * links[link].length};
        of_stroke[units_.strokes().of_link(link)].add(own);
        if (!name_of(link).empty()) of_name[name_of(link)].add(own);
    }
    const double most_local = weighted_level(lengths, local_share);
    const double most_collector = weighted_level(lengths, 1.0 - arterial_share);
    std::vector<Rank> ranks;
    for (std::uint32_t link = 0; link < links.size(); ++link) {
        Rank rank = rank_of(routes[link], most_local, most_collector);
        for (const risk::Tally street :
             {of_stroke[units_.strokes().of_link(link)], of_name[name_of(link)]}) {
            if (street.observed >= least_telling)
                rank = std::max(rank, rank_of(street.observed / street.expected, 1.0, 2.0));
        }
        if (counts[link] >= std::max(least_telling, rate * links[link].length))
            rank = std::max(rank, collector);
        ranks.push_back(rank);
    }
    return ranks;
}

SiteColumns::Rank SiteColumns::rank_of(double use, double most_local, double most_collector) {
    return use > most_collector ? arterial : use > most_local ? collector : local;
}

void SiteColumns::rank_roads() {
    constexpr double most_local_traffic = 2000.0, most_collector_traffic = 8000.0;
    const Column* const classes = document_.table("edges").find(study_.options().road_class);
    std::unordered_map<std::string, std::optional<Rank>> of_class;
    std::unordered_map<std::string_view, bool> is_motorway;
    std::vector<Rank> by_use;  // costly, and often not needed
    double local_length = 0.0;
    for (EdgeId edge = 0; edge < units_.network().edge_count(); ++edge) {
        const auto [stated, is_new_class] =
            of_class.try_emplace(classes != nullptr ? classes->as_text(edge) : "");
        for (const Rank rank : {local, collector, arterial, motorway}) {
            if (is_new_class &&
                has_meaning(fmt::format("hierarchy:{}", rank_names.at(rank)), stated->first) &&
                (rank != motorway || !has_word_for("not_motorway", stated->first)))
                stated->second = rank;
        }
        const auto [named, is_new_name] = is_motorway.try_emplace(study_.names().of(edge));
        if (is_new_name) named->second = names_motorway(named->first);

        Rank rank = named->second ? motorway
                                  : stated->second.value_or(lacks_minor_roads_ ? collector : local);
        if (traffic_[edge] > 0.0) {
            rank =
                std::max(rank, rank_of(traffic_[edge], most_local_traffic, most_collector_traffic));
        } else if (!stated->second) {
            if (by_use.empty()) by_use = ranks_by_use();
            rank = std::max(rank, by_use[units_.links().place_of({edge, 0.0}).link]);
        }
        ranks_.push_back(rank);
        if (rank == local) local_length += units_.network().edge(edge).length;
    }
    // A country district's roads are sparse even when the file has them all.
    if (local_length > units_.network().total_length() / 4.0) lacks_minor_roads_ = false;
}

/// Arms that leave the same way, as the two halves of a dual carriageway do, count as one.
void SiteColumns::describe_junction(std::uint32_t complex) {
    constexpr double least_angle = 30.0 / degrees_per_radian, full_turn = 2.0 * std::numbers::pi;
    const StreetLinks& links = units_.links();
    std::vector<std::pair<double, LinkEnd>> ends;
    for (const VertexId vertex : complexes_.junctions(complex)) {
        for (const LinkEnd end : links.ends_at(vertex)) {
            if (complexes_.of_edge(links.edge_at(end)) != complex)
                ends.emplace_back(links.heading(end, 2.0 * units_.junction_radius()), end);
        }
    }
    Junction& junction = junctions_.emplace_back();
    if (ends.empty()) return;
    std::ranges::stable_sort(ends, {}, [](const auto& end) { return end.first; });

    const auto weight_of = [&](const auto& end) {
        const EdgeId edge = links.edge_at(end.second);
        return std::pair(ranks_[edge], std::fmax(0.0, traffic_[edge]));
    };
    const LinkEnd main = std::ranges::max(ends, {}, weight_of).second;
    junction.main_road = links.location_at(links.inside(main, units_.reach(main) / 2.0));

    std::vector<Rank> arms;
    std::vector<EdgeId> edges;
    for (std::size_t at = 0; at < ends.size(); ++at) {
        if (at == 0 || ends[at].first - ends[at - 1].first > least_angle) arms.push_back(local);
        arms.back() = std::max(arms.back(), weight_of(ends[at]).first);
        edges.push_back(links.edge_at(ends[at].second));
    }
    if (arms.size() > 1 && ends.front().first + full_turn - ends.back().first <= least_angle) {
        arms.front() = std::max(arms.front(), arms.back());
        arms.pop_back();
    }
    std::ranges::sort(arms, std::greater());
    junction.arms = as_double(arms.size());
    junction.is_divided = ends.size() > arms.size();
    junction.side_road = arms[std::min<std::size_t>(2, arms.size() - 1)];
    if (traffic_[junction.main_road.edge] > 0.0)
        junction.traffic = traffic_.entering(edges).traffic;
}

}  // namespace lnet::remedies
