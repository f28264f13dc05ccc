#include "check.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/text.hpp"

namespace lnet::build {
namespace {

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

std::string period_of(const Document& document) {
    const Column& times = document.table("events")["time"];
    std::string_view first, last;
    for (std::size_t row = 0; row < times.size(); ++row) {
        if (times.is_null(row)) continue;
        if (first.empty() || times.text(row) < first) first = times.text(row);
        last = std::max(last, times.text(row));
    }
    if (first.empty()) return "No event has a date.";
    return fmt::format("The events run from {} to {}.", first.substr(0, 10), last.substr(0, 10));
}

/// Of files that were read alike, only the first is described.
std::vector<std::string> without_repeats(std::vector<std::string> report,
                                         const std::vector<std::string>& paths) {
    std::set<std::string> said;
    const auto path_of = [&](const std::string& line) {
        return std::ranges::find_if(
            paths, [&](const std::string& name) { return line.starts_with(name + ": "); });
    };
    const std::size_t alike = std::erase_if(report, [&](const std::string& line) {
        const auto path = path_of(line);
        return path != paths.end() && !said.insert(line.substr(path->size())).second;
    });
    if (alike == 0) return report;
    std::ranges::find_if(report.rbegin(), report.rend(), [&](const std::string& line) {
        return path_of(line) != paths.end();
    })->append(" " + count_of(alike, "more file is", "more files are") + " read alike.");
    return report;
}

std::string unused_name() {
    std::string name = "city.json";
    for (int count = 2; std::filesystem::exists(name); ++count)
        name = fmt::format("city-{}.json", count);
    return name;
}

/// From --key=value or --key.
std::string setting_line(const std::string& argument) {
    const std::size_t equals = argument.find('=');
    return fmt::format(
        "{} = {}\n", argument.substr(2, equals - 2),
        equals == std::string::npos ? "true" : json_string(argument.substr(equals + 1)));
}

std::string settings_text(const Record& summary, const std::vector<std::string>& arguments) {
    std::string text = "# For --config, from lnet-build --check.\n";
    for (const auto& [flag, key] :
         {std::pair("name", "street_names"), std::pair("class", "road_class"),
          std::pair("exposure", "traffic")}) {
        if (!summary.text(key).empty())
            text += setting_line(fmt::format("--{}={}", flag, summary.text(key)));
    }
    text += "\n[build]\n";
    for (const std::string& argument : arguments) text += setting_line(argument);
    return text;
}

/// The columns that severity was read from, if --severity would read them too: it refuses a value
/// that it does not know, and a file with none of them.
std::string severity_columns(const Record& summary, const EventRequest& request,
                             const std::vector<std::string>& warnings) {
    const bool is_in_doubt = std::ranges::any_of(warnings, [](const std::string& warning) {
        return contains(warning, "--severity-values");
    });
    if (is_in_doubt || !request.severity.empty() || !request.definitions.empty() ||
        summary.member("severity").number("unknown") != 0.0)
        return {};
    return join(summary.member("vocabulary").texts("severity"), ",");
}

/// What was looked for, and was not found.
std::string lacking(const Document& document) {
    const Record summary = document.summary("build");
    std::vector<std::string> parts;
    if (!document.events().empty() && !document.has_column("events", "build_severity"))
        parts.emplace_back("severity (--severity)");
    for (const auto& [key, words] : {std::pair("street_names", "street names (--name)"),
                                     std::pair("road_class", "class of road (--class)"),
                                     std::pair("traffic", "traffic (--exposure)")}) {
        if (summary.text(key).empty()) parts.emplace_back(words);
    }
    return parts.empty() ? "" : "No column was taken for: " + join(parts, ", ") + ".";
}

}  // namespace

Checkup check(const NewDocument& made, const std::vector<std::string>& warnings,
              const Options& options, std::vector<std::string> arguments,
              const std::string& settings_path) {
    const Record summary = made.document.summary("build");
    Checkup page{without_repeats(made.report, options.events.paths), {}, {}};
    if (const std::string names = summary.text("street_names"); !names.empty())
        page.report.push_back(fmt::format("Streets are named by {}.", in_quotes(names)));
    if (!made.document.events().empty()) page.report.push_back(period_of(made.document));
    if (std::string line = lacking(made.document); !line.empty())
        page.report.push_back(std::move(line));

    if (!options.events.paths.empty())
        std::ranges::copy(summary.member("inferred").as_arguments(), std::back_inserter(arguments));
    if (const std::string columns = severity_columns(summary, options.events, warnings);
        !columns.empty() && !options.events.paths.empty())
        arguments.push_back("--severity=" + columns);
    page.settings = settings_text(summary, arguments);
    const std::string output = unused_name();
    std::vector<std::string> build{"lnet-build", options.roads.path},
        search{"lnet-hotspots", output};
    build.insert(build.end(), options.events.paths.begin(), options.events.paths.end());
    if (!settings_path.empty()) {
        arguments = {"--config=" + settings_path};
        search.insert(search.end(), {"--config", settings_path});
    }
    for (const std::string& argument : arguments) {
        const std::size_t equals = argument.find('=');
        build.push_back(argument.substr(0, equals));
        if (equals != std::string::npos) build.push_back(argument.substr(equals + 1));
    }
    build.insert(build.end(), {"-o", output});
    page.commands = {command_line(build)};
    if (!made.document.events().empty()) page.commands.push_back(command_line(search));
    return page;
}

}  // namespace lnet::build
