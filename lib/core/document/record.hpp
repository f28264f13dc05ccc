#pragma once

#include <cstddef>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "base/column.hpp"

namespace lnet {

/// A JSON object that keeps its keys in order: a summary, or a step of the history.
/// It spares the tools the cost of compiling the JSON library.
class Record {
public:
    Record();
    explicit Record(nlohmann::ordered_json value);
    Record(const Record& other);
    Record(Record&& other) noexcept;
    Record& operator=(Record other) noexcept;
    ~Record();

    /// A value that is not finite becomes null.
    Record& set(std::string_view key, double value);
    Record& set(std::string_view key, std::size_t value);
    Record& set(std::string_view key, std::string_view value);
    Record& set(std::string_view key, const Record& value);
    Record& set(std::string_view key, const std::vector<std::string>& values);
    Record& set(std::string_view key, const std::vector<Record>& values);
    Record& set(std::string_view key, const std::vector<double>& values);
    Record& set_flag(std::string_view key, bool value);
    Record& set_null(std::string_view key);
    /// Null for an empty text.
    Record& set_or_null(std::string_view key, std::string_view value);
    /// Copies in every member of another record.
    Record& merge(const Record& other);

    [[nodiscard]] bool has(std::string_view key) const;
    /// Missing unless the member is a number.
    [[nodiscard]] double number(std::string_view key) const;
    /// False unless the member is true.
    [[nodiscard]] bool flag(std::string_view key) const;
    /// Empty unless the member is a text.
    [[nodiscard]] std::string text(std::string_view key) const;
    /// The texts in a member that is an array.
    [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
    /// The items of a member that is an array; missing where they are not numbers.
    [[nodiscard]] std::vector<double> numbers(std::string_view key) const;
    /// Empty unless the member is an object.
    [[nodiscard]] Record member(std::string_view key) const;

    [[nodiscard]] const nlohmann::ordered_json& json() const { return *value_; }
    /// Recorded options as a command line again: --key=value for each text, and --key for true.
    [[nodiscard]] std::vector<std::string> as_arguments() const;
    /// On one line.
    [[nodiscard]] std::string dump() const;

private:
    std::unique_ptr<nlohmann::ordered_json> value_;
};

/// Compact JSON text; bytes that are not UTF-8 become U+FFFD.
[[nodiscard]] std::string dump_json(const nlohmann::ordered_json& value);
/// A text as a JSON string.
[[nodiscard]] std::string json_string(std::string_view text);
/// A cell as a person would read it: a string in a column of mixed JSON loses its quotes.
[[nodiscard]] std::string plain_text(const Column& column, std::size_t row);

}  // namespace lnet
