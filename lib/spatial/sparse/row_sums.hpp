#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <cstring>
#include <span>
#include <type_traits>

#include "base/vector_clones.hpp"

namespace lnet {

/// A multiple of a row of numbers.
template <typename Number>
struct ScaledRow {
    Number factor;
    const Number* values;
};

namespace detail {

/// Subtracts Width doubles of each row, starting at `at`, from the target. The real and imaginary
/// parts of a factor are summed separately, so that the loop has no shuffles.
template <typename Lanes, std::size_t Width, typename Number>
[[gnu::always_inline]] inline void subtract_block(double* target, std::size_t at,
                                                  std::span<const ScaledRow<Number>> rows) {
    constexpr bool is_complex = !std::is_same_v<Number, double>;
    constexpr std::size_t lanes = std::is_same_v<Lanes, double> ? 1 : sizeof(Lanes) / 8;
    std::array<Lanes, Width / lanes> by_real{}, by_imaginary{};
    for (const ScaledRow<Number>& row : rows) {
#pragma GCC unroll 2
        for (std::size_t part = 0; part < by_real.size(); ++part) {
            Lanes values;
            std::memcpy(&values, row.values + (at + part * lanes) / (is_complex ? 2 : 1),
                        sizeof values);
            by_real[part] += values * std::real(row.factor);
            if constexpr (is_complex) by_imaginary[part] += values * std::imag(row.factor);
        }
    }
#pragma GCC unroll 2
    for (std::size_t part = 0; part < by_real.size(); ++part) {
        Lanes sums = by_real[part];
        if constexpr (is_complex) {
            const Lanes other = by_imaginary[part];
            if constexpr (lanes == 4) {
                sums += Lanes{-other[1], other[0], -other[3], other[2]};
            } else {
                sums += Lanes{-other[1], other[0]};
            }
        }
        Lanes values;
        std::memcpy(&values, target + at + part * lanes, sizeof values);
        values -= sums;
        std::memcpy(target + at + part * lanes, &values, sizeof values);
    }
}

}  // namespace detail

/// Subtracts the rows, each as long as the target, in an order that is the same on any processor.
template <typename Number>
[[gnu::always_inline]] inline void subtract_rows_from(std::span<Number> target,
                                                      std::span<const ScaledRow<Number>> rows) {
    using Two = double __attribute__((vector_size(16)));
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-reinterpret-cast): the standard allows it
    auto* const doubles = reinterpret_cast<double*>(target.data());
    const std::size_t size = target.size_bytes() / sizeof(double);
    // A few rows at a time, which the processor can then fetch ahead.
    for (std::size_t first = 0; first < rows.size(); first += 8) {
        const auto some = rows.subspan(first, std::min<std::size_t>(8, rows.size() - first));
        std::size_t at = 0;
        for (; at + 8 <= size; at += 8) detail::subtract_block<Four, 8>(doubles, at, some);
        for (; at + 2 <= size; at += 2) detail::subtract_block<Two, 2>(doubles, at, some);
        if constexpr (std::is_same_v<Number, double>) {
            if (at < size) detail::subtract_block<double, 1>(doubles, at, some);
        }
    }
}

}  // namespace lnet
