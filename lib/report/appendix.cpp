#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "report/contents.hpp"

namespace lnet::report {
namespace {

using picture::escaped;

/// Takes the folders of the files that were read out of any words, since a report is sent on.
class Folders {
public:
    explicit Folders(const std::vector<Record>& history) {
        for (const Record& step : history) {
            // The arguments of other tools are formulas, and these flags' values are no files.
            if (step.text("tool") == "lnet-build") {
                for (const std::string& argument : step.texts("arguments")) add(argument);
            }
            for (const std::string& option : step.member("options").as_arguments()) {
                const std::string flag = option.substr(0, option.find('='));
                if (contains(" --where --roads-where --focus --time-zone --from --to --date --end "
                             "--time --shard ",
                             " " + flag + " ") ||
                    flag == option)
                    continue;
                const std::string value = option.substr(flag.size() + 1);
                add(value.substr(value.find('=') < value.find('/') ? value.find('=') + 1 : 0));
            }
        }
    }

    [[nodiscard]] std::string removed_from(std::string words) const {
        for (const std::string& folder : folders_) {
            for (std::size_t at = words.find(folder); at != std::string::npos;
                 at = words.find(folder, at)) {
                const bool is_inside =
                    at > 0 && (is_letter(words[at - 1]) || is_digit(words[at - 1]));
                is_inside ? static_cast<void>(++at)
                          : static_cast<void>(words.erase(at, folder.size()));
            }
        }
        return words;
    }

private:
    void add(const std::string& path) {
        if (const std::size_t slash = path.rfind('/'); slash != std::string::npos && slash > 0)
            folders_.insert(path.substr(0, slash + 1));
    }

    struct LongestFirst {
        bool operator()(const std::string& a, const std::string& b) const {
            return std::pair(b.size(), a) < std::pair(a.size(), b);
        }
    };
    std::set<std::string, LongestFirst> folders_;
};

bool is_numbered(const std::string& paragraph) {
    const std::size_t end = paragraph.find_first_not_of("0123456789");
    return end > 0 && end != std::string::npos && paragraph.compare(end, 2, ". ") == 0;
}

std::string words_of(const Part& part, const Folders& folders) {
    std::string out;
    for (const std::string& paragraph : part.shown.subject.step().texts("report")) {
        if (part.digest.places && is_numbered(paragraph)) continue;  // the list has those
        std::vector<std::string> lines = split(folders.removed_from(paragraph), '\n');
        for (std::string& line : lines) line = escaped(line);
        // A paragraph of several lines is a table.
        out += fmt::format("<{0}>{1}</{0}>\n", lines.size() > 1 ? "pre" : "p", join(lines, "\n"));
    }
    for (const std::string& warning : part.shown.subject.summary.texts("warnings"))
        out +=
            "<p class=\"caution\">Caution: " + escaped(folders.removed_from(warning)) + ".</p>\n";
    return out;
}

std::string commands(const std::vector<Record>& history, const Folders& folders) {
    std::vector<std::string> lines;
    for (const Record& step : history) {
        std::string line = step.text("tool");
        std::vector<std::string> words = step.texts("arguments");
        for (const std::string& option : step.member("options").as_arguments())
            words.push_back(option);
        for (std::string& word : words) {
            word = folders.removed_from(word);
            const bool is_plain = std::all_of(word.begin(), word.end(), [](char c) {
                return is_letter(c) || is_digit(c) || contains("-_=./:,", {&c, 1});
            });
            line += " " + (is_plain ? word : "'" + join(split(word, '\''), "'\\''") + "'");
        }
        lines.push_back(escaped(line));
    }
    return join(lines, " |\n");
}

}  // namespace

std::string appendix(const Contents& contents) {
    const Folders folders(contents.history);
    std::string out;
    std::size_t list = 0;  // in the order of list_data
    for (const Part& part : contents.parts) {
        const views::Subject& subject = part.shown.subject;
        std::string heading = part.shown.heading;
        std::string body = words_of(part, folders);
        list += part.digest.places ? 1U : 0U;
        for (std::size_t count = part.shown.listings.size(); count > 0; --count)
            body += fmt::format("<div data-list=\"{}\"></div>\n", list++);
        for (const views::View& view : part.shown.views) {
            if (!view.chart) {
                if (heading.empty()) heading = view.map().heading.title;
                continue;
            }
            const picture::Chart chart = view.chart();
            body += "<figure class=\"chart\">" + picture::to_svg(draw_chart(chart)) + "</figure>\n";
            if (heading.empty()) heading = chart.heading.title;
        }
        out += fmt::format("<section><h3>{} <small>{}</small></h3>\n{}</section>\n",
                           escaped(heading), escaped(subject.name), body);
    }
    return out + "<section><h3>How this was made</h3><pre id=\"commands\">" +
           commands(contents.history, folders) + "</pre></section>\n";
}

}  // namespace lnet::report
