#include "check.hpp"

#include <algorithm>
#include <filesystem>
#include <optional>
#include <set>
#include <tuple>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "check_files.hpp"
#include "columns/place_names.hpp"
#include "ingest/names.hpp"

namespace lnet::build {
namespace {

namespace fs = std::filesystem;

/// Nearly every accident on a road is recorded within this many metres of its line.
constexpr double tight_snap = 20.0;

struct TrialBuild {
    std::optional<NewDocument> made;
    std::vector<std::string> warnings;
    std::string failure;

    explicit TrialBuild(const Options& options) {
        Context context;
        try {
            made = from_files(options, context);
        } catch (const DataError& error) {
            failure = error.what();
        }
        warnings = context.warnings();
    }
    [[nodiscard]] Record summary() const {
        return made ? made->document.summary("build") : Record();
    }
};

/// The user's options, with those that the files suggest.
class Proposal {
public:
    explicit Proposal(Options options) : options_(std::move(options)) {}

    [[nodiscard]] const Options& options() const { return options_; }
    [[nodiscard]] EventRequest& events() { return options_.events; }

    /// What the user gave stays.
    void suggest(const std::string& flag, std::string EventRequest::*member,
                 const std::string& value) {
        if (value.empty() || !(events().*member).empty()) return;
        events().*member = value;
        note(flag, value);
    }
    void note(const std::string& flag, const std::string& value) {
        added_.insert(added_.end(), {flag, value});
    }
    [[nodiscard]] const std::vector<std::string>& added() const { return added_; }

private:
    Options options_;
    std::vector<std::string> added_;
};

std::string command_line(const std::vector<std::string>& words) {
    std::vector<std::string> quoted;
    quoted.reserve(words.size());
    for (const std::string& word : words) {
        const bool is_plain = std::all_of(word.begin(), word.end(), [](char c) {
            return is_letter(c) || is_digit(c) || contains("-_./=,:+", {&c, 1});
        });
        quoted.push_back(is_plain ? word : "'" + join(split(word, '\''), "'\\''") + "'");
    }
    return join(quoted, " ");
}

void tell(Checkup& page, const std::string& role, const Guess& guess) {
    page.columns.emplace_back(role, guess.words.empty() ? "none found" : guess.words);
    if (!guess.doubt.empty()) page.doubts.push_back(guess.doubt);
}

/// Returns the attached columns, under the names that the events will have.
std::vector<Table> attach_details(const SortedFiles& files, const std::string& id,
                                  Proposal& proposal, Checkup& page) {
    std::vector<Table> tables = files.accidents.front()->attached;
    for (const FileSketch* file : files.details) {
        if (!match_name(file->cells.names(), id) || !proposal.events().attach_by.empty()) {
            page.doubts.push_back(fmt::format(
                "{} has no positions, and is left out; if its rows are casualties or vehicles, add "
                "--attach NAME={} --attach-by COLUMN=ITS_COLUMN",
                file->path, file->path));
            continue;
        }
        const std::vector<std::string> words = name_words(fs::path(file->path).stem().string());
        const std::string name = words.empty() || is_digit(words[0][0]) ? "attached" : words[0];
        proposal.note("--attach", proposal.events().attach.emplace_back(name + "=" + file->path));
        Table& table = tables.emplace_back();
        for (const auto& [own, column] : file->cells.entries())
            table.set(fmt::format("{}_{}", name, own), column);
    }
    return tables;
}

void propose_rows(const SortedFiles& files, const Rows& rows, Proposal& proposal, Checkup& page) {
    proposal.events().paths.clear();
    for (const FileSketch* file : files.accidents) proposal.events().paths.push_back(file->path);
    for (const FileSketch* file : files.places) {
        page.doubts.push_back(
            fmt::format("{0} has no dates, and is left out; for traffic counts add --covariate "
                        "NAME={0}:COLUMN, "
                        "and for signals --junction-covariate NAME={0}",
                        file->path));
    }
    const Guess id = guess_id(rows);
    tell(page, "id", id);
    proposal.suggest("--unique-by", &EventRequest::unique_by, id.value);
    SeverityGuess severity = guess_severity(rows.cells);
    Guess modes = guess_modes(rows.cells);
    for (const Table& table : attach_details(files, proposal.events().unique_by, proposal, page)) {
        if (severity.columns.value.empty()) {
            if (SeverityGuess own = guess_severity(table); !own.columns.words.empty())
                severity = std::move(own);
        }
        if (modes.words.empty()) modes = guess_modes(table);
    }
    if (!proposal.events().severity_values.empty()) severity.columns.doubt.clear();
    tell(page, "severity", severity.columns);
    proposal.suggest("--severity", &EventRequest::severity, severity.columns.value);
    proposal.suggest("--severity-values", &EventRequest::severity_values, severity.values);
    tell(page, "mode", modes);
    tell(page, "date", {{}, files.accidents.front()->time_columns});
}

/// Takes the wider proposal if it builds, and if its mileposts agree with the coordinates.
void try_placing(const Proposal& wider, Proposal& proposal, TrialBuild& trial, Checkup& page) {
    if (wider.added() == proposal.added()) return;
    TrialBuild next(wider.options());
    const Record posts = next.summary().member("milepost");
    if (posts.number("far_from_position") > 0.1 * posts.number("placed"))
        next.failure = "over a tenth of the mileposts are far from their rows' coordinates";
    if (next.failure.empty()) {
        proposal = wider;
        trial = std::move(next);
    } else if (trial.made) {
        const auto first = wider.added().begin() + std::ssize(proposal.added());
        page.doubts.push_back(fmt::format("{} is left out, because {}",
                                          command_line({first, wider.added().end()}),
                                          next.failure));
    }
}

/// With only main roads in the file, the accidents of side streets are moved onto them.
bool lacks_streets(const TrialBuild& trial) {
    if (!trial.made || trial.made->document.unit() != Unit::metre) return false;
    const std::vector<double>& snaps = trial.made->document.numbers("events", "snap");
    const auto moved_far = static_cast<double>(
        std::count_if(snaps.begin(), snaps.end(), [](double snap) { return snap > tight_snap; }));
    const double kept = as_double(snaps.size());
    const Record summary = trial.summary();
    return summary.member("dropped_by_reason").number("too_far") > 0.1 * kept &&
           moved_far > 0.1 * kept && summary.number("snap_median") < tight_snap / 2.0;
}

TrialBuild propose_places(const Rows& rows, const Table& edges, const std::string& street_column,
                          Proposal& proposal, Checkup& page) {
    const Guess streets = guess_streets(rows.cells, edges, street_column);
    const Guess posts = guess_mileposts(rows.cells, edges);
    tell(page, "street", streets);
    tell(page, "mileposts", posts);
    TrialBuild trial(proposal.options());
    if (!proposal.events().snap && lacks_streets(trial)) {
        proposal.events().snap = tight_snap;
        proposal.note("--snap", fmt::format("{}", tight_snap));
        page.doubts.emplace_back(
            "many accidents are far from every road, so the roads' file seems to lack streets; the "
            "command narrows --snap, or their accidents would be moved to the roads that it has");
        trial = TrialBuild(proposal.options());
    }
    Proposal wider = proposal;
    wider.suggest("--match", &EventRequest::match, streets.value);
    const Proposal by_street = wider;
    if (!wider.events().match.empty())
        wider.suggest("--milepost", &EventRequest::milepost, posts.value);
    try_placing(wider, proposal, trial, page);
    if (proposal.added() != wider.added() && by_street.added() != wider.added())
        try_placing(by_street, proposal, trial, page);
    return trial;
}

/// The period, and the events that look like one accident entered twice.
void tell_of_times(const Document& document, Checkup& page) {
    const Column& times = document.table("events")["time"];
    std::vector<std::tuple<std::string_view, EdgeId, double>> events;
    for (std::size_t row = 0; row < times.size(); ++row) {
        const Location place = document.events()[row];
        if (!times.is_null(row)) events.emplace_back(times.text(row), place.edge, place.offset);
    }
    if (events.empty()) return;
    std::sort(events.begin(), events.end());
    page.outcome.push_back(fmt::format("The events run from {} to {}.",
                                       std::get<0>(events.front()).substr(0, 10),
                                       std::get<0>(events.back()).substr(0, 10)));
    std::erase_if(events, [](const auto& event) { return !contains(std::get<0>(event), "T"); });
    const auto twins =
        static_cast<std::size_t>(events.end() - std::unique(events.begin(), events.end()));
    if (twins == 0) return;
    page.doubts.push_back(fmt::format(
        "{} the time and place of another, and may be the same accident; to merge such rows, give "
        "--unique-by the columns of time and position",
        count_of(twins, "event has", "events have")));
}

/// Of files that were read alike, only the first is described.
std::vector<std::string> without_repeats(std::vector<std::string> report,
                                         const std::vector<std::string>& paths) {
    std::set<std::string> said;
    const std::size_t alike = std::erase_if(report, [&](const std::string& line) {
        const auto path = std::find_if(paths.begin(), paths.end(), [&](const std::string& name) {
            return line.starts_with(name + ": ");
        });
        return path != paths.end() && !said.insert(line.substr(path->size())).second;
    });
    if (alike > 0)
        report.push_back(count_of(alike, "more file is", "more files are") + " read alike.");
    return report;
}

std::string unused_name() {
    std::string name = "city.json";
    for (int count = 2; fs::exists(name); ++count) name = fmt::format("city-{}.json", count);
    return name;
}

std::vector<std::string> build_command(const Proposal& proposal,
                                       const std::vector<std::string>& given,
                                       const std::string& output) {
    std::vector<std::string> words{"lnet-build", proposal.options().roads.path};
    for (const std::vector<std::string>* more :
         {&proposal.options().events.paths, &given, &proposal.added()})
        words.insert(words.end(), more->begin(), more->end());
    words.insert(words.end(), {"-o", output});
    return words;
}

}  // namespace

Checkup check_files(const Options& options, const std::vector<std::string>& given) {
    for (const std::string& path : input_paths(options)) {
        if (path == "-" || fs::is_fifo(path))
            throw UsageError("--check reads each input several times; save it to a file first");
    }
    std::vector<FileSketch> sketches;
    std::optional<Table> edges;
    std::string street_column;
    Options probe = options;
    // Codes may not be stated yet, and not every file may hold accidents.
    probe.events.severity.clear();
    probe.events.where.clear();
    probe.events.inspect_file = [&](const EventFile& file) { sketches.emplace_back(file); };
    probe.inspect_roads = [&](const Document& roads) {
        edges = roads.table("edges");
        street_column = street_name_column(roads);
    };
    TrialBuild trial(probe);
    if (!edges || sketches.size() < options.events.paths.size())
        throw DataError("{}", trial.failure);

    Checkup page;
    Proposal proposal(options);
    if (!sketches.empty()) {
        const SortedFiles files(sketches);
        const Rows rows = files.accident_rows();
        propose_rows(files, rows, proposal, page);
        trial = propose_places(rows, *edges, street_column, proposal, page);
    }
    const Guess traffic = guess_traffic(*edges);
    const Guess road_class = guess_road_class(*edges);
    tell(page, "road name", {{}, street_column.empty() ? "" : in_quotes(street_column)});
    tell(page, "road class", road_class);
    tell(page, "traffic", traffic);
    page.doubts.insert(page.doubts.end(), trial.warnings.begin(), trial.warnings.end());
    page.failure = trial.failure;
    if (!trial.made) return page;

    page.outcome = without_repeats(trial.made->report, proposal.events().paths);
    tell_of_times(trial.made->document, page);
    const std::string output = unused_name();
    page.commands = {command_line(build_command(proposal, given, output))};
    std::vector<std::string> search{"lnet-hotspots", output};
    if (!traffic.value.empty()) search.insert(search.end(), {"--exposure", traffic.value});
    if (!road_class.value.empty()) search.insert(search.end(), {"--class", road_class.value});
    if (!trial.made->document.events().empty()) page.commands.push_back(command_line(search));
    return page;
}

}  // namespace lnet::build
