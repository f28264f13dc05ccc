#include "safety/focus.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "columns/vocabulary.hpp"
#include "conditions/sql_filter.hpp"
#include "document/event_details.hpp"
#include "ingest/names.hpp"

namespace lnet::safety {
namespace {

/// A focus with no operator is a word or a column, so a mistake in it is best met with the words.
void check_focus_words(const Table& events, const std::string& focus) {
    const auto is_plain = [](char c) { return is_letter(c) || c == '_' || c == ','; };
    if (!std::ranges::all_of(focus, is_plain) || match_name(events.names(), focus)) return;
    std::string words = "severe";
    for (const Vocabulary& vocabulary : vocabularies) words.append(" ").append(vocabulary.words);
    throw DataError("--focus: {} is not a column, a condition or a list of these words: {}",
                    in_quotes(focus), words);
}

void warn_of_unrecorded(const Document& document, const ConditionTerms& terms, const Warn& warn) {
    const Table& events = document.table("events");
    const Record unrecorded = document.summary("build").member("unrecorded");
    const auto tell = [&](const std::string& key, const std::string& what) {
        if (const std::vector<std::string> files = unrecorded.texts(key); !files.empty())
            warn(fmt::format(
                "--focus: no accident in {} is recorded with {}, so the focus may miss some there; "
                "lnet-build --alias, --labels or --define can say how it is written",
                list_names(files), what));
    };
    for (const std::string& written : terms.columns) {
        const std::string column = match_name(events.names(), written).value_or(written);
        const Vocabulary* const vocabulary = vocabulary_of(column);
        tell(column, vocabulary != nullptr ? "its " + to_lower(vocabulary->label)
                                           : "a value of " + in_quotes(column));
        for (const std::string& text : terms.texts) {
            if (column == "build_user") tell("user:" + to_lower(text), "a " + to_lower(text));
        }
        if (column != "build_severity" || std::ranges::count(terms.texts, "injury") > 0 ||
            std::ranges::count(terms.texts, "serious") +
                    std::ranges::count(terms.texts, "slight") ==
                0)
            continue;
        const Column& severities = events[column];
        std::size_t ungraded = 0;
        for (std::size_t row = 0; row < severities.size(); ++row)
            ungraded += severities.as_text(row) == "injury" ? 1U : 0U;
        if (ungraded > 0)
            warn(
                fmt::format("--focus: {} an injury of unknown degree, which counts as neither "
                            "serious nor slight",
                            count_of(ungraded, "accident has", "accidents have")));
    }
}

}  // namespace

std::string unambiguous_focus(const Document& document, const std::string& focus) {
    if (focus_condition(focus).empty() || document.events().empty()) return focus;
    const Table& events = document.table("events");
    const std::optional<std::string> column = match_name(events.names(), focus);
    if (!column || !events[*column].is_numeric()) return focus;
    const Record sources = document.summary("build").member("vocabulary");
    for (const char* kind : {"severity", "user"}) {
        if (match_name(sources.texts(kind), *column)) return focus;
    }
    return fmt::format("\"{}\" <> 0", *column);
}

std::vector<bool> events_in_focus(const Document& document, const std::string& focus,
                                  const Warn& warn) {
    if (focus.empty() || document.events().empty())
        return std::vector(document.events().size(), true);
    const Table& events = document.table("events");
    std::string condition = focus_condition(focus);
    for (const Vocabulary& vocabulary : vocabularies) {
        if (contains(condition, vocabulary.column) && !events.has(vocabulary.column))
            throw DataError(
                "--focus {} needs each accident's {}, which was not found; give it with lnet-build "
                "--labels or --define, as lnet-vocabulary(7) shows",
                focus, to_lower(vocabulary.label));
    }
    if (condition.empty()) {
        check_focus_words(events, focus);
        condition = focus;
    }
    std::vector<bool> chosen =
        events_where(events, condition, "--focus", warn, event_details(document));
    warn_of_unrecorded(document, terms_in(condition), warn);
    return chosen;
}

}  // namespace lnet::safety
