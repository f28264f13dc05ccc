#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/counts.hpp"
#include "base/length.hpp"
#include "base/numbers.hpp"
#include "document/record.hpp"

namespace CLI {
class App;
}

namespace lnet::cli {

enum class Zero { refused, allowed };

/// The numbers that an option takes.
struct Range {
    double low = 0.0;
    double high = 1e100;
    Zero low_end = Zero::allowed;  ///< whether `low` itself is taken
};

/// A command line. Each declaration binds a flag to a variable, which keeps its value when the
/// flag is not given. Every value is checked before any work starts.
class Options {
public:
    using Reader = std::function<void(const std::string&)>;

    Options(const std::string& program, const std::string& about, const std::string& example);
    ~Options();
    Options(const Options&) = delete;
    Options& operator=(const Options&) = delete;

    /// The heading under which the help lists the options declared from now on.
    void heading(const std::string& title) { heading_ = title; }
    /// Whether the options declared from now on affect results, and so belong in the history.
    void set_recording(bool recording) { recording_ = recording; }

    void custom(const std::string& flag, const std::string& value_name, const Reader& read,
                const std::string& help);
    void flag(const std::string& flag, bool& target, const std::string& help);
    void text(const std::string& flag, const std::string& value_name, std::string& target,
              const std::string& help);
    /// May be given many times.
    void texts(const std::string& flag, const std::string& value_name,
               std::vector<std::string>& target, const std::string& help);

    /// The target may be a double or an optional one; so for numbers and counts.
    template <typename Target>
    void length(const std::string& flag, Target& target, const std::string& help,
                Zero zero = Zero::refused) {
        custom(
            flag, "LENGTH",
            [this, flag, zero, &target](const std::string& value) {
                target = read_length(flag, value, zero);
            },
            help);
    }

    template <typename Target>
    void number(const std::string& flag, Target& target, Range range, const std::string& help) {
        custom(
            flag, "NUMBER",
            [flag, range, &target](const std::string& value) {
                target = read_number(flag, value, range);
            },
            help);
    }

    template <typename Target>
    void count(const std::string& flag, Target& target, std::size_t least, std::size_t most,
               const std::string& help) {
        custom(
            flag, "N",
            [flag, least, most, &target](const std::string& value) {
                target = parse_count(flag, value, least, most);
            },
            help);
    }

    /// "auto" leaves the target empty.
    void count_or_auto(const std::string& flag, std::optional<std::size_t>& target,
                       std::size_t least, std::size_t most, const std::string& help);

    template <typename Value>
    void choice(const std::string& flag, Value& target,
                const std::vector<std::pair<std::string, Value>>& choices,
                const std::string& help) {
        std::vector<std::string> names;
        names.reserve(choices.size());
        for (const auto& named : choices) names.push_back(named.first);
        choose(
            flag, names, [choices, &target](std::size_t index) { target = choices[index].second; },
            help);
    }

    template <typename Value>
    void optional_choice(const std::string& flag, std::optional<Value>& target,
                         const std::vector<std::pair<std::string, Value>>& choices,
                         const std::string& help) {
        choice<std::optional<Value>>(flag, target, {choices.begin(), choices.end()}, help);
    }

    void argument(const std::string& name, std::string& target, const std::string& help);
    /// Any number of them, after the single ones.
    void arguments(const std::string& name, std::vector<std::string>& target,
                   const std::string& help);

    /// Throws UsageError if both are given.
    void exclusive(const std::string& flag, const std::string& other);

    /// Throws UsageError if the first is given without the other.
    void needs(const std::string& flag, const std::string& other);
    /// Runs once the command line is read, to throw UsageError for flags that do not go together.
    void check(std::function<void()> rule) { rules_.push_back(std::move(rule)); }

    /// False if the user asked for help or the version, which `answer` then holds.
    /// Throws UsageError.
    bool parse(int argc, const char* const* argv, std::string& answer);
    [[nodiscard]] bool given(const std::string& flag) const;
    [[nodiscard]] std::string usage() const;
    /// The file of --config, if any, and the lines of its section [build].
    [[nodiscard]] std::string settings_file() const;
    [[nodiscard]] const std::string& build_settings() const { return build_settings_; }
    /// The options that were given, for the history.
    [[nodiscard]] const Record& recorded() const { return recorded_; }

    /// Has the history keep these arguments too.
    void record_arguments(const std::vector<std::string>& values) { trailing_ = &values; }

    /// The values of those declared by argument(), and of those.
    [[nodiscard]] std::vector<std::string> leading_arguments() const;

    /// Throws UsageError if a length had a unit and the network has none.
    void check_lengths(Unit unit) const;

    double read_length(const std::string& flag, const std::string& value, Zero zero);
    static double read_number(const std::string& flag, const std::string& value, Range range);

private:
    void choose(const std::string& flag, const std::vector<std::string>& names,
                const std::function<void(std::size_t)>& take, const std::string& help);

    std::unique_ptr<CLI::App> app_;
    std::string heading_ = "Options";
    std::string build_settings_;
    bool recording_ = true;
    Record recorded_;
    std::vector<std::function<void()>> rules_;
    std::vector<const std::string*> leading_;
    const std::vector<std::string>* trailing_ = nullptr;
    std::vector<std::pair<std::string, Length>> lengths_;
};

}  // namespace lnet::cli
