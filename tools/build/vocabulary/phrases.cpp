#include "vocabulary/phrases.hpp"

#include <algorithm>
#include <unordered_map>

#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/names.hpp"

namespace lnet::vocab {
namespace {

constexpr std::size_t longest_phrase = 8;  // words

/// Known phrases and their meanings. Spaces do not count, so "rear end" is also "RearEnd".
class Phrases {
public:
    /// Those whose meanings start so. A phrase keeps the first of its meanings.
    explicit Phrases(const std::vector<std::string>& prefixes) {
        for (const std::string& prefix : prefixes) {
            for (const std::string_view meaning : meanings_from(prefix)) {
                for (const std::string_view phrase : words_for(meaning))
                    meanings_.try_emplace(join(split(phrase, ' '), ""), meaning);
            }
        }
    }

    [[nodiscard]] std::string_view find(const std::string& letters) const {
        const auto found = meanings_.find(letters);
        return found == meanings_.end() ? std::string_view() : found->second;
    }

    /// The meanings from left to right, the longest phrase first; empty for an unknown word.
    [[nodiscard]] std::vector<std::string_view> scan(const std::vector<std::string>& words) const {
        std::vector<std::string_view> found;
        for (std::size_t at = 0; at < words.size();) {
            std::string letters;
            std::size_t next = at + 1;
            found.emplace_back();
            for (std::size_t end = at; end < std::min(words.size(), at + longest_phrase); ++end) {
                letters += words[end];
                if (const std::string_view meaning = find(letters); !meaning.empty()) {
                    found.back() = meaning;
                    next = end + 1;
                }
            }
            at = next;
        }
        return found;
    }

    /// The same, less numbers, particles and fillers, and with words such as PEDCOUNT cut in two.
    [[nodiscard]] std::vector<std::string_view> scan_heading(std::string_view heading) const {
        std::vector<std::string> words;
        for (const std::string& word : name_words(heading)) {
            if (is_digit(word[0]) || is_word_for("in_heading:particle", word)) continue;
            words.push_back(word);
            for (std::size_t cut = 3; find(word).empty() && cut + 3 <= word.size(); ++cut) {
                if (find(word.substr(0, cut)).empty() || find(word.substr(cut)).empty()) continue;
                words.back().resize(cut);
                words.push_back(word.substr(cut));
                break;
            }
        }
        std::vector<std::string_view> found = scan(words);
        std::erase(found, "in_heading:filler");
        return found;
    }

private:
    std::unordered_map<std::string, std::string_view> meanings_;
};

template <typename Prefixes>
std::vector<Phrases> for_each_kind(const Prefixes& prefixes) {
    std::vector<Phrases> all;
    all.reserve(kinds.size());
    for (const Kind kind : kinds) all.emplace_back(prefixes(kind_name(kind)));
    return all;
}

const Phrases& values_of(Kind kind) {
    static const std::vector<Phrases> all = for_each_kind([](const std::string& name) {
        return std::vector<std::string>{name + ":", "value:unknown", "value:negation"};
    });
    return all[kind];
}

std::string_view last_part(std::string_view meaning) {
    return meaning.substr(meaning.rfind(':') + 1);
}

/// Whole phrases only, so that "non-fatal" is never taken for "fatal".
std::optional<Severity> severity_of_phrase(const std::vector<std::string>& words) {
    const std::string_view meaning = values_of(severity).find(join(words, ""));
    return meaning == "value:unknown" ? Severity::unknown : severity_named(last_part(meaning));
}

}  // namespace

std::optional<Severity> severity_of_word(std::string_view text) {
    const std::string lower = fold(text);
    if (lower != "none" && is_null_word(lower)) return Severity::unknown;
    std::vector<std::string> words = name_words(lower);
    // Alone, it answers a question such as "Fatal?", and does not say that nobody was hurt.
    if (words.size() == 1 && is_word_for("value:negation", words[0])) return std::nullopt;
    if (const std::optional<Severity> whole = severity_of_phrase(words)) return whole;
    std::erase_if(words, [](const std::string& word) { return is_word_for("value:filler", word); });
    if (const std::optional<Severity> whole = severity_of_phrase(words)) return whole;
    const bool is_hurt = std::erase_if(words, [](const std::string& word) {
                             return is_word_for("severity:injury", word);
                         }) > 0;
    if (words.size() > 2 && words[0] == "non" && words[1] == "fatal")
        words.erase(words.begin(), words.begin() + 2);
    if (const std::optional<Severity> graded = severity_of_phrase(words)) return graded;
    // Words may carry their code, as in "Fatal (K)" or "2 - Serious", or a gloss in brackets.
    const bool starts_with_code = !lower.empty() && is_digit(lower[0]);
    const std::size_t codes = std::erase_if(
        words, [](const std::string& word) { return word.size() == 1 || is_digit(word[0]); });
    if (words.empty() && is_hurt && (codes == 0 || starts_with_code)) return Severity::injury;
    if (const std::optional<Severity> bare = severity_of_phrase(words)) return bare;
    if (lower.starts_with("property damage only")) return Severity::damage;
    return std::nullopt;
}

std::optional<Words> words_in_value(Kind kind, std::string_view text) {
    if (kind == severity) {
        const std::optional<Severity> level = severity_of_word(text);
        return level ? std::optional(word_of(*level)) : std::nullopt;
    }
    if (is_null_word(text)) return 0;
    const std::vector<std::string_view> found = values_of(kind).scan(name_words(fold(text)));
    Words words = 0;
    for (std::size_t at = 0; at < found.size(); ++at) {
        const std::string_view word = last_part(found[at]);
        if (word == "negation") break;
        // "Other" is a type of collision, but "other vehicle" is not.
        if (word.empty() || (is_one_of(word, {"other", "unknown"}) && found.size() > 1)) continue;
        if (word == "unknown" || word == "unlisted") return words;
        words |= word_named(kind, word) | recorded;
        if (kind != user) break;
    }
    return words != 0 ? std::optional(words) : std::nullopt;
}

std::optional<double> flag_value(std::string_view text) {
    const std::string word = fold(text);
    if (is_word_for("value:yes", word)) return 1.0;
    return is_word_for("value:no", word) ? std::optional(0.0) : std::nullopt;
}

bool names_kind(Kind kind, std::string_view heading) {
    static const std::vector<Phrases> all = for_each_kind([](const std::string& name) {
        return std::vector<std::string>{"in_heading:" + name, "in_heading:filler"};
    });
    const std::vector<std::string_view> found = all[kind].scan_heading(heading);
    return !found.empty() && std::ranges::count(found, "") == 0;
}

bool mentions(std::string_view topic, std::string_view heading) {
    return std::ranges::any_of(name_words(heading), [&](const std::string& word) {
        return is_word_for("in_heading:" + std::string(topic), word);
    });
}

std::optional<Counted> counted_by(std::string_view heading) {
    static const Phrases phrases(
        {"people:", "flag:", "in_heading:number", "user:", "severity:", "in_heading:filler"});
    Counted counted;
    bool is_hurt = false, needs_hurt = false;
    for (const std::string_view meaning : phrases.scan_heading(heading)) {
        const std::string_view word = last_part(meaning);
        if (is_one_of(word, {"", "damage", "unlisted"})) return std::nullopt;
        if (meaning.starts_with("user:")) counted.users |= word_named(user, word) | recorded;
        counted.is_number = counted.is_number || word == "number" || meaning.starts_with("people:");
        counted.level = std::min(counted.level, severity_named(word).value_or(Severity::unknown));
        is_hurt = is_hurt || word == "injury";
        // "Minor" and "light" are degrees only beside a word for injury.
        needs_hurt = needs_hurt || meaning.starts_with("severity:");
    }
    if ((needs_hurt && !is_hurt) ||
        (counted.level == Severity::unknown && (counted.users & every_word) == 0))
        return std::nullopt;
    counted.may_be_code = !counted.is_number && counted.level == Severity::injury;
    return counted;
}

}  // namespace lnet::vocab
