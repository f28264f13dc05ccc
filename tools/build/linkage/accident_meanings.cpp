#include "linkage/accident_meanings.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/text.hpp"
#include "columns/vocabulary.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

using vocab::Meaning;

/// For each row, the first of its accident; itself if the accidents are not yet known.
std::vector<std::size_t> first_rows(const EventFile& file) {
    std::vector<std::size_t> firsts(file.fates.size());
    std::iota(firsts.begin(), firsts.end(), 0U);
    const Accidents& accidents = file.accidents;
    for (std::size_t row = 0; row < accidents.of_row.size(); ++row) {
        if (accidents.of_row[row] != no_row)
            firsts[row] = accidents.list[accidents.of_row[row]].row;
    }
    return firsts;
}

/// For each row, the row of its own file that stands for its accident, or no_row. Another file's
/// rows do not count, for a revision may correct a severity downwards.
std::vector<std::size_t> kept_in_file(const EventFile& file) {
    std::vector<std::size_t> kept(file.fates.size(), no_row);
    for (std::size_t row = 0; row < kept.size(); ++row) {
        // A dropped row has its meaning too, for the table `unplaced`.
        if (file.fates[row] == Fate::kept || is_dropped(file.fates[row])) kept[row] = row;
    }
    for (const std::size_t row : file.rows_with(Fate::merged)) {
        if (file.merged_into[row].file == file.index) kept[row] = file.merged_into[row].row;
    }
    return kept;
}

/// Such times stay as they are written, so they are on no local clock.
bool has_utc_stamps(const EventFile& file) {
    const Column* const cells = file.layer.sheet.cells.find(file.time_columns);
    for (std::size_t row = 0; cells != nullptr && row < cells->size(); ++row) {
        if (const std::optional<WrittenDate> date = parse_date(cells->as_text(row)))
            return date->utc_offset == 0;
    }
    return false;
}

std::string first_few(std::vector<std::string> items) {
    constexpr std::size_t most = 4;
    if (items.size() <= most + 1) return join(items, ", ");
    const std::size_t others = items.size() - most;
    items.resize(most);
    return fmt::format("{} and {} more", join(items, ", "), others);
}

std::string sources_sentence(const vocab::Sources& sources, std::size_t from_sun) {
    std::vector<std::string> parts;
    for (const vocab::Kind kind : vocab::kinds) {
        std::vector<std::string> from;
        for (const std::string& column : sources.columns.at(kind))
            from.push_back(column == "--define" ? column : in_quotes(column));
        std::string words = first_few(from);
        if (kind == vocab::light && from_sun > 0)
            words += words.empty()
                         ? "the sun's height"
                         : ", or for " + count_of(from_sun, "event") + " the sun's height";
        if (!words.empty())
            parts.push_back(to_lower(vocabularies.at(kind).label) + " from " + words);
    }
    if (parts.empty()) return {};
    return fmt::format(
        "Read {}{}.", join(parts, "; "),
        sources.standards.empty() ? "" : "; codes as in " + join(sources.standards, " and "));
}

void tell_doubts(const vocab::Sources& sources, std::vector<std::string>& report,
                 const Warn& warn) {
    if (const auto& values = sources.unclear_values[vocab::severity]; !values.empty())
        warn(fmt::format(
            "the severity is left unknown for {}; say what is meant with --labels, or with "
            "--severity and --severity-values",
            first_few(values)));
    if (!sources.coded_severities.empty())
        warn(fmt::format(
            "no severity is read from {}, whose codes or words have no sure meaning; give them one "
            "with --labels, or with --severity and --severity-values",
            in_quotes(sources.coded_severities[0])));
    std::vector<std::string> values;
    for (const vocab::Kind kind : {vocab::collision, vocab::light, vocab::surface})
        values.insert(values.end(), sources.unclear_values.at(kind).begin(),
                      sources.unclear_values.at(kind).end());
    if (!values.empty())
        report.push_back(fmt::format(
            "Not understood: {}; --labels or --define can say what is meant.", first_few(values)));
}

void tell_severities(const std::array<std::size_t, severity_count + 1>& counts, Record& summary,
                     std::vector<std::string>& report) {
    Record record;
    std::vector<std::string> parts;
    for (std::size_t level = 0; level < counts.size(); ++level) {
        const auto severity = static_cast<Severity>(level);
        record.set(severity_name(severity), counts.at(level));
        if (counts.at(level) > 0)
            parts.push_back(fmt::format("{} {}{}", with_commas(counts.at(level)),
                                        severity_name(severity),
                                        severity == Severity::injury ? " of unknown degree" : ""));
    }
    summary.set("severity", record);
    report.push_back(fmt::format("Severity: {}.", list_names(parts)));
}

}  // namespace

std::vector<Meaning> AccidentMeanings::FileReading::by_accident(
    const std::vector<std::size_t>& accidents) const {
    std::vector<Meaning> meanings = own.by_accident(accidents, accidents.size());
    for (std::size_t row = 0; row < accidents.size(); ++row) {
        if (accidents[row] != no_row) meanings[accidents[row]].add(attached[row]);
    }
    for (std::size_t row = 0; row < accidents.size(); ++row) {
        if (accidents[row] != no_row) meanings[row] = meanings[accidents[row]];
    }
    return meanings;
}

AccidentMeanings::AccidentMeanings(const EventRequest& request, const Document& roads, Warn warn)
    : request_(request),
      roads_(roads),
      warn_(std::move(warn)),
      rules_{request.literal || request.are_places, std::nullopt,
             vocab::parse_severity_values(request.severity_values)},
      definitions_(request.definitions) {}

vocab::ReadingRules AccidentMeanings::rules_for(const Table& cells,
                                                const std::string& prefix) const {
    vocab::ReadingRules rules = rules_;
    if (request_.severity.empty()) return rules;
    std::vector<std::string> names = cells.names();
    for (std::string& name : names) name.insert(0, prefix);
    std::vector<std::string>& stated = rules.severity_columns.emplace();
    for (const std::string& wanted : match_name(names, request_.severity)
                                         ? std::vector{request_.severity}
                                         : split(request_.severity, ',')) {
        if (const std::optional<std::string> name = match_name(names, wanted))
            stated.push_back(name->substr(prefix.size()));
    }
    return rules;
}

void AccidentMeanings::read(const AttachedTable& table) {
    TableReading& reading = tables_.emplace_back();
    reading.of_group.resize(table.group_count());
    for (const AttachedTable::AttachedFile& part : table.parts()) {
        const Sheet& sheet = part.layer.sheet;
        std::vector<std::size_t> rows;
        for (std::size_t row = 0; row < part.groups.size(); ++row) {
            if (part.groups[row] != no_row) rows.push_back(row);
        }
        try {
            vocab::SheetReading own =
                vocab::read_sheet(sheet, rows, rules_for(sheet.cells, table.name() + "_"));
            const std::vector<Meaning> meanings = own.by_accident(part.groups, table.group_count());
            for (std::size_t group = 0; group < meanings.size(); ++group)
                reading.of_group[group].add(meanings[group]);
            for (std::vector<std::string>& columns : own.sources.columns) {
                for (std::string& name : columns) name.insert(0, table.name() + "_");
            }
            reading.sources.add(own.sources);
        } catch (const DataError& error) {
            throw DataError("attached {}: {}", part.file, error.what());
        }
    }
}

void AccidentMeanings::read(EventFile& file, const std::vector<AttachedTable>& tables) {
    const Sheet& sheet = file.layer.sheet;
    FileReading& reading = files_.emplace_back(FileReading{
        vocab::read_sheet(sheet, file.rows_with(Fate::kept), rules_for(sheet.cells, "")),
        std::vector<Meaning>(file.fates.size())});
    vocab::Sources& sources = reading.own.sources;
    for (std::size_t at = 0; at < tables.size(); ++at) {
        sources.add(tables_[at].sources);
        const std::vector<std::size_t>& groups = tables[at].groups_of(file);
        for (std::size_t row = 0; row < groups.size(); ++row) {
            if (groups[row] != no_row) reading.attached[row].add(tables_[at].of_group[groups[row]]);
        }
    }
    if (!request_.severity.empty() && !file.fates.empty() && !sources.has(vocab::severity)) {
        std::vector<std::string> names = sheet.cells.names();
        for (const std::string& name : file.linked.names()) names.push_back(name);
        throw DataError(
            "--severity: there is no column {}; if the files name it differently, list every name, "
            "with commas. The columns are: {}",
            in_quotes(request_.severity), list_names(names));
    }
    definitions_.apply(file, reading.own, reading.attached,
                       [&](const std::string& warning) { warn_(file.name + ": " + warning); });
    if (sources.has(vocab::severity)) sources.coded_severities.clear();
    if (sources.has(vocab::user)) file.layer.sheet.lists.emplace_back("build_user");

    if (contains(to_lower(request_.where), "build_light")) {
        // The positions are read, but no row is snapped yet.
        const std::vector<Point>& points = file.reading.points;
        const Point on_roads = roads_.network().vertices().front();
        std::vector<Point> places;
        for (const std::size_t row : file.rows_with(Fate::kept))
            places.push_back(row < points.size() && is_finite(points[row]) ? points[row]
                                                                           : on_roads);
        add_daylight(file, places, reading.own.rows);
        unsure_daylight_ = 0;
    }
    // --where sees the whole accident, or a fatal one with a slight casualty would be slight.
    publish(file, reading.by_accident(first_rows(file)));
}

void AccidentMeanings::add_daylight(const EventFile& file, const std::vector<Point>& places,
                                    std::vector<Meaning>& meanings) {
    if (rules_.literal || roads_.crs().empty() ||
        (request_.time_zone.empty() && has_utc_stamps(file)))
        return;
    const std::vector<std::size_t> rows = file.rows_with(Fate::kept);
    const bool has_minutes = std::ranges::any_of(rows, [&](std::size_t row) {
        return parse_moment(file.times.text(row)).value_or(Moment{}).seconds.value_or(0) % 3600 !=
               0;
    });
    for (std::size_t at = 0; at < rows.size(); ++at) {
        vocab::Words& light = meanings[rows[at]].words[vocab::light];
        if (light != 0) continue;
        const std::optional<Moment> time = parse_moment(file.times.text(rows[at]));
        // Exactly midnight often stands for an unknown hour.
        if (!time || !time->seconds || (has_minutes && time->seconds == 0)) continue;
        if (!daylight_) daylight_.emplace(request_.time_zone);
        if (!to_degrees_) to_degrees_.emplace(roads_.crs());
        const Point place = (*to_degrees_)(places[at]);
        if (!is_finite(place)) continue;
        light = daylight_->at(place, *time, has_minutes ? 0 : 3599);
        if (light == 0) ++unsure_daylight_;
    }
}

void AccidentMeanings::publish(EventFile& file, const std::vector<Meaning>& meanings) const {
    for (const vocab::Kind kind : vocab::kinds) {
        const auto has_word = [&](const Meaning& meaning) { return meaning.words.at(kind) != 0; };
        if (files_[file.index].own.sources.has(kind) || std::ranges::any_of(meanings, has_word) ||
            (kind == vocab::severity && !request_.severity.empty()))
            file.linked.set(std::string(vocabularies.at(kind).column),
                            vocab::word_column(kind, meanings));
    }
    for (std::size_t level = 0; level < vocab::people_columns.size(); ++level) {
        std::vector<double> people;
        people.reserve(meanings.size());
        for (const Meaning& meaning : meanings) people.push_back(meaning.people.at(level));
        if (std::ranges::any_of(people, [](double count) { return count >= 0.0; }))
            file.linked.set(vocab::people_columns.at(level), std::move(people));
    }
}

void AccidentMeanings::settle(std::vector<EventFile>& files, Record& summary,
                              std::vector<std::string>& report) {
    definitions_.check_used(warn_);
    vocab::Sources sources;
    std::array<std::size_t, severity_count + 1> severities{};
    std::size_t from_sun = 0;
    for (EventFile& file : files) {
        const FileReading& reading = files_[file.index];
        std::vector<Meaning> meanings = reading.by_accident(kept_in_file(file));
        std::vector<Location> locations;
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            locations.push_back(file.snaps[row].location);
            ++severities.at(static_cast<std::size_t>(meanings[row].worst()));
        }
        add_daylight(file, roads_.shapes().points_at(locations), meanings);
        for (const std::size_t row : file.rows_with(Fate::kept))
            from_sun += (meanings[row].words[vocab::light] & vocab::computed) != 0 ? 1U : 0U;
        publish(file, meanings);
        sources.add(reading.own.sources);
    }
    if (const std::string line = sources_sentence(sources, from_sun); !line.empty()) {
        report.push_back(line);
        Record columns;
        for (const vocab::Kind kind : vocab::kinds)
            columns.set(vocab::kind_name(kind), sources.columns.at(kind));
        summary.set("vocabulary",
                    columns.set("standards", sources.standards).set("from_sun", from_sun));
    }
    if (sources.has(vocab::severity) || !request_.severity.empty())
        tell_severities(severities, summary, report);
    if (unsure_daylight_ > 0)
        report.push_back(
            fmt::format("The light is unknown for {} near dawn or dusk, for want of the minute or "
                        "of --time-zone.",
                        count_of(unsure_daylight_, "event")));
    tell_doubts(sources, report, warn_);
}

Record AccidentMeanings::unrecorded(const std::vector<EventFile>& files,
                                    const Table& events) const {
    std::map<std::string, std::vector<std::string>> lacking;
    std::size_t first = 0;
    for (const EventFile& file : files) {
        const std::size_t end = first + file.rows_with(Fate::kept).size();
        if (end == first) continue;
        for (const auto& [name, column] : events.entries()) {
            std::size_t row = first;
            while (row < end && column.is_null(row)) ++row;
            if (row == end && end - first < events.rows()) lacking[name].push_back(file.name);
        }
        const vocab::Sources& sources = files_[file.index].own.sources;
        for (const std::string& word : vocab::words_of(vocab::user)) {
            if (sources.has(vocab::user) && (sources.users & word_named(vocab::user, word)) == 0)
                lacking["user:" + word].push_back(file.name);
        }
        first = end;
    }
    Record record;
    for (const auto& [name, names] : lacking) record.set(name, names);
    return record;
}

}  // namespace lnet
