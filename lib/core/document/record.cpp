#include "document/record.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/numbers.hpp"

namespace lnet {
namespace {

using Json = nlohmann::ordered_json;

}  // namespace

Record::Record() : Record(Json::object()) {}
Record::Record(Json value) : value_(std::make_unique<Json>(std::move(value))) {}
Record::Record(const Record& other) : Record(*other.value_) {}
Record::Record(Record&& other) noexcept = default;
Record::~Record() = default;

Record& Record::operator=(Record other) noexcept {
    value_.swap(other.value_);
    return *this;
}

Record& Record::set(std::string_view key, double value) {
    if (!std::isfinite(value)) return set_null(key);
    // 14, not 14.0: jq and the tables write whole numbers so, and shells compare them.
    const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
    (*value_)[std::string(key)] = whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
    return *this;
}

Record& Record::set(std::string_view key, std::size_t value) {
    (*value_)[std::string(key)] = value;
    return *this;
}

Record& Record::set(std::string_view key, std::string_view value) {
    (*value_)[std::string(key)] = std::string(value);
    return *this;
}

Record& Record::set(std::string_view key, const Record& value) {
    (*value_)[std::string(key)] = value.json();
    return *this;
}

Record& Record::set(std::string_view key, const std::vector<std::string>& values) {
    (*value_)[std::string(key)] = values;
    return *this;
}

Record& Record::set(std::string_view key, const std::vector<Record>& values) {
    Json& list = (*value_)[std::string(key)] = Json::array();
    for (const Record& value : values) list.push_back(value.json());
    return *this;
}

Record& Record::set(std::string_view key, const std::vector<double>& values) {
    Json& list = (*value_)[std::string(key)] = Json::array();
    for (const double value : values) list.push_back(Record().set(key, value).json().front());
    return *this;
}

Record& Record::set_flag(std::string_view key, bool value) {
    (*value_)[std::string(key)] = value;
    return *this;
}

Record& Record::set_null(std::string_view key) {
    (*value_)[std::string(key)] = nullptr;
    return *this;
}

Record& Record::set_or_null(std::string_view key, std::string_view value) {
    return value.empty() ? set_null(key) : set(key, value);
}

Record& Record::merge(const Record& other) {
    value_->update(other.json());
    return *this;
}

bool Record::has(std::string_view key) const { return value_->contains(key); }

double Record::number(std::string_view key) const {
    const auto found = value_->find(std::string(key));
    return found != value_->end() && found->is_number() ? found->get<double>() : missing;
}

bool Record::flag(std::string_view key) const {
    const auto found = value_->find(std::string(key));
    return found != value_->end() && *found == true;
}

std::string Record::text(std::string_view key) const {
    const auto found = value_->find(std::string(key));
    return found != value_->end() && found->is_string() ? found->get<std::string>() : "";
}

std::vector<std::string> Record::texts(std::string_view key) const {
    std::vector<std::string> found;
    const auto member = value_->find(key);
    if (member == value_->end() || !member->is_array()) return found;
    for (const auto& item : *member) {
        if (item.is_string()) found.push_back(item.get<std::string>());
    }
    return found;
}

std::vector<double> Record::numbers(std::string_view key) const {
    std::vector<double> found;
    const auto member = value_->find(key);
    if (member == value_->end() || !member->is_array()) return found;
    for (const auto& item : *member)
        found.push_back(item.is_number() ? item.get<double>() : missing);
    return found;
}

Record Record::member(std::string_view key) const {
    const auto found = value_->find(std::string(key));
    return found != value_->end() && found->is_object() ? Record(*found) : Record();
}

std::vector<std::string> Record::as_arguments() const {
    std::vector<std::string> arguments;
    for (const auto& option : value_->items()) {
        // To the JSON library a lone value is a range of one.
        for (const Json& value : option.value())
            arguments.push_back("--" + option.key() +
                                (value.is_string() ? "=" + value.get<std::string>() : ""));
    }
    return arguments;
}

std::string Record::dump() const { return dump_json(*value_); }

std::string dump_json(const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string json_string(std::string_view text) { return dump_json(Json(std::string(text))); }

std::string plain_text(const Column& column, std::size_t row) {
    if (column.kind() == Column::Kind::json && column.text(row).starts_with('"')) {
        return Json::parse(column.text(row)).get<std::string>();
    }
    return column.as_text(row);
}

}  // namespace lnet
