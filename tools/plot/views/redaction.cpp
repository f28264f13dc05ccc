#include "views/redaction.hpp"

#include <algorithm>
#include <bit>
#include <nlohmann/json.hpp>

#include "base/calendar.hpp"
#include "base/text.hpp"
#include "columns/vocabulary.hpp"

namespace lnet::views {
namespace {

using Json = nlohmann::ordered_json;

/// Flags whose values are settings, or names of columns: never a record's values, or a file.
constexpr std::string_view setting_flags =
    "alpha angle area as backtest bandwidth blocks box choose class components correction cost "
    "covariates kind units budget discount done most-at-site section-length years "
    "crs cv-range date days decimal delay duration edge-kind edges encoding end end-levels "
    "envelope events-crs exceed exposure false-alarm-months gamma grid harm hops id join "
    "junction-radius "
    "k k-max k-rule keep kernel lags lambda lambda-min level link-distance lixel local-events "
    "lurking match max-dropped method metric milepost min-gap min-length mix model months n name "
    "nearest "
    "null on on-junctions oneway oneway-values opened closed order pair-weight parents penalty "
    "indices reduce "
    "quadrats r-max r-min radius rank region repeats roads-where rush seed severity shard share "
    "side sim size snap spacing spf-calibration stat steps style t-bandwidth t-max t-steps tiles "
    "time "
    "time-bandwidth time-zone tolerance top treated-crs unique-by until variance vertex-snap width "
    "window within x y";
constexpr std::string_view coarse_periods = "year quarter month month_of_year weekday hour";

bool is_in_word(char c) {
    return is_letter(c) || is_digit(c) || c == '_' || static_cast<unsigned char>(c) > 127;
}

/// A number such as 1,234.5 is one word.
std::vector<std::string_view> words_in(std::string_view text) {
    const auto joins = [&](std::size_t at) {
        return is_in_word(text[at]) ||
               ((text[at] == '.' || text[at] == ',') && at > 0 && at + 1 < text.size() &&
                is_digit(text[at - 1]) && is_digit(text[at + 1]));
    };
    std::vector<std::string_view> words;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::size_t start = at;
        while (at < text.size() && joins(at)) ++at;
        if (at > start) words.push_back(text.substr(start, at - start));
    }
    return words;
}

/// Every run of words.
std::vector<std::string_view> phrases_in(std::string_view text) {
    constexpr std::size_t most_words = 40;
    const std::vector<std::string_view> words = words_in(text);
    std::vector<std::string_view> phrases;
    for (std::size_t first = 0; first < words.size(); ++first) {
        for (std::size_t last = first; last < std::min(words.size(), first + most_words); ++last)
            phrases.emplace_back(words[first].begin(), words[last].end());
    }
    return phrases;
}

std::string_view as_phrase(std::string_view text) {
    while (!text.empty() && !is_in_word(text.front())) text.remove_prefix(1);
    while (!text.empty() && !is_in_word(text.back())) text.remove_suffix(1);
    return text;
}

/// Where a part occurs, other than inside a word.
std::size_t find_whole(std::string_view text, std::string_view part, std::size_t from = 0) {
    for (std::size_t at = part.empty() ? std::string::npos : text.find(part, from);
         at != std::string::npos; at = text.find(part, at + 1)) {
        const std::size_t end = at + part.size();
        if ((at == 0 || !is_in_word(text[at - 1])) &&
            (end == text.size() || !is_in_word(text[end])))
            return at;
    }
    return std::string::npos;
}

/// Each text in a tree of JSON.
std::vector<Json*> texts_in(Json& tree) {
    std::vector<Json*> texts, open{&tree};
    while (!open.empty()) {
        Json* const value = open.back();
        open.pop_back();
        if (value->is_string()) texts.push_back(value);
        if (!value->is_structured()) continue;
        for (Json& member : *value) open.push_back(&member);
    }
    return texts;
}

/// A step's flags, without their dashes, and their values. An argument has no flag.
std::vector<std::pair<std::string, std::string>> given_to(const Record& step) {
    std::vector<std::pair<std::string, std::string>> given;
    for (const std::string& argument : step.texts("arguments")) given.emplace_back("", argument);
    for (const std::string& option : step.member("options").as_arguments()) {
        if (const std::size_t equals = option.find('='); equals != std::string::npos)
            given.emplace_back(option.substr(2, equals - 2), option.substr(equals + 1));
    }
    return given;
}

bool is_numbered(const std::string& paragraph) {
    const std::size_t end = paragraph.find_first_not_of("0123456789");
    return end > 0 && end != std::string::npos && paragraph.compare(end, 2, ". ") == 0;
}

}  // namespace

bool is_among(std::string_view word, std::string_view list) {
    for (std::size_t start = 0; start < list.size();) {
        const std::size_t end = std::min(list.find(' ', start), list.size());
        if (list.substr(start, end - start) == word) return true;
        start = end + 1;
    }
    return false;
}

Redaction::Redaction(const Document& whole, const Disclosure& disclosure)
    : whole_(whole), disclosure_(disclosure), history_(whole.history()) {
    if (const Table* const events = whole.find_table("events")) {
        for (const std::string& name : events->names()) {
            if (!disclosure.allows(name) && name != "snap" &&
                whole.owner_of("events", name).empty())
                withheld_columns_.push_back(name);
        }
    }
    std::vector<Record> records = history_;
    for (const std::string& result : whole.result_names()) records.push_back(whole.summary(result));
    for (const Record& record : records) {
        Json tree = record.json();
        for (const Json* text : texts_in(tree)) texts_.push_back(text->get<std::string>());
    }
    for (const std::string& text : texts_) {
        for (const std::string_view phrase : phrases_in(text)) sources_.try_emplace(phrase);
    }
    find_sources();
}

/// The sentences are few and the cells are many, so it is the cells that are looked up.
void Redaction::find_sources() {
    const auto bits_of = [](double number) { return std::bit_cast<std::uint64_t>(number); };
    std::unordered_map<std::uint64_t, std::vector<Sources*>> numbers;
    for (auto& [phrase, sources] : sources_) {
        if (const auto number = parse_number(phrase)) numbers[bits_of(*number)].push_back(&sources);
    }
    const auto for_each_source = [&](const Column& column, const auto& take) {
        const auto look_up = [&](std::string_view text) {
            if (const auto found = sources_.find(as_phrase(text)); found != sources_.end())
                take(found->second);
        };
        // A column has few values and many rows, so those that were just seen are passed over.
        constexpr unsigned slot_bits = 12;
        constexpr std::size_t remembered = 1U << slot_bits;
        std::vector<std::uint64_t> seen_numbers(column.is_numeric() ? remembered : 0,
                                                bits_of(missing));
        std::vector<std::string_view> seen_texts(column.is_numeric() ? 0 : remembered);
        for (const double number : column.numbers()) {
            // Only the product's top bits tell small whole numbers apart.
            const std::uint64_t bits = bits_of(number);
            const std::size_t slot = bits * 0x9e3779b97f4a7c15U >> (64 - slot_bits);
            if (std::exchange(seen_numbers[slot], bits) == bits || std::isnan(number)) continue;
            if (const auto found = numbers.find(bits_of(std::abs(number)));
                found != numbers.end()) {
                for (Sources* sources : found->second) take(*sources);
            }
        }
        for (std::size_t row = 0; !column.is_numeric() && row < column.size(); ++row) {
            const std::string_view text = column.text(row);
            const std::size_t slot = std::hash<std::string_view>()(text) % remembered;
            if (text.empty() || std::exchange(seen_texts[slot], text) == text) continue;
            look_up(text);
            if (!contains(text, ";")) continue;
            for (const std::string& part : split(text, ';')) look_up(part);
        }
    };
    const auto make_public = [](Sources& sources) { sources.is_public = true; };
    for (const Vocabulary& vocabulary : vocabularies)
        for_each_source(Column::of_texts(split(vocabulary.words, ' ')), make_public);
    for (const std::string& table : whole_.table_names()) {
        for_each_source(Column::of_texts(whole_.table(table).names()), make_public);
        // These quote the columns that a catalogue needs and the data lack.
        if (table.ends_with("_remedies") && whole_.has_column(table, "status")) {
            const Column& statuses = whole_.table(table)["status"];
            for (std::size_t row = 0; row < statuses.size(); ++row)
                for_each_source(Column::of_texts(split(statuses.as_text(row), '\'')), make_public);
        }
        for (const Table::Entry& entry : whole_.table(table).entries()) {
            if (table == "events" && std::find(withheld_columns_.begin(), withheld_columns_.end(),
                                               entry.name) != withheld_columns_.end()) {
                for_each_source(entry.column, [&](Sources& sources) {
                    sources.withheld_columns.insert(entry.name);
                });
            } else if (table == "events" ? disclosure_.names(entry.name)
                                         : table == "edges" && !entry.column.is_numeric()) {
                for_each_source(entry.column, make_public);
            }
        }
    }
}

bool Redaction::is_public(std::string_view phrase) const {
    const auto found = sources_.find(as_phrase(phrase));
    return found != sources_.end() && found->second.is_public;
}

std::vector<std::string> Redaction::columns_in(std::string_view text) const {
    const std::string lower = to_lower(text);
    std::vector<std::string> found;
    for (const std::string& name : withheld_columns_) {
        if (find_whole(lower, to_lower(name)) != std::string::npos) found.push_back(name);
    }
    return found;
}

bool Redaction::allows_column(const std::string& name) const {
    if (whole_.has_column("events", name))
        return disclosure_.allows(name) || !whole_.owner_of("events", name).empty();
    return is_among(name, coarse_periods) || whole_.has_column("edges", name);
}

bool Redaction::allows_condition(const std::string& condition) const {
    if (!focus_condition(condition).empty()) return true;
    std::string bare;  // without its literals
    const std::vector<std::string> pieces = split(condition, '\'');
    for (std::size_t at = 0; at < pieces.size(); at += 2) bare += to_lower(pieces[at]) + " ";
    for (const std::string& name : disclosure_.columns) {
        for (std::size_t at = 0; (at = find_whole(bare, to_lower(name))) != std::string::npos;)
            bare.replace(at, name.size(), " ");
    }
    const std::vector<std::string_view> words = words_in(bare);
    return without_days(condition) == condition && columns_in(bare).empty() &&
           std::all_of(words.begin(), words.end(), [&](std::string_view word) {
               return parse_number(word) || allows_column(std::string(word)) ||
                      is_among(word, "and or not in is null like ilike between");
           });
}

bool Redaction::allows(const Record& step, const std::string& flag,
                       const std::string& value) const {
    if (is_among(flag, "where focus")) return allows_condition(value);
    // These are names and settings. The values are in the table, which has a gate of its own.
    if (step.text("tool") == "lnet-count" && is_among(flag, "by bands")) return true;
    if (flag == "remedies") return value == "built-in";
    if (is_among(flag, "mark weight smooth by value")) return allows_column(value);
    if (is_among(flag, "from to")) return allows_column(step.member("options").text("mark"));
    if (flag.empty() && step.text("tool") == "lnet-build") return false;
    // Formulas are of the roads' columns, and of the mark.
    if (flag.empty() || is_among(flag, "against intensity feature predict set"))
        return !has_withheld_mark(value);
    return is_among(flag, setting_flags);
}

bool Redaction::has_withheld_mark(const std::string& term) const {
    return std::any_of(history_.begin(), history_.end(), [&](const Record& step) {
        const std::string mark = step.member("options").text("mark");
        return step.text("tool") == "lnet-fit" && !mark.empty() && !allows_column(mark) &&
               contains(term, mark);
    });
}

/// The longest first, since one may hold another.
std::vector<std::string> Redaction::withheld_values(const Record& step) const {
    std::vector<std::string> values;
    for (const auto& [flag, value] : given_to(step)) {
        if (!allows(step, flag, value)) values.push_back(value);
    }
    std::sort(values.begin(), values.end(),
              [](const std::string& a, const std::string& b) { return a.size() > b.size(); });
    return values;
}

std::vector<std::string> Redaction::columns_used() const {
    std::set<std::string> used;
    for (const Record& step : history_) {
        for (const auto& [flag, value] : given_to(step)) {
            if (!is_among(flag, "where focus mark weight smooth by value")) continue;
            // lnet-count's words, such as hour, come before columns of those names.
            const bool is_of_counts = step.text("tool") == "lnet-count" && flag == "by";
            std::vector<std::string> sources = whole_.summary(step.text("result")).texts("sources");
            std::erase_if(sources, [](const std::string& one) { return one.starts_with("time."); });
            for (const std::string& name : columns_in(is_of_counts ? join(sources, " ") : value))
                used.insert(name);
        }
    }
    return {used.begin(), used.end()};
}

std::string Redaction::without_days(std::string text) const {
    const auto fits = [&](std::size_t at, std::string_view form) {
        return at + form.size() <= text.size() &&
               std::equal(form.begin(), form.end(), text.data() + at, [](char wanted, char c) {
                   return wanted == '0' ? is_digit(c) : wanted == c || (wanted == 'T' && c == ' ');
               });
    };
    for (std::size_t at = 0; at < text.size() && !disclosure_.names("time"); ++at) {
        if (!fits(at, "0000-00-00")) continue;
        for (const std::string_view finer : {"-00", "T00:00", ":00"}) {
            if (!fits(at + 7, finer)) break;
            text.erase(at + 7, finer.size());
        }
    }
    return text;
}

std::string Redaction::without_quotations(std::string text) const {
    for (std::size_t open = text.find('\''); open != std::string::npos;
         open = text.find('\'', open + 1)) {
        if (open > 0 && is_in_word(text[open - 1])) continue;  // an apostrophe
        std::size_t close = text.find('\'', open + 1);
        while (close < text.size() - 1 && is_in_word(text[close + 1]))
            close = text.find('\'', close + 1);
        close = std::min(close, text.size() - 1);
        if (is_public(text.substr(open, close - open))) {
            open = close;
        } else {
            text.replace(open, close - open + 1, withheld);
        }
    }
    return text;
}

std::optional<std::string> Redaction::redacted(const Record& step, std::string text) const {
    if (step.text("tool") == "lnet-build")
        return is_public(text) ? std::optional(text) : std::nullopt;
    for (const auto& [flag, value] : given_to(step)) {
        if (value == text && allows(step, flag, value))
            return flag == "until" || flag == "backtest" ? without_days(text) : text;
    }
    const std::vector<std::string> values = withheld_values(step);
    const std::vector<std::string> named = columns_in(text + " " + join(values, " "));
    for (const std::string& value : values) {
        for (std::size_t at = 0; (at = find_whole(text, value, at)) != std::string::npos;
             at += withheld.size())
            text.replace(at, value.size(), withheld);
    }
    // A model's term runs the mark's name and a value together, as one word.
    if (step.text("tool") == "lnet-fit" && has_withheld_mark(text)) return std::nullopt;
    text = without_quotations(without_days(text));
    const std::vector<std::string> in_text = columns_in(text);
    for (const std::string_view phrase : phrases_in(text)) {
        const auto found = sources_.find(phrase);
        if (found == sources_.end() || found->second.withheld_columns.empty() ||
            phrase == as_phrase(withheld))
            continue;
        // "No" or "12" is in many a sentence, and tells nothing unless its column is in question.
        const bool is_telling = phrase.size() > 4 && !found->second.is_public &&
                                !(phrase.size() == 7 && parse_moment(phrase));
        const std::vector<std::string>& suspects = parse_number(phrase) ? in_text : named;
        if (is_telling ||
            std::any_of(suspects.begin(), suspects.end(), [&](const std::string& name) {
                return found->second.withheld_columns.contains(name);
            }))
            return std::nullopt;
    }
    return text;
}

std::optional<std::string> Redaction::sentence(const Record& step, const std::string& text) const {
    const std::vector<std::string_view> words = words_in(text);
    const bool has_small_count = std::any_of(words.begin(), words.end(), [&](auto word) {
        return word.size() == 1 && word != "0" && is_digit(word[0]) &&
               disclosure_.hides(word[0] - '0');
    });
    return has_small_count ? std::nullopt : redacted(step, text);
}

Record Redaction::step(const Record& whole) const {
    const auto shown = [&](const std::string& flag, const std::string& value) {
        return allows(whole, flag, value) ? value : std::string(withheld);
    };
    std::vector<std::string> arguments = whole.texts("arguments");
    for (std::string& argument : arguments) argument = shown("", argument);
    Json options = whole.member("options").json();
    for (const auto& option : options.items()) {
        for (Json* value : texts_in(option.value()))
            *value = shown(option.key(), value->get<std::string>());
    }
    const bool is_build = whole.text("tool") == "lnet-build";
    const bool has_list = whole_.find_table(whole.text("result") + "_lines") != nullptr;
    std::vector<std::string> report;
    std::size_t left_out = 0;
    bool made_events = whole.text("tool") == "lnet-sim";
    for (const std::string& paragraph : whole.texts("report")) {
        made_events = made_events || (is_build && paragraph.starts_with("Kept "));
        if (is_build || (has_list && is_numbered(paragraph))) continue;  // the list has those
        // So has the table of counts; and a share could give away a count that it hides.
        if (whole.text("tool") == "lnet-count" &&
            (paragraph.starts_with(' ') ||
             (!disclosure_.has_events && contains(paragraph, "% of"))))
            continue;
        const std::optional<std::string> words = sentence(whole, paragraph);
        words ? report.push_back(*words) : static_cast<void>(++left_out);
    }
    if (left_out > 0)
        report.push_back(count_of(left_out, "paragraph that may tell of single records is",
                                  "paragraphs that may tell of single records are") +
                         " withheld.");
    Record step;
    step.set("tool", whole.text("tool")).set("result", whole.text("result"));
    step.set("arguments", arguments).set("options", Record(std::move(options)));
    return step.set("report", report).set_flag("made_events", made_events);
}

Record Redaction::summary(const std::string& result) const {
    Record step;
    if (result == "build") step.set("tool", "lnet-build");
    for (const Record& one : history_) {
        if (one.text("result") == result) step = one;
    }
    const Record whole = whole_.summary(result);
    Json tree = whole.json();
    for (Json* text : texts_in(tree))
        *text = redacted(step, text->get<std::string>()).value_or(std::string(withheld));
    Record summary(std::move(tree));
    if (const std::string focus = whole.text("focus"); !focus.empty())
        summary.set("focus", allows_condition(focus) ? focus : std::string(withheld));
    std::vector<std::string> warnings = whole.texts("warnings");
    for (std::string& warning : warnings)
        warning = sentence(step, warning).value_or(std::string(withheld));
    return summary.set("warnings", warnings);
}

}  // namespace lnet::views
