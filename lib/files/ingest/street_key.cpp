#include "ingest/street_key.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <vector>

#include "base/folding.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

using Forms = std::map<std::string, std::string, std::less<>>;

/// From groups of words, of which the first is the one in full.
Forms forms_of(std::string_view groups) {
    Forms forms;
    for (const std::string& group : split(groups, ',')) {
        const std::vector<std::string> words = split(trim(group), ' ');
        for (const std::string& word : words) forms.emplace(word, words[0]);
    }
    return forms;
}

const Forms& kinds_of_street() {
    static const Forms forms = forms_of(
        "street st, avenue ave av avenida avda, road rd, drive dr drv, boulevard blvd bd boul bvd,"
        "lane ln, place pl, court ct crt, terrace ter terr tce, circle cir, crescent cres cr,"
        "close cl, square sq, parkway pkwy pky pwy, highway hwy, freeway fwy, expressway expy "
        "expwy,"
        "turnpike tpk tpke, alley aly, way wy, trail trl, gardens gdns, grove gr grv, parade pde,"
        "plaza plz pza, esplanade esp, causeway cswy, strasse str");
    return forms;
}

const Forms& other_forms() {
    static const Forms forms = forms_of(
        "mount mt, fort ft, park pk, bridge brg brdg, extension ext, centre center ctr,"
        "heights hts, junction jct, point pt, route rte rt, sainte ste, chemin ch, impasse imp,"
        "northeast ne, northwest nw, southeast se, southwest sw, 1 first, 2 second, 3 third,"
        "4 fourth, 5 fifth, 6 sixth, 7 seventh, 8 eighth, 9 ninth, 10 tenth, 11 eleventh,"
        "12 twelfth");
    return forms;
}

/// Runs of letters and runs of digits. A number loses its leading zeros and the end of 1st or 5th.
std::vector<std::string> words_of(std::string_view name) {
    std::string text = fold(name);
    for (const std::string_view apostrophe : {"'", "’"}) {
        for (std::size_t at = 0; (at = text.find(apostrophe, at)) != std::string::npos;)
            text.erase(at, apostrophe.size());
    }
    for (const std::string_view gap : {"\u00a0", "–", "—"}) {
        for (std::size_t at = 0; (at = text.find(gap, at)) != std::string::npos;)
            std::fill_n(&text[at], gap.size(), ' ');
    }
    const auto is_in_word = [](char c) { return is_letter(c) || (c & 0x80) != 0; };
    std::vector<std::string> words;
    for (auto at = text.begin(); at != text.end();) {
        const bool follows_digit = at != text.begin() && is_digit(at[-1]);
        const auto end = is_digit(*at) ? std::find_if_not(at, text.end(), is_digit)
                                       : std::find_if_not(at, text.end(), is_in_word);
        std::string word(at, end);
        at = word.empty() ? at + 1 : end;
        if (word.empty() || (follows_digit && is_one_of(word, {"st", "nd", "rd", "th"}))) continue;
        word.erase(0, std::min(word.find_first_not_of('0'), word.size() - 1));
        words.push_back(std::move(word));
    }
    return words;
}

std::string in_full(std::span<const std::string> words, std::size_t at) {
    static const Forms compass = forms_of("north n, south s, east e, west w");
    const std::string& word = words[at];
    if (const auto point = compass.find(word); point != compass.end()) {
        // E Street is not East Street.
        const bool is_the_name = words.size() == 2 && kinds_of_street().contains(words[1 - at]);
        return is_the_name ? word : point->second;
    }
    if (word == "saint") return "street";  // St stands for both
    for (const Forms* forms : {&kinds_of_street(), &other_forms()}) {
        if (const auto form = forms->find(word); form != forms->end()) return form->second;
    }
    return word.ends_with("str") ? word + "asse" : word;
}

/// Spaces count only between numbers, so that Fresh Pond is Freshpond.
std::string run_together(std::span<const std::string> words) {
    std::string key;
    for (const std::string& word : words) {
        if (!key.empty() && is_digit(key.back()) && is_digit(word[0])) key += ' ';
        key += word;
    }
    return key;
}

}  // namespace

StreetKey::StreetKey(std::string_view name) {
    const std::vector<std::string> written = words_of(name);
    std::vector<std::string> words;
    words.reserve(written.size());
    for (std::size_t at = 0; at < written.size(); ++at) words.push_back(in_full(written, at));
    whole = run_together(words);
    const bool has_kind = words.size() > 1 && kinds_of_street().contains(words.back());
    stem = has_kind ? run_together(std::span(words).first(words.size() - 1)) : whole;
    if (has_kind && words.size() > 2 && is_digit(trim(name)[0]))
        unhoused = run_together(std::span(words).subspan(1));
}

}  // namespace lnet
