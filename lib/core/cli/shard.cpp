#include "cli/shard.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"

namespace lnet::cli {
namespace {

constexpr double largest = std::numeric_limits<double>::max();

/// JSON has no infinity, so the largest number stands in for it.
Table as_table(std::vector<double> values) {
    for (double& value : values) value = std::isinf(value) ? std::copysign(largest, value) : value;
    Table table;
    table.set("value", std::move(values));
    return table;
}

std::vector<double> take_values(Document& document, const std::string& name) {
    std::vector<double> values = document.numbers(name, "value");
    for (double& value : values)
        value = std::abs(value) == largest ? std::copysign(infinity, value) : value;
    document.remove_table(name);
    return values;
}

std::string table_name(std::string_view kind, std::size_t number) {
    return fmt::format("shard_{}_{}", kind, number + 1);
}

[[noreturn]] void refuse_misfit() {
    throw DataError("the shards do not hold what this run needs; make them again");
}

}  // namespace

ShardLabel ShardLabel::of(const Document& document) {
    const Record label = document.summary("shard");
    const double index = label.number("index");
    const double count = label.number("count");
    if (!(index >= 0.0 && index <= count && count <= 1e6)) return {};
    return {label.text("tool"),
            label.text("version"),
            label.member("options"),
            static_cast<std::size_t>(index),
            static_cast<std::size_t>(count),
            label.texts("arguments"),
            label.texts("read"),
            label.flag("region")};
}

void ShardLabel::put_in(Document& document) const {
    document.set_summary("shard", Record()
                                      .set("tool", tool)
                                      .set("version", version)
                                      .set("options", options)
                                      .set("arguments", arguments)
                                      .set("read", read)
                                      .set_flag("region", is_region)
                                      .set("index", index)
                                      .set("count", count));
}

ReplicateRange ShardLabel::share_of(const ReplicateRange& all) const {
    const std::size_t first = all.count * (index - 1) / count;
    return {all.seed, first, all.count * index / count - first};
}

ShardLog::ShardLog(Document& document) {
    while (document.find_table(table_name("replicates", values_.size())) != nullptr) {
        values_.push_back(take_values(document, table_name("replicates", values_.size())));
        totals_.push_back(take_values(document, table_name("totals", totals_.size())));
    }
    while (const Table* const places = document.find_table(table_name("places", places_.size()))) {
        places_.push_back(*places);
        document.remove_table(table_name("places", places_.size() - 1));
    }
    document.remove_summary("shard");
}

void ShardLog::put_in(Document& document) const {
    for (std::size_t stage = 0; stage < values_.size(); ++stage) {
        document.set_table(table_name("replicates", stage), as_table(values_[stage]));
        document.set_table(table_name("totals", stage), as_table(totals_[stage]));
    }
    for (std::size_t file = 0; file < places_.size(); ++file)
        document.set_table(table_name("places", file), places_[file]);
}

void ShardLog::add(const Replicates& replicates, std::span<const double> totals) {
    std::vector<double>& values = values_.emplace_back();
    for (std::size_t row = 0; row < replicates.count(); ++row)
        values.insert(values.end(), replicates[row].begin(), replicates[row].end());
    totals_.emplace_back(totals.begin(), totals.end());
}

Replicates ShardLog::next_replicates(std::size_t count, std::size_t width,
                                     std::span<double> totals) {
    const std::size_t stage = stages_read_++;
    if (stage >= values_.size() || values_[stage].size() != count * width ||
        totals_[stage].size() != totals.size())
        refuse_misfit();
    Replicates replicates(count, width);
    for (std::size_t row = 0; row < count; ++row)
        std::copy_n(values_[stage].data() + row * width, width, replicates[row].begin());
    std::copy(totals_[stage].begin(), totals_[stage].end(), totals.begin());
    return replicates;
}

Table ShardLog::next_places() {
    if (places_read_ == places_.size()) refuse_misfit();
    return places_[places_read_++];
}

bool ShardLog::join(const ShardLog& next) {
    const auto same = [](const Table& a, const Table& b) {
        return fingerprint(a) == fingerprint(b);
    };
    if (next.values_.size() != values_.size() ||
        !std::equal(places_.begin(), places_.end(), next.places_.begin(), next.places_.end(), same))
        return false;
    for (std::size_t stage = 0; stage < values_.size(); ++stage) {
        if (next.totals_[stage].size() != totals_[stage].size()) return false;
        values_[stage].insert(values_[stage].end(), next.values_[stage].begin(),
                              next.values_[stage].end());
        std::transform(totals_[stage].begin(), totals_[stage].end(), next.totals_[stage].begin(),
                       totals_[stage].begin(), std::plus());
    }
    return true;
}

std::uint64_t fingerprint(const Table& table) {
    const std::hash<std::string_view> of_text;
    std::uint64_t sum = 0;
    for (const Table::Entry& entry : table.entries()) {
        std::uint64_t hash = of_text(entry.name);
        for (std::size_t row = 0; row < entry.column.size(); ++row) {
            const Column& column = entry.column;
            hash = hash * 0x100000001B3U + (column.is_null(row) ? 1
                                            : column.is_numeric()
                                                ? std::hash<double>()(column.numbers()[row])
                                                : of_text(column.text(row)));
        }
        sum += hash * (of_text(entry.name) | 1U);
    }
    return sum;
}

}  // namespace lnet::cli
