#include "columns/reported_streets.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/text.hpp"
#include "columns/place_names.hpp"

namespace lnet {
namespace {

bool has_meaning(std::string_view prefix, std::string_view token) {
    const std::vector<std::string> words = words_in(token);
    return words.size() == 1 && !meaning_of(prefix, words[0]).empty();
}

/// A number is part of a name in "5th", "W 42 St", "Calle 26", "Route 9" and "A58". Any other is a
/// house's, and so is all that follows it.
std::string without_house_number(std::span<const std::string> tokens) {
    std::vector<std::string> kept;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        const std::string& token = tokens[at];
        const std::string letters = join(words_in(token), "");
        const bool is_in_name =
            std::none_of(token.begin(), token.end(), is_digit) ||
            (is_digit(token[0]) && letters.size() == 2 && contains("st nd rd th", letters)) ||
            (at == 0 && !is_digit(token[0]) && is_word_for("route_word", letters)) ||
            (at + 2 == tokens.size() && has_meaning("street_kind:", tokens.back())) ||
            (at == 1 && kept.size() == 1 &&
             (has_meaning("street_lead:", kept[0]) ||
              is_word_for("route_word", to_lower(kept[0]))));
        if (is_in_name) {
            kept.push_back(token);
        } else if (!kept.empty()) {
            break;
        }
    }
    return join(kept, " ");
}

struct Mention {
    std::uint32_t name;
    Location location;
    VertexId junction;  ///< no_id between junctions
};

struct Mentions {
    std::vector<std::string> names;
    std::vector<Mention> all;
};

VertexId junction_near(const Network& network, Location location, double radius) {
    const Edge& edge = network.edge(location.edge);
    const bool is_from = 2.0 * location.offset < edge.length;
    const VertexId vertex = is_from ? edge.from : edge.to;
    const double away = is_from ? location.offset : edge.length - location.offset;
    return away <= radius && network.arcs(vertex).size() > 2 ? vertex : no_id;
}

/// Without the names that too few events give.
Mentions collect_mentions(const Document& document, double radius) {
    Mentions mentions;
    std::map<std::string, std::uint32_t> numbers;
    std::vector<std::set<std::size_t>> events;
    std::vector<std::set<std::pair<VertexId, EdgeId>>> places;
    for (const Table::Entry& entry : document.table("events").entries()) {
        if (!holds_streets(entry)) continue;
        std::unordered_map<std::string_view, std::vector<std::uint32_t>> known;
        for (std::size_t row = 0; row < entry.column.size(); ++row) {
            const auto [cell, is_new] = known.try_emplace(entry.column.text(row));
            for (const std::string& name : streets_in_cell(is_new ? cell->first : "")) {
                const auto next = static_cast<std::uint32_t>(numbers.size());
                const auto [number, is_first] = numbers.try_emplace(fold(name), next);
                if (is_first) mentions.names.push_back(name);
                cell->second.push_back(number->second);
            }
            events.resize(numbers.size());
            places.resize(numbers.size());
            const Location location = document.events()[row];
            const VertexId junction = junction_near(document.network(), location, radius);
            for (const std::uint32_t name : cell->second) {
                mentions.all.push_back({name, location, junction});
                if (events[name].size() < 3) events[name].insert(row);
                if (places[name].size() < 2)
                    places[name].emplace(junction, junction == no_id ? location.edge : no_id);
            }
        }
    }
    std::erase_if(mentions.all, [&](const Mention& mention) {
        return events[mention.name].size() < 3 || places[mention.name].size() < 2;
    });
    return mentions;
}

/// By stroke and name, how many events give that name at each position.
using Votes = std::map<std::uint32_t, std::map<std::uint32_t, std::map<double, double>>>;

/// An event at a junction may name any of its streets.
Votes count_votes(const Mentions& mentions, const Strokes& strokes) {
    Votes votes;
    for (const Mention& mention : mentions.all) {
        const auto add = [&](StrokePlace place) {
            votes[place.stroke][mention.name][place.position] += 1.0;
        };
        if (mention.junction == no_id) {
            add(strokes.place_of(mention.location));
            continue;
        }
        for (const LinkEnd end : strokes.links().ends_at(mention.junction))
            add(strokes.place_of(strokes.links().inside(end, 0.0)));
    }
    return votes;
}

/// A street's own name is given all along it, and a cross street's at one place. So each place
/// counts for little more than one event, and the place that counts most is left out.
double support_at(double position, const std::map<double, double>& counts, double radius) {
    std::map<double, std::pair<double, double>> places;  // the events, and their weight
    const double reach = 50.0 * radius;
    double start = -infinity;
    for (auto at = counts.lower_bound(position - reach);
         at != counts.end() && at->first <= position + reach; ++at) {
        if (at->first > start + 3.0 * radius) start = at->first;
        auto& [events, weight] = places[start];
        events += at->second;
        weight = std::max(weight, 1.0 / (1.0 + std::abs(at->first - position) / (5.0 * radius)));
    }
    double sum = 0.0, most = 0.0;
    for (const auto& place : places) {
        const double support = place.second.second * std::log1p(place.second.first);
        sum += support;
        most = std::max(most, support);
    }
    return sum - most;
}

/// An arm with no name takes the commonest one that is given at its junction and is on no arm.
void name_side_streets(const Mentions& mentions, const Network& network,
                       std::vector<std::uint32_t>& chosen) {
    std::map<VertexId, std::map<std::uint32_t, int>> counts;
    for (const Mention& mention : mentions.all) {
        if (mention.junction != no_id) ++counts[mention.junction][mention.name];
    }
    const std::vector<std::uint32_t> before = chosen;
    for (auto& [junction, of_name] : counts) {
        for (const Arc& arm : network.arcs(junction)) of_name.erase(before[arm.edge()]);
        const auto best = std::ranges::max_element(
            of_name, [](const auto& a, const auto& b) { return a.second < b.second; });
        const auto is_named = [&](const Arc& arm) { return before[arm.edge()] != no_id; };
        if (best == of_name.end() || best->second < 2 ||
            std::ranges::none_of(network.arcs(junction), is_named))
            continue;
        for (const Arc& arm : network.arcs(junction)) {
            if (chosen[arm.edge()] == no_id) chosen[arm.edge()] = best->first;
        }
    }
}

}  // namespace

bool holds_streets(const Table::Entry& entry) {
    if (entry.column.kind() != Column::Kind::text) return false;
    std::vector<std::string> heading = words_in(entry.name);
    std::erase_if(heading, [](const std::string& word) {
        return is_word_for("street_heading_qualifier", word) || is_word_for("small_word", word);
    });
    const bool is_named = heading.size() == 1 && is_word_for("street_heading", heading[0]);
    std::set<std::string_view> values;
    for (std::size_t row = 0; row < entry.column.size(); row += 1 + entry.column.size() / 500)
        values.insert(entry.column.text(row));
    values.erase("");
    const auto streets = std::ranges::count_if(values, [](std::string_view value) {
        const std::vector<std::string> words = words_in(value);
        return !words.empty() && words.size() <= 5 &&
               (has_meaning("street_kind:", words.back()) || has_meaning("street_lead:", words[0]));
    });
    // Kinds of road, such as "One way street", are few.
    const bool look_like_streets = 2 * streets > std::ssize(values);
    return is_named ? look_like_streets || values.size() >= 10
                    : look_like_streets && values.size() >= 20;
}

std::vector<std::string> streets_in_cell(std::string_view cell) {
    std::vector<std::string> streets;
    std::vector<std::string> tokens = split(cell.substr(0, cell.find_first_of(",;(")), ' ');
    std::erase(tokens, "");
    const auto parts_streets = [](const std::string& token) {
        return token == "/" || token == "&" || token == "@" || to_lower(token) == "at";
    };
    for (auto start = tokens.begin(); start < tokens.end();) {
        const auto end = std::find_if(start, tokens.end(), parts_streets);
        if (end - start > 7) return {};
        if (std::string name = without_house_number({start, end}); !words_in(name).empty())
            streets.push_back(std::move(name));
        start = end == tokens.end() ? end : end + 1;
    }
    return streets;
}

StreetNames reported_street_names(const Document& document, const Strokes& strokes,
                                  double junction_radius) {
    const Mentions mentions = collect_mentions(document, junction_radius);
    if (mentions.all.empty()) return {};
    const Network& network = document.network();
    const Votes votes = count_votes(mentions, strokes);
    std::vector<std::uint32_t> chosen(network.edge_count(), no_id);
    for (EdgeId edge = 0; edge < chosen.size(); ++edge) {
        const StrokePlace middle =
            strokes.place_of(Location{edge, network.edge(edge).length / 2.0});
        const auto on_stroke = votes.find(middle.stroke);
        if (on_stroke == votes.end()) continue;
        double most = 0.0;
        for (const auto& [name, counts] : on_stroke->second) {
            const double support = support_at(middle.position, counts, junction_radius);
            if (support <= most + 1e-9) continue;
            most = support;
            chosen[edge] = name;
        }
    }
    name_side_streets(mentions, network, chosen);
    Column names(Column::Kind::text);
    for (const std::uint32_t name : chosen)
        names.push_text(name == no_id ? "" : mentions.names[name]);
    return StreetNames(std::move(names));
}

}  // namespace lnet
