#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/table.hpp"
#include "document/record.hpp"

namespace lnet {

/// What one run of a tool adds to a document, under the tool's name or the one given by --as.
class Result {
public:
    struct NewTable {
        std::string name;
        Table table;
    };
    struct NewColumn {
        std::string table;
        std::string name;
        Column column;
    };

    explicit Result(std::string tool, std::string alias = {})
        : tool_(std::move(tool)), alias_(alias == tool_ ? "" : std::move(alias)) {}

    [[nodiscard]] const std::string& tool() const { return tool_; }
    [[nodiscard]] const std::string& name() const { return alias_.empty() ? tool_ : alias_; }
    /// What the names of added columns start with: "voronoi" for voronoi-csr.
    [[nodiscard]] std::string prefix() const {
        return alias_.empty() ? tool_.substr(0, tool_.find('-')) : alias_;
    }

    /// The table that --csv prints. Under --as NAME it is called NAME.
    void add_main_table(const std::string& usual_name, Table table) {
        main_table = alias_.empty() ? usual_name : alias_;
        tables.push_back({main_table, std::move(table)});
    }
    /// Under --as NAME it is called NAME_ and its usual name.
    void add_table(const std::string& usual_name, Table table) {
        tables.push_back({table_name(usual_name), std::move(table)});
    }
    [[nodiscard]] std::string table_name(const std::string& usual_name) const {
        return alias_.empty() ? usual_name : alias_ + "_" + usual_name;
    }
    /// The stretches of road that make up the rows of the table added last.
    void add_lines(Table lines) {
        tables.push_back({tables.back().name + "_lines", std::move(lines)});
    }

    /// Adds a column, named prefix() and the suffix, to a table that others use too.
    void add_column(std::string table, const std::string& suffix, Column column) {
        columns.push_back({std::move(table), prefix() + suffix, std::move(column)});
    }

    Record summary;
    std::string main_table;
    std::vector<NewTable> tables;
    std::vector<NewColumn> columns;

private:
    std::string tool_;
    std::string alias_;
};

}  // namespace lnet
