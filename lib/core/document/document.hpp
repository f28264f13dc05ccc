#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/length.hpp"
#include "base/table.hpp"
#include "document/record.hpp"
#include "document/result.hpp"
#include "network/network.hpp"
#include "network/shapes.hpp"

namespace lnet {

inline constexpr int format_version = 1;

/// Receives output piece by piece.
using Sink = std::function<void(std::string_view)>;

/// The JSON object that goes down the pipe; see lnet(5). Threads may share a const one.
class Document {
public:
    Document();
    Document(Document&& other) noexcept;
    Document& operator=(Document&& other) noexcept;
    ~Document();

    /// Reads and checks a document. Throws DataError, with the source's name in front.
    [[nodiscard]] static Document parse(std::string text, const std::string& source);
    void write(const Sink& sink) const;
    /// Frees the text that was read, which only makes writing quicker.
    void forget_text();

    /// Empty for planar numbers.
    [[nodiscard]] std::string crs() const;
    /// The CRS in which the roads came.
    [[nodiscard]] std::string source_crs() const;
    [[nodiscard]] Unit unit() const;
    void set_crs(const std::string& working, const std::string& source);

    [[nodiscard]] const Network& network() const;
    [[nodiscard]] const Shapes& shapes() const;
    [[nodiscard]] std::span<const Location> events() const;

    [[nodiscard]] std::vector<std::string> table_names() const;
    /// Null when there is no such table.
    [[nodiscard]] const Table* find_table(std::string_view name) const;
    /// Throws DataError when there is no such table.
    [[nodiscard]] const Table& table(std::string_view name) const;
    [[nodiscard]] bool has_column(std::string_view table, std::string_view column) const;
    /// Throws DataError unless the column is there and holds numbers; nulls pass as missing.
    [[nodiscard]] const std::vector<double>& numbers(std::string_view table,
                                                     std::string_view column) const;

    /// For tables that belong to no result.
    void set_table(const std::string& name, Table table);
    void remove_table(const std::string& name);
    void set_column(const std::string& table, const std::string& name, Column column);

    /// Adds a result in place of any earlier one of its name. Throws DataError rather than
    /// overwrite a table or column that is not that result's.
    void store(Result result);
    /// Removes a result's summary, tables and columns.
    void drop_result(const std::string& name);
    void drop_results();
    /// Drops every result too: each was derived from the old events.
    void replace_events(Table events);
    /// The result that added a column, or nothing for an input column.
    [[nodiscard]] std::string owner_of(std::string_view table, std::string_view column) const;
    /// The tool that made a result, or nothing.
    [[nodiscard]] std::string tool_of(const std::string& result) const;

    /// Empty when there is none.
    [[nodiscard]] Record summary(const std::string& name) const;
    void set_summary(const std::string& name, const Record& summary);
    void remove_summary(const std::string& name);
    void add_history(const Record& step);
    [[nodiscard]] std::vector<Record> history() const;

    /// "build", and then the results in the order in which they were made.
    [[nodiscard]] std::vector<std::string> result_names() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace lnet
