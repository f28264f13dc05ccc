#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet::cli {
namespace {

constexpr std::size_t report_width = 78;
constexpr std::size_t bar_width = 30;

void write_error(const std::string& text) {
    static_cast<void>(std::fputs(text.c_str(), stderr));  // there is nowhere left to complain
}

std::string rough_time(double seconds) {
    if (seconds < 90.0) return fmt::format("{:.0f}0 seconds", seconds / 10.0);
    if (seconds < 90.0 * 60.0) return fmt::format("{:.0f} minutes", seconds / 60.0);
    if (seconds < 48.0 * 3600.0) return fmt::format("{:.0f} hours", seconds / 3600.0);
    return fmt::format("{:.0f} days", seconds / 86400.0);
}

struct Watcher {
    using Clock = std::chrono::steady_clock;
    static constexpr double seconds_to_judge = 1.0, long_seconds = 20.0;

    void operator()(std::size_t done, std::size_t total) {
        if (done == total) return clear_bar();
        const double gone = std::chrono::duration<double>(Clock::now() - start).count();
        if (gone < next_look) return;
        next_look = gone + 0.1;
        const double left = gone * as_double(total - done) / as_double(done);
        if (!has_told && done > 0 && gone >= seconds_to_judge && left >= long_seconds) {
            clear_bar();
            print_message(program,
                          fmt::format("at this pace, {} will take about {} more{}{}", label,
                                      rough_time(left), advice.empty() ? "" : "; ", advice));
            has_told = true;
        }
        if (!is_terminal) return;
        write_error(fmt::format("\r{}: {} [{:<{}}] {}%", program, label,
                                std::string(bar_width * done / total, '#'), bar_width,
                                100 * done / total));
        has_bar = true;
    }

    void clear_bar() {
        if (std::exchange(has_bar, false)) write_error("\r\033[K");
    }

    std::string program, label, advice;
    Clock::time_point start = Clock::now();
    double next_look = 0.3;
    bool is_terminal = isatty(STDERR_FILENO) != 0, has_bar = false, has_told = false;
};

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

Progress watch_progress(const std::string& program, const std::string& label,
                        const std::string& advice) {
    return Watcher{program, label, advice};
}

}  // namespace lnet::cli
