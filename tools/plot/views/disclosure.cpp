#include "views/disclosure.hpp"

#include <algorithm>
#include <chrono>
#include <set>
#include <unordered_map>

#include "base/text.hpp"
#include "columns/times.hpp"
#include "columns/vocabulary.hpp"
#include "document/network_tables.hpp"
#include "views/published_counts.hpp"
#include "views/published_programme.hpp"
#include "views/redaction.hpp"

namespace lnet::views {
namespace {

template <typename Change>
Column changed_texts(const Column& column, const Change& change) {
    Column texts(Column::Kind::text);
    for (std::size_t row = 0; row < column.size(); ++row) {
        const std::string text = column.is_null(row) ? "" : change(plain_text(column, row), row);
        text.empty() ? texts.push_null() : texts.push_text(text);
    }
    return texts;
}

/// A file's own column can have the name of one of lnet's.
std::string own_words(const Vocabulary& vocabulary, const std::string& list) {
    if (list.empty() && vocabulary.column == "build_user") return "other";  // which is not unknown
    std::vector<std::string> words = split(list, ';');
    std::erase_if(words,
                  [&](const std::string& word) { return !is_among(word, vocabulary.words); });
    return join(words, ";");
}

/// Each different cell is read once.
Column in_own_words(const Vocabulary& vocabulary, const Column& column) {
    std::unordered_map<std::string, std::string> known;
    return changed_texts(column, [&](const std::string& text, std::size_t) {
        const auto [entry, is_new] = known.try_emplace(text);
        if (is_new) entry->second = own_words(vocabulary, text);
        return entry->second;
    });
}

bool grades_injuries(const Document& document) {
    if (!document.has_column("events", "build_severity")) return true;
    const Column& severities = document.table("events")["build_severity"];
    bool has_injuries = false;
    for (std::size_t row = 0; row < severities.size(); ++row) {
        const std::string word = severities.as_text(row);
        if (word == "serious" || word == "slight") return true;
        has_injuries = has_injuries || word == "injury";
    }
    return !has_injuries;
}

/// A trait that may not be told keeps only its place.
Table published_traits(const Table& traits, const Disclosure& disclosure) {
    const std::vector<double>& counts = numeric_column(traits, "traits", "observed");
    const std::vector<double>& totals = numeric_column(traits, "traits", "of");
    std::vector<std::size_t> rows(traits.rows());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const std::string mark = traits["mark"].as_text(row);
        const Vocabulary* const vocabulary = vocabulary_of(mark);
        const std::string value = traits["value"].as_text(row);
        const bool is_allowed =
            disclosure.names(mark) || mark == "time" ||
            (vocabulary != nullptr && (value == "severe" || is_among(value, vocabulary->words)));
        const double others = totals[row] - counts[row];
        const bool is_small =
            disclosure.hides(counts[row]) || (others > 0.0 && disclosure.hides(others));
        rows[row] = is_allowed && !is_small ? row : no_row;
    }
    Table table = traits.select(rows);
    table.set("rank", traits["rank"]);
    // The sheets chart these counts, and a second copy would undo the suppression there.
    for (const char* figure : {"observed", "of", "expected", "share"}) {
        if (!disclosure.has_events) table.remove(figure);
    }
    return table;
}

/// Which column a change in recording affects, if that column may be shown, and which of lnet's
/// words.
void add_changed_columns(const Table& whole, const Disclosure& disclosure, Table& table) {
    if (!whole.has("column") || !whole.has("value")) return;
    table.set("column", changed_texts(whole["column"], [&](const std::string& name, std::size_t) {
                  return disclosure.allows(name) ? name : "";
              }));
    table.set("value", changed_texts(whole["value"], [&](const std::string& word, std::size_t row) {
                  const Vocabulary* const vocabulary = vocabulary_of(whole["column"].as_text(row));
                  return vocabulary != nullptr && is_among(word, vocabulary->words) ? word : "";
              }));
}

/// Numbers pass. Text passes only in the columns listed here, since any other may quote a record.
Table published_table(const std::string& name, const Table& whole, const Disclosure& disclosure,
                      const Redaction& redaction) {
    if (is_among(name, "vertices edges shapes lixels")) return whole;
    if (name.ends_with("_traits") && whole.has("mark")) return published_traits(whole, disclosure);
    Table table;
    for (const auto& [key, column] : whole.entries()) {
        // The evidence against a false place quotes no record, but may have small counts.
        const bool is_suspicion =
            whole.has("suspect_evidence") &&
            (key == "suspect" || (key == "suspect_evidence" && disclosure.has_events));
        if (column.is_numeric() || is_suspicion ||
            disclosure.names(fmt::format("{}.{}", name, key)) ||
            is_among(key, "name id kind change method covariate status note date reason route")) {
            table.set(key, column);
        } else if (is_among(key, "time from until")) {
            table.set(key, changed_texts(column, [&](const std::string& text, std::size_t) {
                          return redaction.without_days(text);
                      }));
        } else if (is_among(key, "term variable")) {
            table.set(key, changed_texts(column, [&](const std::string& text, std::size_t row) {
                          return redaction.has_withheld_mark(text)
                                     ? fmt::format("{} {}", withheld, row + 1)
                                     : text;
                      }));
        } else {
            table.set(key, Column::of_nulls(column.size()));
        }
    }
    if (name == "coverage") add_changed_columns(whole, disclosure, table);
    return table;
}

/// Areas come from a column of the roads or of the events, and pass if that column may be shown.
Column published_areas(const Column& areas, const Document& whole, const Disclosure& disclosure) {
    std::set<std::string> unseen;
    for (std::size_t row = 0; row < areas.size(); ++row) unseen.insert(areas.as_text(row));
    unseen.erase("");
    const bool are_codes = unseen.empty() || parse_number(*unseen.begin());
    for (const std::string table : {"edges", "events"}) {
        for (const auto& [key, column] : whole.table(table).entries()) {
            if (table == "events" && !disclosure.names(key)) continue;
            if (column.is_numeric() && !are_codes) continue;
            std::set<std::string> left = unseen;
            for (std::size_t row = 0; row < column.size() && !left.empty(); ++row) {
                if (!column.is_null(row)) left.erase(std::string(trim(plain_text(column, row))));
            }
            if (left.empty()) return areas;
        }
    }
    return Column::of_nulls(areas.size());
}

std::vector<std::size_t> rows_without_small(const Table& table, std::string_view counts,
                                            const Disclosure& disclosure) {
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const bool is_small =
            std::any_of(table.entries().begin(), table.entries().end(), [&](const auto& entry) {
                return entry.column.is_numeric() && is_among(entry.name, counts) &&
                       disclosure.hides(entry.column.numbers()[row]);
            });
        if (!is_small) rows.push_back(row);
    }
    return rows;
}

/// Of a table of places. One that is listed for its few accidents is left out. One that is listed
/// for another reason stays, without the figures from which its count could be worked out.
void suppress_small_counts(Document& document, const std::string& name,
                           const Disclosure& disclosure) {
    const Table whole = document.table(name);
    const std::vector<std::size_t> kept = rows_without_small(whole, "observed events", disclosure);
    if (const Table* const lines = document.find_table(name + "_lines")) {
        std::vector<std::size_t> pieces;
        Column owners;
        const auto rows = read_row_numbers(*lines, name + "_lines", "row", whole.rows());
        for (std::size_t piece = 0; piece < rows.size(); ++piece) {
            const auto found = std::lower_bound(kept.begin(), kept.end(), rows[piece]);
            if (found == kept.end() || *found != rows[piece]) continue;
            pieces.push_back(piece);
            owners.push_number(as_double(found - kept.begin()));
        }
        document.set_table(name + "_lines", lines->select(pieces));
        document.set_column(name + "_lines", "row", std::move(owners));
    }
    Table table = whole.select(kept);
    // The sheets chart these, and a second copy would undo the suppression there.
    for (const char* part : {"fatal", "serious", "weighted"}) table.remove(part);
    std::vector<std::size_t> shown(table.rows(), no_row);
    for (const std::size_t row : rows_without_small(table, "before after since", disclosure))
        shown[row] = row;
    for (const std::string& key : table.names()) {
        if (table[key].is_numeric() &&
            !is_among(key, "rank id x y lon lat length p_value years_before years_after"))
            table.set(key, table[key].select(shown));
    }
    document.set_table(name, std::move(table));
}

Record published_summary(const Document& whole, const std::string& result,
                         const Disclosure& disclosure, const Redaction& redaction) {
    const Record own = whole.summary(result);
    Record summary = redaction.summary(result);
    const std::optional<Moment> first = parse_moment(own.text("from"));
    const std::optional<Moment> last = parse_moment(own.text("until"));
    if (first && last) summary.set("period_days", as_double(last->day - first->day + 1));
    for (const char* count : {"events", "before", "after"}) {
        if (disclosure.hides(own.number(count))) summary.set_null(count);
    }
    return summary;
}

}  // namespace

bool Disclosure::names(std::string_view column) const {
    return std::find(columns.begin(), columns.end(), column) != columns.end();
}

bool Disclosure::allows(std::string_view column) const {
    return is_among(column, "edge offset x y time") || vocabulary_of(column) != nullptr ||
           names(column);
}

std::vector<double> Disclosure::suppressed(std::vector<double> counts) const {
    double hidden = 0.0;
    double* least = nullptr;
    for (double& count : counts) {
        if (hides(count)) {
            hidden += std::exchange(count, missing);
        } else if (least == nullptr || count < *least) {
            least = &count;
        }
    }
    if (hidden > 0.0 && hides(hidden) && least != nullptr) *least = missing;
    return counts;
}

bool Disclosure::allows_view(const std::string& view) const {
    // These are of models, or of all the accidents together. In others a lone accident can show.
    return has_events ||
           is_among(view,
                    "risk:map risk:backtest corridors:curve kfunc:curve orient:rose "
                    "orient:direction rho:curve "
                    "clutter:entropy lisna:correlogram fit:coefficients fit:path fit:contrast "
                    "fit:curves fit:map dist:map count:chart count:rate programme:curve "
                    "programme:backtest rho:gains rho:loadings rho:map");
}

Published::Published(const Document& whole, Disclosure allowed) : disclosure(std::move(allowed)) {
    const Redaction redaction(whole, disclosure);
    document.set_crs(whole.crs(), whole.source_crs());
    for (const std::string& result : whole.result_names()) {
        if (const std::string tool = whole.tool_of(result); !tool.empty())
            document.store(Result(tool, result));
        document.set_summary(result, published_summary(whole, result, disclosure, redaction));
    }
    if (whole.tool_of("study").empty()) {
        Record study;  // only the names of the roads' columns: a focus may quote a record
        for (const char* flag : {"name", "class", "exposure", "units"})
            study.set(flag, whole.summary("study").text(flag));
        document.set_summary("study", study);
    }
    for (const Record& step : whole.history()) document.add_history(redaction.step(step));
    for (const std::string& name : whole.table_names()) {
        if (name != "events" && name != "study_fits" && name != "file_rows")
            document.set_table(name,
                               published_table(name, whole.table(name), disclosure, redaction));
    }
    for (const std::string& result : whole.result_names()) {
        if (whole.tool_of(result) == "programme") publish_programme(whole, result, document);
    }
    is_graded = grades_injuries(whole);
    for (const std::string& name : document.table_names()) {
        if (!is_graded && name != "edges" && document.has_column(name, "serious")) {
            Table table = document.table(name);
            table.remove("serious");
            document.set_table(name, std::move(table));
        }
        if (whole.has_column(name, "area") && whole.has_column(name, "level_of_service"))
            document.set_column(name, "area",
                                published_areas(whole.table(name)["area"], whole, disclosure));
        if (!disclosure.has_events && name != "edges" && !name.ends_with("_traits") &&
            document.has_column(name, "name"))
            suppress_small_counts(document, name, disclosure);
    }
    for (const std::string& result : whole.result_names()) {
        if (whole.tool_of(result) != "count") continue;
        const std::string name = result == "count" ? "counts" : result;
        document.set_table(name,
                           published_counts(whole.table(name), whole.summary(result), disclosure));
    }
    if (whole.find_table("events") != nullptr) add_events(whole);
    withheld_columns = redaction.columns_used();
}

void Published::add_events(const Document& whole) {
    const Table& all = whole.table("events");
    for (const std::string& name : disclosure.columns) {
        const std::size_t dot = name.find('.');
        if (!all.has(name) &&
            (dot == std::string::npos || whole.find_table(name.substr(0, dot)) == nullptr))
            throw DataError("events have no column {}; their columns are: {}", in_quotes(name),
                            list_names(all.names()));
    }
    Table events;
    for (const auto& [name, column] : all.entries()) {
        const Vocabulary* const vocabulary = vocabulary_of(name);
        const std::string owner = whole.owner_of("events", name);
        if (vocabulary != nullptr && !disclosure.names(name)) {
            events.set(name, in_own_words(*vocabulary, column));
        } else if (disclosure.allows(name) ||
                   // Which accidents count in a result tells which of them meet its condition.
                   (!owner.empty() && column.is_numeric() &&
                    document.summary(owner).text("focus") != withheld)) {
            events.set(name, column);
        }
    }
    const auto times = event_times(whole, [](const std::string& /*warning*/) {});
    Column months(Column::Kind::text);
    const Column* const stated = all.find("time");  // there, if any event has a time
    for (std::size_t event = 0; event < times.size(); ++event) {
        const std::optional<Moment>& time = times[event];
        const bool has_day = time && time->precision() <= Precision::day;
        weekdays.push_back(
            has_day ? std::chrono::weekday(std::chrono::sys_days(std::chrono::days(time->day)))
                          .iso_encoding()
                    : 0);
        hours.push_back(
            time && time->seconds ? static_cast<std::uint32_t>(*time->seconds / 3600 % 24 + 1) : 0);
        at_midnight += time && time->seconds == 0 ? 1U : 0U;
        time ? months.push_text(stated->as_text(event).substr(0, 7)) : months.push_null();
    }
    if (events.has("time") && !disclosure.names("time")) events.set("time", std::move(months));
    document.set_table("events", std::move(events));

    if (const TimeSpan span(times); !span.empty()) {
        // Accidents seldom fall on the very first and last days of an export.
        constexpr int slack = 7;
        const auto month_start = [](int day) {
            return parse_moment(date_text(day).substr(0, 7)).value_or(Moment{day, {}}).day;
        };
        first_day = add_months(month_start(span.first - slack - 1), 1);
        last_day = month_start(span.last + slack + 1) - 1;
    }
}

}  // namespace lnet::views
