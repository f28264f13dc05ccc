#include "document/event_details.hpp"

#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/numbers.hpp"

namespace lnet {
namespace {

const std::string merged_table = "merged";
const std::string attached_prefix = "attached_";

std::string first_row_column(const std::string& table) { return "build_" + table + "_row"; }

std::vector<std::string> detail_tables(const Document& document) {
    std::vector<std::string> names = document.table_names();
    std::erase_if(names, [&](const std::string& name) {
        return (name != merged_table && !name.starts_with(attached_prefix)) ||
               !document.has_column("events", first_row_column(name));
    });
    return names;
}

}  // namespace

void store_event_details(Document& document, const DetailRows& details, const std::string& name) {
    if (details.table->entries().empty()) return;
    std::vector<std::size_t> rows;
    std::vector<double> firsts;
    firsts.reserve(details.ranges.size());
    for (const auto [first, count] : details.ranges) {
        firsts.push_back(count == 0 ? missing : as_double(rows.size()));
        for (std::size_t row = first; row < first + count; ++row) rows.push_back(row);
    }
    const std::string table = name.empty() ? merged_table : attached_prefix + name;
    document.set_table(table, details.table->select(rows));
    document.set_column("events", first_row_column(table), std::move(firsts));
}

std::vector<DetailRows> event_details(const Document& document) {
    std::vector<DetailRows> all;
    for (const std::string& name : detail_tables(document)) {
        DetailRows details{std::make_shared<Table>(document.table(name)), {}};
        const std::vector<double>& firsts = document.numbers("events", first_row_column(name));
        const std::vector<double>& counts = document.numbers(
            "events",
            (name == merged_table ? "build" : name.substr(attached_prefix.size())) + "_rows");
        details.ranges.resize(firsts.size());
        for (std::size_t event = 0; event < firsts.size(); ++event) {
            if (std::isnan(firsts[event])) continue;
            if (!(firsts[event] >= 0.0 && counts[event] >= 0.0 &&
                  firsts[event] + counts[event] <= as_double(details.table->rows())))
                throw DataError("event {} refers to rows that the table {} lacks", event, name);
            details.ranges[event] = {static_cast<std::size_t>(firsts[event]),
                                     static_cast<std::size_t>(counts[event])};
        }
        all.push_back(std::move(details));
    }
    for (DetailRows& list :
         list_details(document.table("events"), document.summary("build").texts("lists")))
        all.push_back(std::move(list));
    return all;
}

void drop_unused_details(Document& document, const Table& events) {
    for (const std::string& name : detail_tables(document)) {
        if (!events.has(first_row_column(name))) document.remove_table(name);
    }
}

}  // namespace lnet
