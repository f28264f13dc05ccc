#include "ingest/traffic.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/known_words.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

// Medians of the positive values.
constexpr double far_from_zero = 20.0;
constexpr double daily_traffic = 500.0;

double median_of_positive(std::span<const double> values) {
    std::vector<double> positive;
    std::ranges::copy_if(values, std::back_inserter(positive), [](double v) { return v > 0.0; });
    return median(std::move(positive));
}

/// 99, 999, 9999.9 and so on, from `least` up.
bool is_all_nines(double value, double least) {
    const double next = std::floor(value) + 1.0;
    return value >= least && next == std::pow(10.0, std::round(std::log10(next)));
}

bool is_negative_code(double value) { return value == -1.0 || is_all_nines(-value, 9.0); }

bool has_true_negatives(std::span<const double> values) {
    return std::ranges::any_of(values, [](double v) { return v < 0.0 && !is_negative_code(v); });
}

bool has_stem_for(std::string_view role, std::string_view name) {
    const std::string lower = to_lower(name);
    return std::ranges::any_of(words_for(role),
                               [&](std::string_view stem) { return contains(lower, stem); });
}

bool is_term_for_daily_traffic(std::string_view name) {
    return has_stem_for("role:daily_traffic_stem", name) ||
           has_word_for("role:daily_traffic", name);
}

}  // namespace

bool names_traffic(std::string_view name) {
    return is_term_for_daily_traffic(name) || has_stem_for("role:traffic_stem", name) ||
           has_word_for("role:traffic", name);
}

bool names_daily_traffic(std::string_view name) {
    return is_term_for_daily_traffic(name) || has_word_for("role:daily", name);
}

bool is_traffic(std::span<const double> values, Quantity quantity) {
    if (quantity == Quantity::other || quantity == Quantity::traffic)
        return quantity == Quantity::traffic;
    const double typical = median_of_positive(values);
    if (quantity == Quantity::named && typical >= daily_traffic) return true;
    return !has_true_negatives(values) &&
           typical >= (quantity == Quantity::named ? far_from_zero : daily_traffic);
}

std::size_t blank_placeholders(std::span<double> values, Quantity quantity) {
    const bool is_counted = is_traffic(values, quantity);
    const bool is_positive =
        !has_true_negatives(values) && median_of_positive(values) >= far_from_zero &&
        std::ranges::none_of(values, [](double v) { return v > 0.0 && v < 3.0; });
    std::size_t blanked = 0;
    for (double& value : values) {
        if (is_all_nines(-value, 999.0) || (is_positive && value < 0.0) ||
            (is_counted && (value <= 0.0 || is_all_nines(value, 9999.0)))) {
            value = missing;
            ++blanked;
        }
    }
    return blanked;
}

double traffic_ceiling(std::vector<double> values) {
    std::erase_if(values, [](double value) { return !(value > 1e-100); });
    if (values.empty()) return missing;
    const auto high = values.begin() + static_cast<std::ptrdiff_t>(values.size() * 98 / 100);
    std::nth_element(values.begin(), high, values.end());
    return 100.0 * *high;
}

}  // namespace lnet
