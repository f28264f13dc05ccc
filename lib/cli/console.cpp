#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>

#include "base/text.hpp"

namespace lnet::cli {
namespace {

constexpr std::size_t report_width = 78;
constexpr std::size_t bar_width = 30;

void write_error(const std::string& text) {
    static_cast<void>(std::fputs(text.c_str(), stderr));  // there is nowhere left to complain
}

}  // namespace

std::string wrap(std::string_view text, std::size_t width, std::string_view indent) {
    std::vector<std::string> lines;
    for (const std::string& source : split(text, '\n')) {
        if (source.starts_with(' ')) {
            lines.push_back(source);
            continue;
        }
        std::string line;
        for (const std::string& word : split(source, ' ')) {
            if (!line.empty() && line.size() + 1 + word.size() > width) {
                lines.push_back(line);
                line = std::string(indent) + word;
            } else {
                line += (line.empty() ? "" : " ") + word;
            }
        }
        lines.push_back(line);
    }
    return join(lines, "\n");
}

std::string format_report(const Report& report, const std::vector<std::string>& caveats) {
    std::vector<std::string> blocks;
    for (const std::string& paragraph : report) blocks.push_back(wrap(paragraph, report_width));
    if (!caveats.empty()) {
        blocks.emplace_back("Caveats:");
        for (const std::string& caveat : caveats) {
            blocks.back() += "\n" + wrap("- " + caveat, report_width, "  ");
        }
    }
    return printable(join(blocks, "\n\n")) + "\n";
}

void print_message(std::string_view program, std::string_view message) {
    // What a library says of a damaged file may quote a line of any length. The cure comes last.
    constexpr std::size_t longest = 6000, head = 500, tail = 300;
    std::vector<std::string> lines = split(message, '\n');
    for (std::string& line : lines) {
        if (line.size() > longest) line.replace(head, line.size() - head - tail, " ... ");
        line = printable(line);
    }
    write_error(fmt::format("{}: {}\n", program, join(lines, "\n")));
}

Progress progress_bar(const std::string& label) {
    if (isatty(STDERR_FILENO) == 0) return {};
    using Clock = std::chrono::steady_clock;
    return [label, next = Clock::now() + std::chrono::milliseconds(300), shown = false](
               std::size_t done, std::size_t total) mutable {
        if (done == total) {
            if (shown) write_error("\r\033[K");
        } else if (Clock::now() >= next) {
            write_error(fmt::format("\r{} [{:<{}}] {}%", label,
                                    std::string(bar_width * done / total, '#'), bar_width,
                                    100 * done / total));
            next = Clock::now() + std::chrono::milliseconds(100);
            shown = true;
        }
    };
}

}  // namespace lnet::cli
