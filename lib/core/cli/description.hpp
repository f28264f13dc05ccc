#pragma once

#include <optional>
#include <string>
#include <vector>

#include "document/document.hpp"

// What a tool says of itself. The help, --describe, completion and the manual's tables come from
// it.
namespace lnet::cli {

enum class Zero { refused, allowed };

/// The numbers that an option takes.
struct Range {
    static constexpr double unbounded = 1e100;

    double low = 0.0;
    double high = unbounded;
    Zero low_end = Zero::allowed;  ///< whether `low` itself is taken

    [[nodiscard]] bool holds(double number) const {
        return (low_end == Zero::allowed ? number >= low : number > low) && number <= high;
    }
};

struct Option {
    std::string flag;  ///< such as "--snap", or the name of a positional argument
    /// What stands for the value in the help; empty for a flag without one. It gives the option its
    /// kind (LENGTH, COLUMN, FILE, SQL...), and words in lower case between bars are its choices.
    std::string value_name;
    std::string help, group;
    std::string default_value = {};  ///< empty if there is none, or if the data decide
    std::optional<Range> range = {};
    bool is_repeated = false, is_required = false;

    [[nodiscard]] Record describe() const;
};

/// The text of the tool's tables.txt, which the build links into each program.
extern const char* const declared_tables;

[[nodiscard]] std::vector<Record> describe_tables();
/// Throws if a result under its usual name has a table or column that is not declared as it is.
void check_declared(const Result& result);

}  // namespace lnet::cli
