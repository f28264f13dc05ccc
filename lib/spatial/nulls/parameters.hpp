#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "base/length.hpp"

namespace lnet {

/// The settings of a model, from the flags of lnet-sim or from the text after --null MODEL:.
/// Every getter throws UsageError for a bad value, or a missing one that has no default.
class Parameters {
public:
    /// From KEY=VALUE,KEY=VALUE. A value may hold commas too.
    [[nodiscard]] static Parameters parse(const std::string& text);

    void set(const std::string& key, const std::string& value) { values_[key] = value; }
    [[nodiscard]] bool has(const std::string& key) const { return values_.contains(key); }

    [[nodiscard]] std::string text(const std::string& key);
    [[nodiscard]] double number(const std::string& key, double low, double high,
                                std::optional<double> usual = {});
    [[nodiscard]] std::size_t count(const std::string& key, double low, double high,
                                    std::optional<double> usual = {});
    /// More than zero.
    [[nodiscard]] double length(const std::string& key, Unit unit,
                                std::optional<double> usual = {});

    /// Throws UsageError if a setting was given that nothing asked for.
    void check_all_used(const std::string& model) const;

private:
    std::map<std::string, std::string> values_;
    std::set<std::string> used_;
};

}  // namespace lnet
