#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lnet {

/// Stands for "no such row" in Column::select, which then yields a null.
inline constexpr std::size_t no_row = std::numeric_limits<std::size_t>::max();

/// Values of one kind, any of which may be null.
class Column {
public:
    enum class Kind : std::uint8_t {
        number,
        text,
        json,  ///< whatever else a document held, each cell as its JSON text
    };

    explicit Column(Kind kind = Kind::number) : kind_(kind) {}
    /// Not-a-number stands for null.
    Column(std::vector<double> numbers) : numbers_(std::move(numbers)) {}  // NOLINT: a conversion

    template <typename Integer>
    [[nodiscard]] static Column of_integers(const std::vector<Integer>& integers) {
        return {std::vector<double>(integers.begin(), integers.end())};
    }
    [[nodiscard]] static Column of_texts(const std::vector<std::string>& texts);
    [[nodiscard]] static Column of_nulls(std::size_t rows);

    [[nodiscard]] Kind kind() const { return kind_; }
    [[nodiscard]] bool is_numeric() const { return kind_ == Kind::number; }
    [[nodiscard]] std::size_t size() const { return is_numeric() ? numbers_.size() : ends_.size(); }
    [[nodiscard]] bool is_null(std::size_t row) const;

    /// The cells of a numeric column.
    [[nodiscard]] const std::vector<double>& numbers() const { return numbers_; }
    /// A cell of a text or JSON column; empty when null.
    [[nodiscard]] std::string_view text(std::size_t row) const;
    /// A cell of any column as text; empty when null.
    [[nodiscard]] std::string as_text(std::size_t row) const;

    void push_number(double value) { numbers_.push_back(value); }
    void push_text(std::string_view value);
    void push_null();

    [[nodiscard]] Column select(std::span<const std::size_t> rows) const;

private:
    Kind kind_ = Kind::number;
    std::vector<double> numbers_;
    std::string characters_;  // all texts end to end: a million cells cost no million allocations
    std::vector<std::size_t> ends_;
    std::vector<bool> null_;
};

}  // namespace lnet
