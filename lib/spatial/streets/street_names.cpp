#include "streets/street_names.hpp"

#include "base/known_words.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

std::vector<std::string> without_compass(std::string_view name) {
    std::vector<std::string> words = split(to_lower(name), ' ');
    const auto is_point = [&](const std::string& word) {
        return !meaning_of("street_compass:", word).empty();
    };
    if (words.size() > 2 && is_point(words.front())) words.erase(words.begin());
    if (words.size() > 2 && is_point(words.back())) words.pop_back();
    return words;
}

}  // namespace

bool StreetNames::are_one_street(std::string_view alias, std::string_view name) const {
    return aliases_.contains({std::string(alias), std::string(name)}) ||
           without_compass(alias) == without_compass(name);
}

std::vector<std::string> StreetNames::at(const Network& network,
                                         std::span<const VertexId> vertices) const {
    std::set<std::string_view> names;
    for (const VertexId vertex : vertices) {
        for (const Arc& arc : network.arcs(vertex)) names.insert(of(arc.edge()));
    }
    names.erase("");
    return {names.begin(), names.end()};
}

}  // namespace lnet
