#include "vocabulary/sheet_reading.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "vocabulary/phrases.hpp"
#include "vocabulary/standards.hpp"

namespace lnet::vocab {
namespace {

/// More distinct values than this are not words of one kind, unless the heading says so.
constexpr std::size_t most_values = 64;
/// A larger number is a code or a traffic count, and not the people in one accident.
constexpr double most_people = 500.0;

void add_once(std::vector<std::string>& list, const std::string& item) {
    if (std::ranges::find(list, item) == list.end()) list.push_back(item);
}

/// A column's distinct values in some rows.
struct Values {
    struct Value {
        std::string text;
        std::size_t first_row = 0, rows = 0;
    };
    std::vector<Value> distinct;
    std::vector<std::uint32_t> of_row;  ///< in the order of those rows

    /// Empty if there are more than `most`.
    Values(const Column& cells, const std::vector<std::size_t>& rows, std::size_t most) {
        std::unordered_map<std::string, std::uint32_t> places;
        for (const std::size_t row : rows) {
            const auto [place, is_new] =
                places.try_emplace(cells.as_text(row), static_cast<std::uint32_t>(distinct.size()));
            if (is_new) distinct.push_back({place->first, row});
            if (distinct.size() > most) {
                distinct.clear();
                return;
            }
            ++distinct[place->second].rows;
            of_row.push_back(place->second);
        }
    }
};

/// A look at a few cells, which spares the many columns of numbers a full reading.
bool may_hold_words(const Column& cells, const std::vector<std::size_t>& rows) {
    if (cells.is_numeric()) return false;
    bool is_blank = true;
    for (std::size_t at = 0; at < rows.size(); at += 1 + rows.size() / 64) {
        const std::string_view text = cells.text(rows[at]);
        if (text.size() > 2 && std::ranges::any_of(text, is_letter)) return true;
        is_blank = is_blank && text.empty();
    }
    return is_blank;
}

/// What a column's values mean as one kind.
struct ValueReading {
    std::vector<std::optional<Words>> of_value;
    Words found = 0;
    std::size_t known = 0, unknown = 0;  ///< rows
    bool has_standard_codes = false;

    /// With no help from the heading, it takes two words, one of which no other topic uses.
    [[nodiscard]] bool proves(Kind kind) const {
        constexpr std::array telling{"fatal", "pedestrian cyclist", "rear_end", "dark", "wet"};
        Words signs = 0;
        for (const std::string& word : split(telling.at(kind), ' '))
            signs |= word_named(kind, word);
        return (found & signs) != 0 && std::popcount(found & every_word) > 1 && known >= unknown;
    }
};

/// A column of counts or flags.
struct Counts {
    std::string heading;
    Counted counted;
    std::vector<double> of_row;  ///< in the order of the rows read; missing if not recorded
};

/// Nothing unless every value is a count, a yes or a no, or says that it is not known.
std::optional<Counts> read_counts(const std::string& heading, Counted counted,
                                  const Values& values) {
    std::vector<double> numbers;
    double largest = 0.0;
    bool has_zero = false, has_blank = false, has_words = false;
    for (const Values::Value& value : values.distinct) {
        std::optional<double> number = parse_cell_number(value.text, DecimalMark::unknown);
        if (!number) {
            number = flag_value(value.text);
            has_words = has_words || number;
        }
        if (!number && words_in_value(light, value.text) != Words{0}) return std::nullopt;
        const double count = number.value_or(-1.0);
        if (count != std::floor(count) || count > most_people) return std::nullopt;
        numbers.push_back(count < 0.0 ? missing : count);
        largest = std::max(largest, count);
        has_zero = has_zero || count == 0.0;
        has_blank = has_blank || value.text.empty();
    }
    // Without a 0, the values 1 and 2 may be yes and no.
    if (largest > 1.0 && (counted.may_be_code || !(counted.is_number || has_zero || has_blank)))
        return std::nullopt;
    if (largest == 0.0 && !has_zero) return std::nullopt;
    counted.is_number = !has_words && (counted.is_number || largest > 1.0);
    for (std::size_t at = 0; at < numbers.size(); ++at) {
        if (!has_zero && values.distinct[at].text.empty()) numbers[at] = 0.0;
    }
    Counts counts{heading, counted, {}};
    counts.of_row.reserve(values.of_row.size());
    for (const std::uint32_t value : values.of_row) counts.of_row.push_back(numbers[value]);
    return counts;
}

class SheetReader {
public:
    SheetReader(const Sheet& sheet, const std::vector<std::size_t>& rows, const ReadingRules& rules)
        : sheet_(sheet), rows_(rows), rules_(rules) {
        reading_.rows.resize(sheet.lines.size());
        if (!rules.literal) standard_ = standard_columns(sheet.cells);
    }

    SheetReading read() {
        for (const auto& [heading, cells] : sheet_.cells.entries()) {
            if (rules_.literal && !is_stated(heading)) continue;
            if (!take_counts(heading, cells)) take_words(heading, cells);
        }
        grade_by_counts();
        for (Meaning& row : reading_.rows) {
            if ((row.words[severity] & every_word) != 0) row.words[severity] &= ~unclear;
        }
        return std::move(reading_);
    }

private:
    [[nodiscard]] bool is_stated(const std::string& heading) const {
        return rules_.severity_columns && std::ranges::count(*rules_.severity_columns, heading) > 0;
    }

    [[nodiscard]] bool may_give(Kind kind, const std::string& heading) const {
        return kind == severity && rules_.severity_columns ? is_stated(heading) : !rules_.literal;
    }

    [[nodiscard]] const StandardColumn* in_standard(const std::string& heading, Kind kind) const {
        const auto found = standard_.find({heading, kind});
        return found == standard_.end() ? nullptr : &found->second;
    }

    [[nodiscard]] std::optional<Counted> counted_in(const std::string& heading) const {
        const StandardColumn* const people = in_standard(heading, severity);
        const StandardColumn* const users = in_standard(heading, user);
        if (people != nullptr && people->counts != 0)
            return Counted{static_cast<Severity>(std::countr_zero(people->counts)), 0, true};
        if (users != nullptr && users->counts != 0)
            return Counted{Severity::unknown, users->counts, true};
        return people != nullptr || users != nullptr ? std::nullopt : counted_by(heading);
    }

    bool take_counts(const std::string& heading, const Column& cells) {
        const std::optional<Counted> counted = counted_in(heading);
        if (!counted || (is_stated(heading) && !rules_.severity_values.empty())) return false;
        std::optional<Counts> counts =
            read_counts(heading, *counted, Values(cells, rows_, most_values));
        if (!counts) return false;
        if ((counted->users & every_word) != 0 && may_give(user, heading)) {
            for (std::size_t at = 0; at < rows_.size(); ++at) {
                const double count = counts->of_row[at];
                if (count >= 0.0)
                    reading_.rows[rows_[at]].words[user] |= count > 0.0 ? counted->users : recorded;
            }
            reading_.sources.columns[user].push_back(heading);
            reading_.sources.users |= counted->users;
        }
        if (counted->level == Severity::unknown) return !is_stated(heading);
        keep_people(*counts);
        if (may_give(severity, heading)) casualties_.push_back(std::move(*counts));
        return true;
    }

    void keep_people(const Counts& counts) {
        const auto level = static_cast<std::size_t>(counts.counted.level);
        if (!counts.counted.is_number || counts.counted.users != 0 ||
            level >= people_columns.size())
            return;
        for (std::size_t at = 0; at < rows_.size(); ++at) {
            double& people = reading_.rows[rows_[at]].people.at(level);
            people = std::fmax(people, counts.of_row[at]);
        }
    }

    [[nodiscard]] ValueReading read_values(Kind kind, const std::string& heading,
                                           const Values& values) const {
        const StandardColumn* const standard = in_standard(heading, kind);
        ValueReading read;
        // Letters are KABCO only with its K or O, for A, B and C alone could be any scale.
        const bool has_letters =
            is_stated(heading) ||
            (names_kind(severity, heading) &&
             std::ranges::any_of(values.distinct, [](const Values::Value& value) {
                 return value.text.size() == 1 && contains("KOko", value.text);
             }));
        for (const Values::Value& value : values.distinct) {
            const std::string code = code_key(value.text);
            std::optional<Words> words;
            if (kind == severity && rules_.severity_values.contains(code)) {
                words = rules_.severity_values.at(code);
            } else if (standard != nullptr && standard->codes.contains(code)) {
                words = standard->codes.at(code);
                read.has_standard_codes = true;
            } else if (code.size() != 1 || has_letters || !is_letter(code[0])) {
                words = words_in_value(kind, value.text);
            }
            // A rear-end collision is not one with a pedestrian.
            if (kind == user && !words && words_in_value(collision, value.text).value_or(0) != 0)
                words = recorded;
            // "Other", of the thing that was hit, is no type of collision.
            if (kind == collision && words == (word_named(kind, "other") | recorded) &&
                names_kind(user, heading))
                words = 0;
            read.of_value.push_back(words);
            read.found |= words.value_or(0);
            if (words != Words{0}) (words ? read.known : read.unknown) += value.rows;
        }
        return read;
    }

    void take_words(const std::string& heading, const Column& cells) {
        const bool has_words = may_hold_words(cells, rows_) && !mentions("unrelated", heading);
        std::optional<Values> values;
        std::array<bool, kinds.size()> is_named{};
        for (const Kind kind : kinds)
            is_named.at(kind) = in_standard(heading, kind) != nullptr ||
                                names_kind(kind, heading) ||
                                (kind == severity && is_stated(heading));
        for (const Kind kind : kinds) {
            if (!may_give(kind, heading) || !(is_named.at(kind) || has_words)) continue;
            if (!values)
                values.emplace(cells, rows_,
                               std::ranges::count(is_named, true) > 0 ? no_row : most_values);
            if (!is_named.at(kind) && values->distinct.size() > most_values) continue;
            const ValueReading read = read_values(kind, heading, *values);
            const bool is_sure =
                kind == severity ? is_stated(heading) || (is_named[severity] && read.known > 0 &&
                                                          read.known >= read.unknown)
                                 : (is_named.at(kind) && read.known > 0) ||
                                       (kind == user && is_named[collision] &&
                                        in_standard(heading, collision) == nullptr &&
                                        (read.found & every_word) != 0);
            if (is_sure || read.proves(kind)) {
                apply(kind, heading, *values, read);
            } else if (kind == severity && is_named[severity] && read.unknown > 0) {
                reading_.sources.coded_severities.push_back(heading);
            }
        }
    }

    void apply(Kind kind, const std::string& heading, const Values& values,
               const ValueReading& read) {
        Sources& sources = reading_.sources;
        std::vector<std::string> refused;
        for (std::size_t at = 0; at < values.distinct.size(); ++at) {
            if (read.of_value[at]) continue;
            const Values::Value& value = values.distinct[at];
            refused.push_back(
                fmt::format("{} (row {})", in_quotes(value.text), sheet_.lines[value.first_row]));
            // Most kinds of vehicle are none of the road users, and no type of collision.
            if (kind != user && (kind != collision || !names_kind(user, heading)))
                sources.unclear_values.at(kind).push_back(
                    fmt::format("{} in {}", in_quotes(value.text), in_quotes(heading)));
        }
        if (kind == severity && is_stated(heading) && !refused.empty()) refuse(heading, refused);
        for (std::size_t at = 0; at < rows_.size(); ++at)
            reading_.rows[rows_[at]].words.at(kind) |=
                read.of_value[values.of_row[at]].value_or(kind == severity ? unclear : 0);
        sources.columns.at(kind).push_back(heading);
        if (read.has_standard_codes)
            add_once(sources.standards, in_standard(heading, kind)->standard);
        if (kind == severity) keep_grades(heading, values, read);
        // A column of roles has no word for a cyclist, who is a driver there.
        if (kind == user) sources.users |= read.found;
    }

    void keep_grades(const std::string& heading, const Values& values, const ValueReading& read) {
        std::vector<Severity> of_row(reading_.rows.size(), Severity::unknown);
        for (std::size_t at = 0; at < rows_.size(); ++at)
            of_row[rows_[at]] = Meaning{{read.of_value[values.of_row[at]].value_or(0)}}.worst();
        reading_.grades.push_back({std::move(of_row), mentions("person", heading)});
    }

    [[noreturn]] static void refuse(const std::string& heading,
                                    const std::vector<std::string>& values) {
        throw DataError(
            "--severity: in {}, these are codes or words of no sure meaning: {}; say what each "
            "means, as in --severity-values 1=fatal,2=serious,3=slight,4=damage,9=unknown; or, if "
            "they are counts, use --define 'severity:fatal=COLUMN > 0'",
            in_quotes(heading), list_names(values));
    }

    /// Counts grade an accident only if the deaths are among them, and show that nobody was hurt
    /// only if they cover every degree.
    void grade_by_counts() {
        const auto counts_deaths = [](const Counts& counts) {
            return counts.counted.level == Severity::fatal;
        };
        if (std::ranges::none_of(casualties_, counts_deaths)) {
            if (!rules_.severity_columns || casualties_.empty()) return;
            throw DataError(
                "--severity: {} holds counts or flags, but no column of deaths is named; list that "
                "too, or say what the values mean with --severity-values",
                in_quotes(casualties_[0].heading));
        }
        // Where a column of grades says "unknown", the counts are 0 for want of knowledge.
        const bool has_grades = reading_.sources.has(severity);
        std::vector<Words> zeros(rows_.size());
        for (const auto& [heading, counted, of_row] : casualties_) {
            for (std::size_t at = 0; at < rows_.size(); ++at) {
                if (of_row[at] > 0.0)
                    reading_.rows[rows_[at]].words[severity] |= word_of(counted.level);
                if (of_row[at] == 0.0 && counted.users == 0) zeros[at] |= word_of(counted.level);
            }
            reading_.sources.columns[severity].push_back(heading);
        }
        for (std::size_t at = 0; !has_grades && at < rows_.size(); ++at) {
            const auto has_no = [&](Severity level) { return (zeros[at] & word_of(level)) != 0; };
            if (has_no(Severity::fatal) &&
                (has_no(Severity::injury) ||
                 (has_no(Severity::serious) && has_no(Severity::slight))))
                reading_.rows[rows_[at]].words[severity] |= word_of(Severity::damage);
        }
    }

    const Sheet& sheet_;
    const std::vector<std::size_t>& rows_;
    const ReadingRules& rules_;
    std::map<std::pair<std::string, Kind>, StandardColumn> standard_;
    std::vector<Counts> casualties_;
    SheetReading reading_;
};

/// Each row's own severity, if the rows are people. One accident has one severity, so the column
/// that differs most within accidents is that of their people. Empty if there is none.
std::vector<Severity> personal_severities(const SheetReading& reading,
                                          const std::vector<std::size_t>& accidents,
                                          std::size_t count) {
    std::vector<Severity> best;
    std::pair<std::size_t, bool> best_rank{};
    const auto consider = [&](const std::vector<Severity>& of_row, bool names_person) {
        std::vector<Severity> last(count, Severity::unknown);
        std::pair<std::size_t, bool> rank{0, names_person};
        for (std::size_t row = 0; row < of_row.size(); ++row) {
            if (accidents[row] == no_row || of_row[row] == Severity::unknown) continue;
            const Severity before = std::exchange(last[accidents[row]], of_row[row]);
            rank.first += before != Severity::unknown && before != of_row[row] ? 1U : 0U;
        }
        if (rank <= best_rank) return;
        best = of_row;
        best_rank = rank;
    };
    for (const auto& [of_row, names_person] : reading.grades) consider(of_row, names_person);
    if (best.empty()) {  // flags or --define may grade the rows
        std::vector<Severity> worst;
        std::ranges::transform(reading.rows, std::back_inserter(worst), &Meaning::worst);
        consider(worst, false);
    }
    return best;
}

}  // namespace

std::map<std::string, Words> parse_severity_values(const std::string& list) {
    std::map<std::string, Words> stated;
    if (list.empty()) return stated;
    for (const std::string& item : split(list, ',')) {
        const std::size_t equals = item.rfind('=');
        const std::string name = to_lower(trim(item.substr(equals + 1)));
        const Words word = word_named(severity, name);
        if (equals == std::string::npos || (word == 0 && name != "unknown")) {
            throw UsageError("--severity-values: {} is not VALUE={} or unknown", in_quotes(item),
                             join(words_of(severity), ", "));
        }
        const std::string value = item.substr(0, equals);
        if (stated.try_emplace(code_key(value), word).first->second != word)
            throw UsageError("--severity-values: {} is given two meanings", in_quotes(value));
    }
    return stated;
}

void Sources::add(const Sources& other) {
    const auto add_all = [](std::vector<std::string>& list, const std::vector<std::string>& items) {
        for (const std::string& item : items) {
            if (list.size() < 1000) add_once(list, item);
        }
    };
    for (const Kind kind : kinds) {
        add_all(columns.at(kind), other.columns.at(kind));
        add_all(unclear_values.at(kind), other.unclear_values.at(kind));
    }
    add_all(standards, other.standards);
    add_all(coded_severities, other.coded_severities);
    users |= other.users;
}

std::vector<Meaning> SheetReading::by_accident(const std::vector<std::size_t>& accidents,
                                               std::size_t count) const {
    std::vector<Meaning> meanings(count);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (accidents[row] != no_row) meanings[accidents[row]].add(rows[row]);
    }
    const std::vector<Severity> own = personal_severities(*this, accidents, count);
    for (std::size_t level = 0; !own.empty() && level < people_columns.size(); ++level) {
        const auto grade = static_cast<Severity>(level);
        std::vector<double> people(count, missing);
        // A count that only repeats each row's severity is that person's, and not the accident's.
        bool has_totals = false;
        for (std::size_t row = 0; row < rows.size(); ++row) {
            if (accidents[row] == no_row) continue;
            const double one = own[row] == grade ? 1.0 : 0.0, stated = rows[row].people.at(level);
            has_totals = has_totals || (stated >= 0.0 && stated != one);
            if (own[row] != Severity::unknown &&
                (own[row] != Severity::injury || grade != Severity::serious))
                people[accidents[row]] = std::fmax(people[accidents[row]], 0.0) + one;
        }
        for (std::size_t at = 0; !has_totals && at < count; ++at)
            meanings[at].people.at(level) = std::fmax(meanings[at].people.at(level), people[at]);
    }
    return meanings;
}

SheetReading read_sheet(const Sheet& sheet, const std::vector<std::size_t>& rows,
                        const ReadingRules& rules) {
    return SheetReader(sheet, rows, rules).read();
}

}  // namespace lnet::vocab
