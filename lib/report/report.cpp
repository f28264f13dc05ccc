#include "report/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace lnet {
namespace {

using namespace views;

constexpr std::size_t max_rows = 200;

std::string html_table(const Document& document, const std::string& name,
                       std::vector<std::string> columns) {
    const Table& table = document.table(name);
    std::erase_if(columns, [&](const std::string& column) { return !table.has(column); });
    const bool has_place = table.has("x") && table.has("y");
    std::string out = "<table class=\"sortable\"><thead><tr>";
    for (std::string column : columns) {
        const char* const kind = table[column].is_numeric() ? " class=\"number\"" : "";
        std::replace(column.begin(), column.end(), '_', ' ');
        out += fmt::format("<th{}><button>{}</button></th>", kind, escaped(column));
    }
    out += "</tr></thead><tbody>\n";
    for (std::size_t row = 0; row < std::min(max_rows, table.rows()); ++row) {
        out += has_place
                   ? fmt::format(R"(<tr tabindex="0" data-x="{}" data-y="{}">)",
                                 document.numbers(name, "x")[row], document.numbers(name, "y")[row])
                   : "<tr>";
        for (const std::string& column : columns) {
            const Column& cells = table[column];
            out += cells.is_numeric() && !cells.is_null(row)
                       ? fmt::format(R"(<td class="number" data-value="{}">{}</td>)",
                                     cells.numbers()[row], rounded_text(cells.numbers()[row]))
                       : "<td>" + escaped(plain_text(cells, row)) + "</td>";
        }
        out += "</tr>\n";
    }
    out += "</tbody></table>\n";
    if (table.rows() > max_rows)
        out += fmt::format(
            "<p class=\"aside\">The first {} of {} rows; lnet-export writes them all.</p>",
            max_rows, with_commas(table.rows()));
    return out;
}

std::string words_of(const Subject& subject) {
    std::string out;
    const std::vector<Record> history = subject.document.history();
    const auto step = std::find_if(history.rbegin(), history.rend(), [&](const Record& one) {
        return one.text("result") == subject.name;
    });
    if (step != history.rend()) {
        for (const std::string& paragraph : step->texts("report")) {
            std::vector<std::string> lines = split(paragraph, '\n');
            for (std::string& line : lines) line = escaped(line);
            // A paragraph of several lines is a table.
            out +=
                fmt::format("<{0}>{1}</{0}>\n", lines.size() > 1 ? "pre" : "p", join(lines, "\n"));
        }
    }
    for (const std::string& warning : subject.summary.texts("warnings"))
        out += "<p class=\"caveat\">Caveat: " + escaped(warning) + ".</p>\n";
    return out;
}

std::vector<Presentation> in_order(const Document& document) {
    using Place = Presentation::Place;
    std::vector<Presentation> ordered;
    for (const Place place : {Place::first, Place::middle, Place::last}) {
        for (const std::string& name : document.result_names()) {
            if (Presentation shown(document, name); shown.place == place)
                ordered.push_back(std::move(shown));
        }
    }
    return ordered;
}

std::string commands(const Document& document) {
    std::vector<std::string> lines;
    for (const Record& step : document.history()) {
        std::string line = step.text("tool");
        std::vector<std::string> words = step.texts("arguments");
        for (const std::string& option : step.member("options").as_arguments())
            words.push_back(option);
        for (const std::string& word : words) {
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

std::string write_report(const Document& document, const std::string& title,
                         const picture::MapOptions& options) {
    std::vector<std::pair<std::string, picture::Map>> maps;
    std::string sections;
    for (const Presentation& shown : in_order(document)) {
        const std::string& name = shown.subject.name;
        std::string heading = shown.heading;
        std::string tables;
        for (const Listing& listing : shown.listings)
            tables += html_table(document, listing.table, listing.columns);
        std::string figures;
        for (const View& view : shown.views) {
            if (view.chart) {
                const picture::Chart chart = view.chart();
                figures += "<figure>" + picture::to_svg(draw_chart(chart)) + "</figure>\n";
                if (heading.empty()) heading = chart.heading.title;
            } else if (shown.maps_in_report) {
                maps.emplace_back(name, view.map());
                if (heading.empty()) heading = maps.back().second.heading.title;
            }
        }
        sections +=
            fmt::format("<section><h2>{} <small>{}</small></h2>\n{}{}{}</section>\n",
                        escaped(heading), escaped(name), words_of(shown.subject), tables, figures);
    }
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>{0}</title><style>{1}</style></head>
<body><h1>{0}</h1>
<div id="map"></div><p class="aside screen">Click the map for details, a row of a table to go there, or a heading to sort.</p>
{2}<section><h2>How this was made</h2><pre>{3}</pre></section>
<script id="data" type="application/json">{4}</script>
<script>{5}</script></body></html>
)",
                       escaped(title), report_style, sections, commands(document),
                       map_data(document, maps, options), report_script);
}

}  // namespace lnet
