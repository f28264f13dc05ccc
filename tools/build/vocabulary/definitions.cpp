#include "vocabulary/definitions.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "conditions/sql_filter.hpp"
#include "ingest/names.hpp"

namespace lnet::vocab {

Definitions::Definitions(const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
        const std::size_t equals = text.find('=');
        const std::string name = to_lower(trim(text.substr(0, equals)));
        const std::vector<std::string> parts = split(name, ':');
        const auto* const kind = std::ranges::find_if(
            kinds, [&](Kind one) { return parts.size() == 2 && kind_name(one) == parts[0]; });
        if (kind == kinds.end() || equals == std::string::npos || equals + 1 == text.size())
            throw UsageError(
                "--define: {} is not KIND:WORD=SQL, as in 'user:pedestrian=PED_COUNT > 0'; KIND is "
                "severity, user, collision, light or surface",
                in_quotes(text));
        const Words word = word_named(*kind, parts[1]);
        if (word == 0)
            throw UsageError("--define: {} is not a word for {}; they are: {}", in_quotes(parts[1]),
                             parts[0], join(words_of(*kind), ", "));
        definitions_.push_back({name, *kind, word, text.substr(equals + 1)});
    }
}

void Definitions::apply(const EventFile& file, SheetReading& reading,
                        std::vector<Meaning>& attached, const Warn& warn) {
    if (definitions_.empty() || reading.rows.empty()) return;
    Table cells = file.layer.sheet.cells;
    for (const auto& [name, column] : file.linked.entries()) cells.set(name, column);
    if (!file.time_columns.empty()) cells.set("time", file.times);
    std::vector<DetailRows> details = list_details(cells, file.layer.sheet.lists);
    details.insert(details.end(), file.attached.begin(), file.attached.end());

    std::vector<Meaning> defined(reading.rows.size());
    Meaning applied;
    for (Definition& definition : definitions_) {
        const std::string flag = "--define " + definition.name;
        const auto holds = [&](const std::string& condition, const Warn& tell) {
            return rows_where(cells, defined.size(), condition, file.style, flag, tell, {},
                              details);
        };
        const std::vector<std::string> named = terms_in(definition.condition).columns;
        const auto lacked = std::ranges::find_if(
            named, [&](const std::string& name) { return !match_name(cells.names(), name); });
        if (lacked != named.end()) {
            definition.problem = fmt::format(
                "{}: {} has no column {}. Text goes in 'single quotes'. Its columns are: {}", flag,
                file.name, in_quotes(*lacked), list_names(cells.names()));
            continue;
        }
        const std::vector<bool> yes = holds(definition.condition, warn);
        // Neither holds where the columns are null.
        const std::vector<bool> no =
            holds("NOT (" + definition.condition + ")", [](const std::string& /*said*/) {});
        for (std::size_t row = 0; row < defined.size(); ++row)
            defined[row].words.at(definition.kind) |= yes[row]  ? definition.word
                                                      : no[row] ? recorded
                                                                : 0;
        definition.is_used = true;
        applied.words.at(definition.kind) |= definition.word;
        reading.sources.columns.at(definition.kind).emplace_back("--define");
    }
    reading.sources.users |= applied.words[user];
    std::set<std::string> passed;
    for (const Definition& definition : definitions_) {
        if ((applied.words.at(definition.kind) & definition.word) == 0 &&
            passed.insert(definition.name).second)
            gaps_.push_back(fmt::format(
                "--define {} is not applied to {}, which lacks its columns; add another for that "
                "file, or --alias",
                definition.name, file.name));
    }
    for (std::size_t row = 0; row < defined.size(); ++row) {
        for (const Kind kind : kinds) {
            const Words own = defined[row].words.at(kind);
            // Severities and road users add up; of the others an accident has one.
            const bool replaces = kind != severity && kind != user && (own & every_word) != 0;
            const Words removed = replaces ? every_word : applied.words.at(kind);
            attached[row].words.at(kind) &= ~removed;
            Words& words = reading.rows[row].words.at(kind);
            words = (words & ~removed & ((own & every_word) != 0 ? ~unclear : ~Words{0})) | own;
        }
        if ((applied.words[severity] | defined[row].words[severity]) == 0) continue;
        for (SheetReading::Grades& grades : reading.grades)
            grades.of_row[row] = reading.rows[row].worst();
    }
}

void Definitions::check_used(const Warn& warn) const {
    for (const Definition& definition : definitions_) {
        if (!definition.is_used && !definition.problem.empty())
            throw DataError("{}", definition.problem);
    }
    for (const std::string& gap : gaps_) warn(gap);
}

}  // namespace lnet::vocab
