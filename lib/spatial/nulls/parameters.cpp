#include "nulls/parameters.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet {

Parameters Parameters::parse(const std::string& text) {
    Parameters parameters;
    if (text.empty()) return parameters;
    std::string key;
    for (const std::string& item : split(text, ',')) {
        const std::size_t equals = item.find('=');
        const std::string_view name = trim(std::string_view(item).substr(0, equals));
        const bool is_key =
            equals != std::string::npos && item[equals + 1] != '=' &&
            std::all_of(name.begin(), name.end(), [](char c) { return is_letter(c) || c == '-'; });
        if (is_key) {
            key = name;
            parameters.set(key, item.substr(equals + 1));
        } else if (key.empty()) {
            throw UsageError("--null: {} is not KEY=VALUE", in_quotes(item));
        } else {
            parameters.values_[key] += "," + item;
        }
    }
    return parameters;
}

std::string Parameters::text(const std::string& key) {
    if (!has(key)) throw UsageError("the model needs --{0} (in --null, {0}=VALUE)", key);
    used_.insert(key);
    return values_[key];
}

double Parameters::number(const std::string& key, double low, double high,
                          std::optional<double> usual) {
    if (usual && !has(key)) return *usual;
    const double value = parse_number(text(key)).value_or(missing);
    if (value >= low && value <= high) return value;
    throw UsageError("--{}: {} is not a number from {} to {}", key, in_quotes(text(key)), low,
                     high);
}

std::size_t Parameters::count(const std::string& key, double low, double high,
                              std::optional<double> usual) {
    const double value = number(key, low, high, usual);
    if (value != std::floor(value)) throw UsageError("--{}: {} is not a whole number", key, value);
    return static_cast<std::size_t>(value);
}

double Parameters::length(const std::string& key, Unit unit, std::optional<double> usual) {
    if (usual && !has(key)) return *usual;
    const Length length = parse_length(text(key), "--" + key);
    check_unit(length, unit, "--" + key);
    if (length.value == 0.0) throw UsageError("--{}: the length must be more than zero", key);
    return length.value;
}

void Parameters::check_all_used(const std::string& model) const {
    for (const auto& setting : values_) {
        if (used_.contains(setting.first)) continue;
        throw UsageError("--{} has no effect on the model {} here; see lnet-sim(1)", setting.first,
                         model);
    }
}

}  // namespace lnet
